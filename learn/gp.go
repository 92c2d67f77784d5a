package learn

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// GP is a Gaussian process whose kernel is the sketch's, with an unknown constant
// mean. It is safe for concurrent use.
type GP[T Float] struct {
	sketcher Sketcher[T]
	model    *Model
	factor   factor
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
	p, err := a.problem()
	if err != nil {
		return nil, err
	}
	m, f, err := p.solve(noise)
	if err == nil && noise < p.noise*slices.Max(p.sizes) {
		// The variance needs one noise for all features, so it takes the least that rounding allows.
		even := evenSystem(p.products, p.noise)
		even.work = p.work
		f, err = even.factor(noise)
		noise = even.added(0, noise)
	}
	if err != nil {
		return nil, err
	}
	return &GP[T]{a.sketcher, m, f, a.centre(), float64(a.rows), noise}, nil
}

// Predict returns, for each row, the mean of each target and the variance that they
// all have. That is the function's: add the noise for a new observation's.
func (g *GP[T]) Predict(x []T) (means [][]float64, variances []float64, err error) {
	err = eachFeatures(g.sketcher, x, func(_ int, features []T) error {
		z := widen(features)
		means = append(means, g.model.scores(z))
		floats.Sub(z, g.mean)
		g.factor.half(z)
		variances = append(variances, g.noise*(1/g.rows+floats.Dot(z, z)))
		return nil
	})
	return means, variances, err
}

// GPClassifier is one Gaussian process for each class, fitted to labels as draws
// of a Dirichlet law (Milios and others). It is safe for concurrent use.
type GPClassifier[T Float] struct {
	Classes []string

	sketcher Sketcher[T]
	weights  [][]float64
	factors  []factor
}

// NewGPClassifier fits rows x with one class each. alpha is the Dirichlet count of a
// class that was not observed, such as 0.01, and amplitude multiplies the kernel.
// Each class has noise of its own, so this keeps features² numbers for each.
func NewGPClassifier[T Float](s Sketcher[T], x []T, classes []string, alpha, amplitude float64) (*GPClassifier[T], error) {
	if err := cmp.Or(checkPositive("alpha", alpha), checkPositive("amplitude", amplitude)); err != nil {
		return nil, err
	}
	members := map[string]*Accumulator[T]{}
	err := eachExample(new(task), s, x, nil, append([]string{}, classes...), func(e example[T]) error {
		if members[e.class] == nil {
			members[e.class] = NewAccumulator(s)
		}
		return members[e.class].add(example[T]{z: e.z})
	})
	if err == nil && len(members) == 0 {
		err = errNoRows
	}
	g := &GPClassifier[T]{sketcher: s}
	if err == nil {
		g.Classes, err = sortClasses(members)
	}
	if err != nil {
		return nil, err
	}

	// The prior has mean 0, so each class goes back to its sums about the origin.
	_, d := s.Dims()
	products, sums := mat.NewSymDense(d, nil), make([]float64, d)
	for _, class := range g.Classes {
		a := members[class]
		a.flush()
		a.mean = a.centre()
		a.spread.SymRankOne(a.spread, float64(a.rows), mat.NewVecDense(d, a.mean))
		floats.Scale(float64(a.rows), a.mean)
		products.AddSym(products, a.spread)
		floats.Add(sums, a.mean)
	}
	// A count c becomes the log-normal with its mean and variance.
	label := func(c float64) (y, noise float64) {
		noise = math.Log(1/c + 1)
		return math.Log(c) - noise/2, noise
	}
	in, inNoise := label(1 + alpha)
	out, outNoise := label(alpha)
	for _, class := range g.Classes {
		a := members[class]
		precision := a.spread.RawSymmetric().Data
		floats.Scale(1/inNoise-1/outNoise, precision)
		floats.AddScaled(precision, 1/outNoise, products.RawSymmetric().Data)
		f, err := factorize(a.spread, 1/amplitude, precisionOf[T]())
		if err != nil {
			return nil, fmt.Errorf("learn: for the class %q, use a smaller amplitude: %w", class, err)
		}
		w := floats.ScaleTo(make([]float64, d), out/outNoise, sums)
		floats.AddScaled(w, in/inNoise-out/outNoise, a.mean)
		f.solve(w)
		g.weights, g.factors = append(g.weights, w), append(g.factors, f)
	}
	return g, nil
}

// Probabilities returns those of each class, for each row: the mean softmax of the
// processes, over a fixed set of draws.
func (g *GPClassifier[T]) Probabilities(x []T) (all [][]float64, err error) {
	const draws = 512
	random, n := rand.New(rand.NewPCG(1, 2)), len(g.Classes)
	normals := make([]float64, draws*n)
	for i := range len(normals) / 2 {
		normals[i] = random.NormFloat64()
		normals[len(normals)/2+i] = -normals[i]
	}
	err = eachFeatures(g.sketcher, x, func(_ int, features []T) error {
		means, spreads := make([]float64, n), make([]float64, n)
		for c, w := range g.weights {
			z := widen(features)
			means[c] = floats.Dot(w, z)
			g.factors[c].half(z)
			spreads[c] = floats.Norm(z, 2)
		}
		p, logits := make([]float64, n), make([]float64, n)
		for draw := range draws {
			floats.Add(floats.MulTo(logits, spreads, normals[draw*n:][:n]), means)
			total := floats.LogSumExp(logits)
			for c, logit := range logits {
				p[c] += math.Exp(logit-total) / draws
			}
		}
		all = append(all, p)
		return nil
	})
	return all, err
}
