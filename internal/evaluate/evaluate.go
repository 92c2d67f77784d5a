// Package evaluate measures sketchers on a sample of the user's rows, and searches
// for the best one.
package evaluate

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// Sample is some rows of a file.
type Sample struct {
	Source string
	Data   []data.Row
	rows   []verify.Row
}

// NewSample reads up to n rows, from all over a file.
func NewSample(r *data.Reader, n int) (*Sample, error) {
	rows, err := r.Sample(n)
	if err != nil {
		return nil, err
	}
	if len(rows) < 2 {
		return nil, fmt.Errorf("%s: it has one row, but a kernel needs pairs: give more", r.Name)
	}
	s := &Sample{Source: r.Name, Data: rows}
	for _, row := range rows {
		s.rows = append(s.rows, verify.Row{Index: row.Index, Value: row.Value})
	}
	return s, nil
}

// Exact returns the kernel matrix, unless it is of no use.
func (d *Sample) Exact(s spec.Spec) (*mat.SymDense, error) {
	exact := verify.Gram(s, d.rows)
	switch size := mat.Norm(exact, 2); {
	case size == 0:
		return nil, fmt.Errorf("%s: the kernel is 0 for all pairs of rows: check that the columns are not all zero", d.Source)
	case !(size*size <= math.MaxFloat64):
		return nil, fmt.Errorf("%s: the kernel overflows on these rows: scale the data down, or set normalize: true", d.Source)
	}
	return exact, nil
}

// Evaluation is the JSON of the command eval. Errors are relative, in the
// Frobenius norm of the Gram matrix, and root mean squares over seeds.
type Evaluation struct {
	Name      string    `json:"name"`
	Rows      int       `json:"rows"`
	Seeds     int       `json:"seeds"`
	Error     float64   `json:"error"`
	Errors    []float64 `json:"errors"`    // of each seed, from the spec's on
	Predicted *float64  `json:"predicted"` // nil if it is infinite
	Simulated bool      `json:"simulated"`
	Bias      float64   `json:"bias"`
	Ridge     float64   `json:"ridge"`
	Spectral  float64   `json:"spectral_error"`
	Backend   string    `json:"backend"`
	Time      float64   `json:"ns_per_row"`
	Warnings  []string  `json:"warnings"`
}

// Evaluate measures one sketcher of a process. A ridge of 0 stands for the mean of k(x,x).
func (d *Sample) Evaluate(p *runner.Process, sketcher, seeds int, ridge float64, progress func(seed int)) (Evaluation, error) {
	s, n := p.Specs[sketcher], len(d.rows)
	e := Evaluation{Name: s.Name, Rows: n, Seeds: seeds, Ridge: ridge}
	exact, err := d.Exact(s)
	if err != nil {
		return e, err
	}
	if ridge == 0 {
		e.Ridge = mat.Trace(exact) / float64(n)
	}
	whiten, err := whitener(exact, e.Ridge)
	if err != nil {
		return e, err
	}

	size, mean := mat.Norm(exact, 2), mat.NewSymDense(n, nil)
	for seed := range seeds {
		progress(seed)
		miss, err := d.miss(p, sketcher, s.Seed+uint64(seed), exact)
		if err != nil {
			return e, err
		}
		e.Errors = append(e.Errors, mat.Norm(miss, 2)/size)
		e.Spectral = math.Hypot(e.Spectral, spectralNorm(miss, whiten)/math.Sqrt(float64(seeds)))
		mean.AddSym(mean, miss)
	}
	k := float64(seeds)
	e.Error = floats.Norm(e.Errors, 2) / math.Sqrt(k)
	if seeds > 1 { // The misses of different seeds agree only in the bias.
		e.Bias = math.Sqrt(max(0, (math.Pow(mat.Norm(mean, 2)/size, 2)-k*e.Error*e.Error)/(k*(k-1))))
	}

	prediction := verify.PredictRows(s, d.rows, 20000)
	if e.Simulated = prediction.Simulated; prediction.Error <= math.MaxFloat64 {
		e.Predicted = &prediction.Error
	}
	e.Warnings = d.warnings(s, exact, prediction)
	e.Backend, e.Time, err = d.time(p, sketcher)
	return e, err
}

