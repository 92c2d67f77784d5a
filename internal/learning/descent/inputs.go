package descent

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/survey"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// pliable returns entries that make about the same inputs as some others, and have more to learn: a
// curve with more knots for a column of numbers, and in place of the value of a category a vector that starts with it.
func pliable(t *survey.Table, entries []prepare.Column, seed uint64) []prepare.Column {
	const mostEntries, spread = 3, 0.2
	entries, random := slices.Clone(entries), rand.New(rand.NewPCG(seed, 4))
	for i, c := range entries {
		switch e := &entries[i]; {
		case c.Inputs() == 0:
		case len(c.Values) > 2:
			e.Values = nil
			for _, value := range c.Values {
				vector := []float64{value}
				for len(vector) < min(mostEntries, len(c.Values)-1) {
					vector = append(vector, spread*random.NormFloat64())
				}
				e.Vectors = append(e.Vectors, vector)
			}
		case len(t.Columns[i].Quantiles) > 2:
			e.Curve, e.Center, e.Scale = nil, 0, 0
			for _, x := range knots(t.Readings(i, c, ""), t.Columns[i].Quantiles) {
				e.Curve = append(e.Curve, [2]float64{x, c.Number(x) / cmp.Or(c.Weight, 1)})
			}
		}
	}
	return entries
}

// knots returns every one of some numbers if few differ, as with the hours of a day, and otherwise their quantiles.
func knots(numbers, quantiles []float64) []float64 {
	const most = 32
	var distinct []float64
	for _, x := range numbers {
		if at, found := slices.BinarySearch(distinct, x); !found && quantiles[0] <= x && x <= quantiles[len(quantiles)-1] {
			if distinct = slices.Insert(distinct, at, x); len(distinct) > most || x != math.Round(x) {
				return quantiles
			}
		}
	}
	return distinct
}

// inputs are those of the rows, as functions of what is learnt. Input k is units[k] × exp(its gain) × (its start + its shape).
type inputs struct {
	columns []prepare.Column
	stretch float64 // from an input to the layer's

	units  []float64
	starts [][]float32 // of each row
	scales []float32   // all that multiplies each input on its way to the layer, for this step

	gainOf []int // each input, or −1
	gains  adam
	byGain []float32

	// A shape adds a number of each category, or one that runs straight between those of two knots.
	shaped  []shaped
	places  [][]place // for each row and each of those
	shapes  adam
	byShape []float32
}

type shaped struct{ column, input, entry, first int }

// A place is among the numbers of all shapes: so far from one to the next.
type place struct {
	at  int32
	way float32
}

func newInputs(t *survey.Table, columns []prepare.Column, index []int, stretch float64) *inputs {
	width := prepare.Inputs(columns)
	in := &inputs{columns: columns, stretch: stretch, units: slices.Repeat([]float64{1}, width), scales: make([]float32, width), gainOf: slices.Repeat([]int{-1}, width)}
	gains, numbers := 0, 2 // The first two are for the rows that have no shape.
	for i, first := 0, 0; i < len(columns); i, first = i+1, first+columns[i].Inputs() {
		c := columns[i]
		if c.Inputs() == 0 {
			continue
		}
		for _, gain := range prepare.KindOf(c).Gains(&c) {
			for k := first + gain.From; k < first+gain.To; k++ {
				// Telling the times apart would help with the training rows, and with no later one.
				if in.units[k] = cmp.Or(*gain.Value, 1); t.Columns[i].Asked != prepare.AsTime || gain.From > 0 {
					in.gainOf[k] = gains
				}
			}
			gains++
		}
		for entry := 0; entry < c.Inputs() && c.Vectors != nil || entry == 0 && c.Curve != nil; entry++ {
			in.shaped, numbers = append(in.shaped, shaped{i, first + entry, entry, numbers}), numbers+len(c.Vectors)+len(c.Curve)
		}
	}
	in.gains, in.byGain = adamOf(make([]float32, gains)), make([]float32, gains)
	in.shapes, in.byShape = adamOf(make([]float32, numbers+1)), make([]float32, numbers+1)
	in.read(t, index)
	return in
}

// read sets the starts and the places of the rows.
func (in *inputs) read(t *survey.Table, index []int) {
	read := t.Prepared(in.columns).Reader()
	in.starts = slices.Collect(slices.Chunk(make([]float32, len(index)*len(in.units)), len(in.units)))
	in.places = slices.Collect(slices.Chunk(make([]place, len(index)*(len(in.shaped)+1)), len(in.shaped)+1))
	for r, i := range index {
		row, _ := read(i) // The table is in memory.
		for k, x := range row.Value {
			in.starts[r][k] = float32(x / in.units[k])
		}
	}
	for n, s := range in.shaped {
		c := in.columns[s.column]
		if c.Vectors != nil {
			find := c.Finder()
			for r, i := range index {
				if s.entry > 0 && in.places[r][n-1].at > 0 {
					in.places[r][n].at = in.places[r][n-1].at + int32(len(c.Vectors))
				} else if k, known := find(t.Text(i, s.column)); known {
					in.places[r][n].at = int32(s.first + k)
				}
			}
			continue
		}
		numbers := t.Readings(s.column, c, "")
		for r, i := range index {
			if x := c.Settled(numbers[i]); !math.IsNaN(x) {
				k, _ := slices.BinarySearchFunc(c.Curve[1:len(c.Curve)-1], x, func(point [2]float64, x float64) int { return cmp.Compare(point[0], x) })
				in.places[r][n] = place{int32(s.first + k), float32((x - c.Curve[k][0]) / (c.Curve[k+1][0] - c.Curve[k][0]))}
			}
		}
	}
}

