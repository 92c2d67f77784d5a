package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// GP is a Gaussian process whose kernel is the sketch's, with an unknown constant
// mean. It is safe for concurrent use.
type GP[T Float] struct {
	sketcher Sketcher[T]
	model    *Model
	factor   *linalg.Factor
	mean     []float64
	rows     float64
	noise    float64 // in the factor
}

// GP returns the posterior, given the variance of the noise in the targets.
func (a *Accumulator[T]) GP(noise float64) (*GP[T], error) {
	if a.classify {
		return nil, errors.New("learn: these rows have classes: use NewGPClassifier")
	}
	if err := checkPositive("noise", noise); err != nil {
		return nil, err
	}
	m, err := a.Solve(noise)
	if err != nil {
		return nil, err
	}
	f, noise, err := a.sums.Posterior(context.Background(), noise)
	if err != nil {
		return nil, ours(err)
	}
	return &GP[T]{a.sketcher, m, f, a.sums.Mean(), float64(a.Rows()), noise}, nil
}

// Predict returns, for each row, the mean of each target and the variance that they
// all have. That is the function's: add the noise for a new observation's.
func (g *GP[T]) Predict(x []T) (means [][]float64, variances []float64, err error) {
	err = eachBlock(g.sketcher, x, func(block linalg.Vectors) {
		for _, z := range block {
			means = append(means, g.model.predictions(z, nil))
			floats.Sub(z, g.mean)
		}
		g.factor.DivideTransposed(block...)
		for _, z := range block {
			variances = append(variances, g.noise*(1/g.rows+floats.Dot(z, z)))
		}
	})
	return means, variances, err
}

// eachBlock is [eachFeatures] for some rows at a time, which then share a pass over a factor.
func eachBlock[T Float](s Sketcher[T], x []T, use func(z linalg.Vectors)) error {
	var block linalg.Vectors
	err := eachFeatures(s, x, func(_ int, z []T) error {
		block = append(block, widen(z))
		if len(block) == 64 {
			use(block)
			block = nil
		}
		return nil
	})
	use(block)
	return err
}

// GPClassifier is one Gaussian process for each class, fitted to labels as draws
// of a Dirichlet law (Milios and others). It is safe for concurrent use.
type GPClassifier[T Float] struct {
	Classes []string

	sketcher Sketcher[T]
	weights  [][]float64
	factors  []*linalg.Factor
}

// NewGPClassifier fits rows x with one class each. alpha is the Dirichlet count of a
// class that was not observed, such as 0.01, and amplitude multiplies the kernel.
// Each class has noise of its own, so this keeps features² numbers for each.
func NewGPClassifier[T Float](s Sketcher[T], x []T, classes []string, alpha, amplitude float64) (*GPClassifier[T], error) {
	if err := cmp.Or(checkPositive("alpha", alpha), checkPositive("amplitude", amplitude)); err != nil {
		return nil, err
	}
	var k task
	var members []*Accumulator[T] // of each class
	err := eachExample(&k, s, x, nil, append([]string{}, classes...), func(e example[T]) error {
		if e.class == len(members) {
			members = append(members, NewAccumulator(s))
		}
		return members[e.class].add(example[T]{z: e.z, y: []float64{0}})
	})
	if err == nil && len(members) == 0 {
		err = errNoRows
	}
	var sorted dataset.Labels
	if err == nil {
		sorted, err = batch[T]{}.sorted(k)
	}
	if err != nil {
		return nil, err
	}

	// The prior has mean 0, so the sums are taken about the origin.
	_, d := s.Dims()
	g, products, total := &GPClassifier[T]{Classes: sorted.Classes, sketcher: s}, linalg.NewSymmetric(d), make([]float64, d)
	ownProducts, ownTotals := make([]*linalg.Symmetric, len(members)), make(linalg.Vectors, len(members))
	for c, a := range members {
		if err := a.flush(); err != nil {
			return nil, err
		}
		ownProducts[c], ownTotals[c] = a.sums.AboutZero()
		products.AddScaled(1, ownProducts[c])
		floats.Add(total, ownTotals[c])
		members[c] = nil
	}
	// A count c becomes the log-normal with its mean and variance.
	label := func(c float64) (y, noise float64) {
		noise = math.Log(1/c + 1)
		return math.Log(c) - noise/2, noise
	}
	in, inNoise := label(1 + alpha)
	out, outNoise := label(alpha)
	for _, class := range g.Classes {
		c, precision := k.places[class], linalg.NewSymmetric(d)
		precision.AddScaled(1/inNoise-1/outNoise, ownProducts[c])
		precision.AddScaled(1/outNoise, products)
		ownProducts[c] = nil
		f, err := solver.FactorExactly(context.Background(), precision, 1/amplitude, isSingle[T]())
		if err != nil {
			return nil, fmt.Errorf("learn: for the class %q, use a smaller amplitude: %w", class, err)
		}
		w := floats.ScaleTo(make([]float64, d), out/outNoise, total)
		floats.AddScaled(w, in/inNoise-out/outNoise, ownTotals[c])
		f.Solve(w)
		g.weights, g.factors = append(g.weights, w), append(g.factors, f)
	}
	return g, nil
}

// Probabilities returns the probability of each class, for each row: the mean softmax of the
// processes, over a fixed set of draws.
func (g *GPClassifier[T]) Probabilities(x []T) (all [][]float64, err error) {
	const draws = 512
	random, n := rand.New(rand.NewPCG(1, 2)), len(g.Classes)
	normals := make([]float64, draws*n)
	for i := range len(normals) / 2 {
		normals[i] = random.NormFloat64()
		normals[len(normals)/2+i] = -normals[i]
	}
	err = eachBlock(g.sketcher, x, func(block linalg.Vectors) {
		means, spreads := linalg.NewVectors(len(block), n), linalg.NewVectors(len(block), n)
		for c, w := range g.weights {
			divided := block.Clone()
			g.factors[c].DivideTransposed(divided...)
			for r, z := range block {
				means[r][c], spreads[r][c] = floats.Dot(w, z), floats.Norm(divided[r], 2)
			}
		}
		for r := range block {
			p, logits := make([]float64, n), make([]float64, n)
			for draw := range draws {
				floats.Add(floats.MulTo(logits, spreads[r], normals[draw*n:][:n]), means[r])
				total := floats.LogSumExp(logits)
				for c, logit := range logits {
					p[c] += math.Exp(logit-total) / draws
				}
			}
			all = append(all, p)
		}
	})
	return all, err
}
