package reference

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Row is a vector with Value[i] at Index[i], which ascends. A nil Index stands for every input.
type Row struct {
	Index []int32
	Value []float64
}

// Prediction is the error to expect of a sketch's Gram matrix K̂ on some rows.
// Both figures are relative to ‖K‖, in the Frobenius norm.
type Prediction struct {
	Error     float64 // the root mean square over seeds of ‖K̂ − K‖
	Bias      float64 // the part of that which no size of output removes, where it is known
	Simulated bool    // no closed form is known, so it comes from a few seeds of the reference
}

// A predictor is a method whose moments cost too much to take pair by pair.
type predictor interface{ predict(rows []Row) Prediction }

// Predict returns the error that a sketch will have on rows like these, from about so many pairs of them.
func Predict(s sketch.Sketch, rows []Row, pairs int) Prediction {
	n := len(rows)
	if n == 0 {
		return Prediction{Error: math.NaN()}
	}
	if p, ok := methodOf(s).(predictor); ok {
		return p.predict(rows)
	}
	// Row i meets itself, and the rows some fixed steps on, which stand for all others.
	order := rand.New(rand.NewPCG(1, 2)).Perm(n)
	steps := min(n-1, max(1, pairs/n))
	sums := make([]errorSums, n)
	parallel(n, func(i int) {
		for step := 0; step <= steps && !sums[i].unknown; step++ {
			index, xy := align(rows[order[i]], rows[order[(i+step)%n]])
			m := MomentsOf(s, index, xy[0], xy[1])
			sums[i].add(m, pairWeight(step == 0, n, steps))
		}
	})
	var total errorSums
	for _, part := range sums {
		total.kernel, total.bias = total.kernel+part.kernel, total.bias+part.bias
		total.variance, total.unknown = total.variance+part.variance, total.unknown || part.unknown
	}
	p := Prediction{
		Error: math.Sqrt((total.bias + total.variance) / total.kernel),
		Bias:  math.Sqrt(total.bias / total.kernel),
	}
	if total.unknown {
		p.Error, p.Simulated = simulate(s, rows, order), true
		p.Bias = min(p.Bias, p.Error) // The sums stopped early, perhaps at the diagonal, where a series loses most.
	}
	return p
}

// pairWeight returns how many entries of a row of the Gram matrix a pair stands for.
func pairWeight(diagonal bool, rows, others int) float64 {
	if diagonal {
		return 1
	}
	return float64(rows-1) / float64(others)
}

// errorSums are sums of squares over pairs.
type errorSums struct {
	kernel, bias, variance float64
	unknown                bool
}

func (e *errorSums) add(m Moments, weight float64) {
	if m.isNear {
		m.Variance = m.nearly
	}
	both := m.Lengths[0] * m.Lengths[1]
	weight *= both * both
	if weight > 0 {
		e.kernel += weight * m.Kernel * m.Kernel
		e.bias += weight * (m.Mean - m.Kernel) * (m.Mean - m.Kernel)
		e.variance += weight * m.Variance
		e.unknown = math.IsNaN(m.Variance) || m.Bias != 0
	}
}

// simulate measures the error of the reference. Errors vary more by seed than by
// row, so each of many seeds takes a few rows of its own.
func simulate(s sketch.Sketch, rows []Row, order []int) float64 {
	seeds := int(max(8, min(64, 1<<25/TableEntries(s, min(s.Dims().InputDim(), 1<<16)))))
	n, few := len(rows), min(len(rows), 10)
	missed, total := make([]float64, seeds), make([]float64, seeds)
	parallel(seeds, func(seed int) {
		picked := make([]Row, few)
		for i := range picked {
			picked[i] = rows[order[(seed*few+i)%n]]
		}
		index, xs := align(picked...)
		z := batch{seed: uint64(seed), index: index, rows: xs}.features(s)
		exact := Gram(s.Dims(), s.Kernel(), picked)
		for i := range few {
			for j := range i + 1 {
				var estimate float64
				for k, v := range z[i] {
					estimate += v.re*z[j][k].re + v.im*z[j][k].im
				}
				weight := pairWeight(i == j, n, few-1) * float64(min(i-j+1, 2)) // and its mirror
				missed[seed] += weight * math.Pow(estimate-exact.At(i, j), 2)
				total[seed] += weight * math.Pow(exact.At(i, j), 2)
			}
		}
	})
	ones := slices.Repeat([]float64{1}, seeds)
	return math.Sqrt(Dot(missed, ones) / Dot(total, ones))
}

// align returns rows over the inputs that any of them has.
func align(rows ...Row) (index []int32, values [][]float64) {
	if rows[0].Index != nil {
		index = []int32{}
		for _, row := range rows {
			index = append(index, row.Index...)
		}
		slices.Sort(index)
		index = slices.Compact(index)
	}
	for _, row := range rows {
		x := row.Value
		if index != nil {
			x = make([]float64, len(index))
			for k, i := range row.Index {
				at, _ := slices.BinarySearch(index, i)
				x[at] = row.Value[k]
			}
		}
		values = append(values, x)
	}
	return index, values
}

func parallel(n int, work func(i int)) {
	var wg sync.WaitGroup
	for w := range runtime.GOMAXPROCS(0) {
		wg.Go(func() {
			for i := w; i < n; i += runtime.GOMAXPROCS(0) {
				work(i)
			}
		})
	}
	wg.Wait()
}
