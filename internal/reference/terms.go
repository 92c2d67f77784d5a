package reference

import (
	"math/rand/v2"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A TermError is what one term of an expansion does to the sum of squared errors of a Gram matrix.
type TermError struct {
	Degree   int
	Variance float64 // times its number of features
	Bias     float64 // squared, if it is the last term
}

// TermErrors returns those of each term of a sketch that has some, from about so many pairs of rows.
func TermErrors(node sketch.Sketch, rows []Row, pairs int) []TermError {
	s, n := methodOf(node).(expansion), len(rows)
	terms, _ := sketch.TermsOf(node)
	order, steps := rand.New(rand.NewPCG(1, 2)).Perm(n), min(n-1, max(1, pairs/n))
	errors := make([]TermError, len(terms))
	for i := range n {
		for step := 0; step <= steps; step++ {
			index, xy := align(rows[order[i]], rows[order[(i+step)%n]])
			b, weight := batch{index: index, rows: xy}, pairWeight(step == 0, n, steps)
			miss, parts := s.termMoments(b)
			for t, part := range parts {
				miss -= part.Mean
				errors[t].Degree = terms[t].Degree
				errors[t].Variance += weight * part.RoughVariance() * float64(terms[t].Sketch.Dims().Output)
				errors[t].Bias += weight * miss * miss
			}
		}
	}
	return errors
}

// An expansion is a method with terms.
type expansion interface {
	// termMoments returns the kernel of the two rows of a batch, and the moments of what each term adds to its estimate.
	termMoments(b batch) (kernel float64, parts []Moments)
}