// miss returns K̂ − K for one seed.
func (d *Sample) miss(p *runner.Process, sketcher int, seed uint64, exact *mat.SymDense) (*mat.SymDense, error) {
	features := featuresOf[float32]
	if p.Specs[sketcher].Precision == spec.Float64 {
		features = featuresOf[float64]
	}
	z, err := features(d, p, sketcher, seed)
	if err != nil {
		return nil, err
	}
	n := len(d.rows)
	miss := mat.NewSymDense(n, nil)
	miss.CopySym(exact)
	addGram(miss, -1, blas64.General{Rows: n, Cols: len(z) / n, Stride: len(z) / n, Data: z})
	return miss, nil
}

// addGram sets g to zzᵀ + beta g.
func addGram(g *mat.SymDense, beta float64, z blas64.General) {
	blas64.Syrk(blas.NoTrans, 1, z, beta, g.RawSymmetric())
}

func featuresOf[T runner.Float](d *Sample, p *runner.Process, sketcher int, seed uint64) ([]float64, error) {
	s := p.Specs[sketcher]
	if int64(len(d.Data))*int64(runner.FeatureFloats(s)) > 1<<28 {
		return nil, fmt.Errorf("%s: %d rows of %d features are too many to compare: give -sample fewer rows", s.Place("output"), len(d.Data), s.Output)
	}
	remote, err := runner.Fastest[T](p, sketcher, seed)
	var wide []float64
	for rows := range slices.Chunk(d.Data, 1+(1<<21)/s.Output) {
		block := &runner.Block[T]{Source: d.Source}
		for _, row := range rows {
			block.Add(row)
		}
		var z []T
		if err == nil {
			z, err = remote.Features(block)
		}
		for _, v := range z {
			wide = append(wide, float64(v))
		}
	}
	return wide, err
}

// time returns the nanoseconds of a row like the sample's, in a batch if it is dense.
func (d *Sample) time(p *runner.Process, sketcher int) (backend string, nanoseconds float64, err error) {
	s := p.Specs[sketcher]
	load := runner.Load{Rows: max(1, min(48, (1<<18)/(s.InputDim()+s.Output))), FastestOnly: true}
	if d.rows[0].Index != nil {
		load.Rows = 1
		for _, row := range d.rows {
			load.Nonzeros += len(row.Index)
		}
		load.Nonzeros = max(1, load.Nonzeros/len(d.rows))
	}
	timings, err := p.Bench(sketcher, load, 60*time.Millisecond)
	if err != nil {
		return "", 0, err
	}
	return timings[0].Backend, timings[0].Sketch, nil
}

// whitener returns the Cholesky factor U of K + ridge·I.
func whitener(exact *mat.SymDense, ridge float64) (blas64.Triangular, error) {
	shifted := mat.NewSymDense(exact.SymmetricDim(), nil)
	shifted.CopySym(exact)
	for i := range shifted.SymmetricDim() {
		shifted.SetSym(i, i, shifted.At(i, i)+ridge)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(shifted) {
		return blas64.Triangular{}, errors.New("the kernel matrix is singular at this ridge: give -ridge a larger one")
	}
	var u mat.TriDense
	cholesky.UTo(&u)
	return u.RawTriangular(), nil
}

// spectralNorm returns that of U⁻ᵀ miss U⁻¹, by power iteration. If it is ε, then
// K̂ + ridge·I lies between 1 − ε and 1 + ε times K + ridge·I.
func spectralNorm(miss *mat.SymDense, u blas64.Triangular) (norm float64) {
	n := miss.SymmetricDim()
	v, w := blas64.Vector{N: n, Inc: 1, Data: make([]float64, n)}, blas64.Vector{N: n, Inc: 1, Data: make([]float64, n)}
	for i := range v.Data {
		v.Data[i] = math.Sin(float64(i*i + 1))
	}
	for range 60 {
		floats.Scale(1/floats.Norm(v.Data, 2), v.Data)
		blas64.Trsv(blas.NoTrans, u, v)
		blas64.Symv(1, miss.RawSymmetric(), v, 0, w)
		blas64.Trsv(blas.Trans, u, w)
		if v, w, norm = w, v, floats.Norm(w.Data, 2); norm == 0 {
			break
		}
	}
	return norm
}
