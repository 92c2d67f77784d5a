// Package evaluate measures sketchers on a sample of the user's rows, and searches
// for the best one.
package evaluate

import (
	"fmt"
	"math"
	"time"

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
	switch size := frobenius(exact); {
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
	compare, err := d.comparer(p, sketcher, exact)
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

	size, mean := frobenius(exact), mat.NewSymDense(n, nil)
	for seed := range seeds {
		progress(seed)
		miss, err := compare.miss(s.Seed + uint64(seed))
		if err != nil {
			return e, err
		}
		e.Errors = append(e.Errors, frobenius(miss)/size)
		e.Spectral = math.Hypot(e.Spectral, spectralNorm(miss, whiten)/math.Sqrt(float64(seeds)))
		mean.AddSym(mean, miss)
	}
	k := float64(seeds)
	e.Error = floats.Norm(e.Errors, 2) / math.Sqrt(k)
	if seeds > 1 { // The misses of different seeds agree only in the bias.
		e.Bias = math.Sqrt(max(0, (math.Pow(frobenius(mean)/size, 2)-k*e.Error*e.Error)/(k*(k-1))))
	}

	prediction := verify.PredictRows(s, d.rows, 20000)
	if e.Simulated = prediction.Simulated; prediction.Error <= math.MaxFloat64 {
		e.Predicted = &prediction.Error
	}
	e.Warnings = d.warnings(s, exact, prediction)
	e.Backend, e.Time, err = d.time(p, sketcher)
	return e, err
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