// Len and Reader make the inputs at the start a [dataset.Rows].
func (in *inputs) Len() int { return len(in.starts) }

func (in *inputs) Reader() func(int) (data.Row, error) {
	x := make([]float64, len(in.units))
	return func(i int) (data.Row, error) {
		for k, start := range in.starts[i] {
			x[k] = float64(start) * in.units[k]
		}
		return data.Row{Value: x}, nil
	}
}

// factor returns what multiplies the start and the shape of an input.
func (in *inputs) factor(k int) float64 {
	if in.gainOf[k] < 0 {
		return in.units[k]
	}
	return in.units[k] * math.Exp(float64(in.gains.values[in.gainOf[k]]))
}

// begin starts a step.
func (in *inputs) begin() {
	for k := range in.scales {
		in.scales[k] = float32(in.factor(k) * in.stretch)
	}
	clear(in.byGain)
	clear(in.byShape)
}

// load sets a sheet to some rows, as the layer takes them.
func (in *inputs) load(sheet linalg.Sheet, rows []int) {
	shapes := in.shapes.values
	for r, row := range rows {
		column := sheet.Numbers[r:]
		for k, start := range in.starts[row] {
			column[k*linalg.Side] = start * in.scales[k]
		}
		for n, s := range in.shaped {
			p := in.places[row][n]
			column[s.input*linalg.Side] += (shapes[p.at] + p.way*(shapes[p.at+1]-shapes[p.at])) * in.scales[s.input]
		}
	}
}

// addSlopes takes the slopes by the rows of such a sheet.
func (in *inputs) addSlopes(slopes, sheet linalg.Sheet, rows []int) {
	for k := range in.scales {
		in.addGainSlope(k, slopes.Run(k, 0), sheet.Run(k, 0))
	}
	for r, row := range rows {
		for n, s := range in.shaped {
			p, slope := in.places[row][n], slopes.Numbers[s.input*linalg.Side+r]*in.scales[s.input]
			in.byShape[p.at] += (1 - p.way) * slope
			in.byShape[p.at+1] += p.way * slope
		}
	}
}

// addGainSlope takes the slopes by some values of input k in the layer.
func (in *inputs) addGainSlope(k int, slopes, values []float32) {
	if in.gainOf[k] < 0 {
		return
	}
	var sum float32
	for i, slope := range slopes {
		sum += slope * values[i]
	}
	in.byGain[in.gainOf[k]] += sum
}

// step ends one. The gains and the shapes have normal priors.
func (in *inputs) step(p pace) {
	const gainPrior, shapePrior = 1, 5 // their precisions
	rows := float32(in.Len())
	for i, gain := range in.gains.values {
		in.byGain[i] += gain * gainPrior / rows
	}
	for i, shape := range in.shapes.values {
		in.byShape[i] += shape * shapePrior / rows
	}
	in.gains.step(0, in.byGain, p, gainRate)
	in.shapes.step(2, in.byShape[2:], p, shapeRate)
}

// finish returns the entries that make the inputs as they are now, with few digits. The factors are then rounded to match.
func (in *inputs) finish() []prepare.Column {
	columns, first := slices.Clone(in.columns), 0
	for i := range columns {
		c := &columns[i]
		if c.Inputs() == 0 {
			continue
		}
		for _, gain := range prepare.KindOf(*c).Gains(c) {
			*gain.Value = prepare.Rounded(in.factor(first+gain.From), 4)
			for k := first + gain.From; k < first+gain.To; k++ {
				in.units[k], in.gainOf[k] = *gain.Value, -1
			}
		}
		first += c.Inputs()
		c.Curve, c.Vectors = slices.Clone(c.Curve), linalg.Vectors(c.Vectors).Clone()
	}
	for _, s := range in.shaped {
		c := &columns[s.column]
		move := func(k int, x *float64) { *x = math.Round((*x+float64(in.shapes.values[s.first+k]))*1e3)/1e3 + 0 } // and never −0
		for k := range c.Curve {
			move(k, &c.Curve[k][1])
		}
		for k := range c.Vectors {
			move(k, &c.Vectors[k][s.entry])
		}
	}
	return columns
}
