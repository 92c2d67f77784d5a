package reference

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type nystrom struct{ landmarks }

func (methods) Nystrom(s sketch.Nystrom) method { return nystrom{landmarksOf(s)} }

// products returns the picked entries of C⁻¹k, for the kernel values k of each row.
func (s nystrom) products(b batch, pick []int) result {
	var z result
	for _, x := range s.rowsOf(b) {
		z = append(z, at(s.whiten(s.values(x)), pick))
	}
	return z
}

// moments has the mean k(x,L) (C Cᵀ)⁻¹ k(L,y), which is what every seed gives.
func (s nystrom) moments(b batch) Moments {
	rows := s.rowsOf(b)
	x, y := rows[0], rows[1]
	m := Moments{Lengths: [2]float64{math.Sqrt(s.kernel(x, x)), math.Sqrt(s.kernel(y, y))}}
	unit := cmp.Or(m.Lengths[0]*m.Lengths[1], 1)
	zx, zy := s.whiten(s.values(x)), s.whiten(s.values(y))
	both := make([]float64, len(zx)) // The two errors are independent, so their products do not add up.
	for j := range zx {
		m.Mean += zx[j].re * zy[j].re / unit
		m.Rounding += (zx[j].abs()*zy[j].slack + zy[j].abs()*zx[j].slack) / unit
		both[j] = zx[j].slack * zy[j].slack / unit
	}
	m.Kernel, m.Rounding = s.kernel(x, y)/unit, m.Rounding+Norm(both)
	return m
}

// exact implements [evaluator].
func (s nystrom) exact(b batch) float64 {
	rows := s.rowsOf(b)
	return s.kernel(rows[0], rows[1])
}

// predict implements [predictor]. With too many landmarks to whiten, it takes the first ones
// alone. The others can only lower the error, so the result is then a bound.
func (s nystrom) predict(rows []Row) Prediction {
	const mostRows = 100
	all := len(s.rows)
	for !s.whitensQuickly(MostWhitened) {
		s.rows = s.rows[:len(s.rows)*7/8]
	}
	var xs, zs [][]float64
	for _, i := range Spread(len(rows), mostRows) {
		xs = append(xs, s.rowsOf(batch{index: rows[i].Index, rows: [][]float64{rows[i].Value}})[0])
	}
	for _, x := range xs {
		zs = append(zs, reals(s.whiten(s.values(x))))
	}
	var missed, total float64
	for i := range xs {
		for j := range xs {
			exact, weight := s.kernel(xs[i], xs[j]), pairWeight(i == j, len(rows), len(xs)-1)
			missed, total = missed+weight*math.Pow(floats.Dot(zs[i], zs[j])-exact, 2), total+weight*exact*exact
		}
	}
	miss := math.Sqrt(missed / total)
	if len(s.rows) < all {
		return Prediction{Error: miss, Simulated: true}
	}
	return Prediction{Error: miss, Bias: miss}
}

func (nystrom) worstError() float64 { return 0 }

func (s nystrom) effort(q request) effort {
	m, d := float64(len(s.rows)), float64(s.InputDim())
	return effort{m * m * (m/4 + d + 20*float64(q.rows)), 8 * m * m}
}

// tableEntries is the least that there can be, as nothing is drawn.
func (nystrom) tableEntries(int) float64 { return 1 }
