package draw

import "math"

// Log is math.Log for a positive x, with the same bits on every GOARCH.
func Log(x float64) float64 {
	m, e := math.Frexp(x)
	if m < 1/math.Sqrt2 {
		m, e = m+m, e-1
	}
	// log m = 2 (t + t³/3 + t⁵/5 + …)
	t := (m - 1) / (m + 1)
	sum, square := 0.0, t*t
	for _, c := range [...]float64{2. / 21, 2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3, 2} {
		sum = float64(sum*square) + c
	}
	return float64(t*sum) + float64(float64(e)*math.Ln2)
}

// Exp is math.Exp, with the same bits on every GOARCH.
func Exp(x float64) float64 {
	const high = 0x1.62e42feep-1 // ln 2, cut so short that its multiples are exact
	x = math.Max(-800, math.Min(x, 800))
	n := math.Round(x / math.Ln2)
	r := x - float64(n*high) - float64(n*(math.Ln2-high))
	sum := 1.0
	for k := 14.0; k > 0; k-- {
		sum = 1 + sum*r/k
	}
	return math.Ldexp(sum, int(n))
}

// Units returns n uniform numbers in [0, 1).
func (s Stream) Units(n int) []float64 {
	units := make([]float64, n)
	for i := range units {
		units[i] = s.unit()
	}
	return units
}

// Normals returns n standard normal numbers.
func (s Stream) Normals(n int) []float64 {
	normals := make([]float64, 0, n+1)
	for len(normals) < n {
		if a, b, ok := polar(s.unit(), s.unit()); ok {
			normals = append(normals, a, b)
		}
	}
	return normals[:n]
}

// polar turns two uniform numbers into two normal ones, by Marsaglia's method.
// It fails if they fall outside the disc.
func polar(u, v float64) (a, b float64, ok bool) {
	a, b = u+u-1, v+v-1
	r := float64(a*a) + float64(b*b)
	if r == 0 || r >= 1 {
		return 0, 0, false
	}
	scale := math.Sqrt(-2 * Log(r) / r)
	return a * scale, b * scale, true
}

// ComplexNormals returns n complex normal numbers of variance 1, each as a real
// part followed by an imaginary part.
func (s Stream) ComplexNormals(n int) []float64 {
	normals := s.Normals(2 * n)
	for i := range normals {
		normals[i] *= 1 / math.Sqrt2
	}
	return normals
}

// Gammas returns n numbers of the gamma law with rate 1, by the method of
// Marsaglia and Tsang.
func (s Stream) Gammas(n int, shape float64) []float64 {
	d := shape - 1.0/3
	if shape < 1 {
		d = shape + 2.0/3
	}
	gammas := make([]float64, 0, n)
	for len(gammas) < n {
		x := s.Normals(1)[0]
		v := 1 + x/math.Sqrt(9*d)
		v = float64(v * v * v)
		if v <= 0 || Log(1-s.unit()) >= float64(x*x/2)+float64(d*(1-v+Log(v))) {
			continue
		}
		if shape < 1 {
			v *= Exp(Log(1-s.unit()) / shape)
		}
		gammas = append(gammas, d*v)
	}
	return gammas
}
