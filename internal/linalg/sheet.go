package linalg

// A Sheet is a few long vectors in float32, such as each coordinate of many points. It is
// cut into panels of [Side] entries of each vector, and padded with zeros to a whole strip of vectors.
type Sheet struct {
	Vectors, Len int
	Numbers      []float32
	panel        int // its length
}

// NewSheet returns so many vectors of zeros.
func NewSheet(vectors, length int) Sheet {
	panel := roundedUp(vectors, stripRows) * Side
	return Sheet{vectors, length, make([]float32, Count(length)*panel), panel}
}

func roundedUp(n, step int) int { return (n + step - 1) / step * step }

// Panel returns entries j × Side and on of all vectors.
func (s Sheet) Panel(j int) []float32 { return s.Numbers[j*s.panel:][:s.panel] }

// At returns where in the numbers [Sheet.Run] starts.
func (s Sheet) At(k, j int) int { return j*s.panel + k*Side }

// Run returns the part of vector k that lies in panel j, without its padding.
func (s Sheet) Run(k, j int) []float32 { return s.Numbers[s.At(k, j):][:min(Side, s.Len-j*Side)] }

// Set copies vectors to the sheet.
func (s Sheet) Set(v Vectors) {
	for k := range v {
		for j := range Count(s.Len) {
			Convert(s.Run(k, j), v[k][j*Side:])
		}
	}
}

// Get undoes [Sheet.Set].
func (s Sheet) Get() Vectors {
	v := NewVectors(s.Vectors, s.Len)
	for k := range v {
		for j := range Count(s.Len) {
			Convert(v[k][j*Side:], s.Run(k, j))
		}
	}
	return v
}

// addProduct adds to panel j the product of a panel with as many vectors and a tile.
func (s Sheet) addProduct(j int, panel []float32, tile Tile[float32]) {
	k, sums := fastest[float32](), s.Panel(j)
	if s.Vectors == 1 {
		k.addRows(sums, panel, tile)
		return
	}
	for at := 0; at < len(sums); at += strip {
		k.addProduct(sums[at:], panel[at:], tile)
	}
}

// turned is a sheet whose panels are transposed, in narrow bands of its vectors.
type turned struct {
	bands   int
	numbers []float32
}

func newTurned(s Sheet) turned {
	bands := roundedUp(s.Vectors, narrow) / narrow
	return turned{bands, make([]float32, Count(s.Len)*bands*Side*narrow)}
}

func (t turned) band(j, b int) []float32 { return t.numbers[(j*t.bands+b)*Side*narrow:][:Side*narrow] }

// set transposes a sheet, and get undoes that.
func (t turned) set(s Sheet) {
	for j := range Count(s.Len) {
		for k := range s.Vectors {
			column := t.band(j, k/narrow)[k%narrow:]
			for i, v := range s.Run(k, j) {
				column[i*narrow] = v
			}
		}
	}
}

func (t turned) get(s Sheet) {
	for k := range s.Vectors {
		column, run := t.band(0, k/narrow)[k%narrow:], s.Run(k, 0)
		for i := range run {
			run[i] = column[i*narrow]
		}
	}
}

// addProduct adds to a single panel the product of a tile and panel j of another.
func (t turned) addProduct(tile Tile[float32], other turned, j int) {
	k := fastest[float32]()
	for b := range t.bands {
		for r := 0; r < Side; r += stripRows {
			k.addNarrowProduct(t.band(0, b)[r*narrow:], tile[r*Side:], other.band(j, b))
		}
	}
}

// An InverseFactor is U⁻¹ for a [Factor], written out in float32 to multiply sheets by.
type InverseFactor struct {
	upper, lower [][]Tile[float32] // tile (i, i + j) of it, and that transposed
}

// Inverted returns U⁻¹.
func (f *Factor) Inverted() InverseFactor {
	var identity Batch[float64]
	identity.Resize(f.u.N, f.u.N)
	for i := range f.u.N {
		identity.Run(i, i/Side)[i%Side] = 1
	}
	f.DivideRows(&identity)
	var inverse InverseFactor
	for i, block := range identity.Blocks {
		upper, lower := New[float32](len(block)-i), New[float32](len(block)-i)
		for j, tile := range block[i:] {
			for at, v := range tile {
				upper[j][at], lower[j][at%Side*Side+at/Side] = float32(v), float32(v)
			}
		}
		inverse.upper, inverse.lower = append(inverse.upper, upper), append(inverse.lower, lower)
	}
	return inverse
}

// Times sets each vector of dst to U⁻¹ times that of src.
func (f InverseFactor) Times(dst, src Sheet) {
	clear(dst.Numbers)
	for i, tiles := range f.lower {
		for j, tile := range tiles {
			dst.addProduct(i, src.Panel(i+j), tile)
		}
	}
}

// TransposedTimes is likewise for U⁻ᵀ.
func (f InverseFactor) TransposedTimes(dst, src Sheet) {
	clear(dst.Numbers)
	for i, tiles := range f.upper {
		for j, tile := range tiles {
			dst.addProduct(i+j, src.Panel(i), tile)
		}
	}
}
