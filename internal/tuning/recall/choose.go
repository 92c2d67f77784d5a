package recall

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// Center is a vector in a temporary file, since a spec takes its center only from one.
type Center struct{ Path string }

// SaveMean returns the mean of the rows as a center, which is the caller's to remove.
func (b *Benchmark) SaveMean() (Center, error) {
	noRoom := func(err error) error {
		return fmt.Errorf("%s: its mean cannot be saved for a trial: %w: set TMPDIR", b.rows.Source, err)
	}
	f, err := os.CreateTemp("", "sketchgen-center*.npy")
	if err != nil {
		return Center{}, noRoom(err)
	}
	_, err = f.Write(data.NPYVector(b.mean))
	path, pathErr := filepath.Abs(f.Name())
	err = errors.Join(err, pathErr, f.Close())
	if err != nil {
		Center{f.Name()}.Remove()
		return Center{}, noRoom(err)
	}
	return Center{path}, nil
}

// Remove removes the file.
func (c Center) Remove() { _ = os.Remove(c.Path) } // The system clears its temporary folder in any case.

// A Candidate is a spec that has been measured.
type Candidate struct {
	Result
	Spec spec.Spec `json:"-"`
}

// Compare measures s with each of the bits, and for each with each of the centers.
// Those are values of the key, so "" is none.
func (b *Benchmark) Compare(ctx context.Context, s spec.Spec, bits []int, centers ...string) ([]Candidate, error) {
	var specs []spec.Spec
	for _, n := range bits {
		for _, center := range centers {
			s.Bits, s.Center = n, center
			resolved, err := s.Resolve()
			if err != nil {
				return nil, fmt.Errorf("%s: its mean will not do as a center: %w", b.rows.Source, err)
			}
			specs = append(specs, resolved)
		}
	}
	candidates := make([]Candidate, len(specs))
	b.progress("building %d sketchers", len(specs))
	return candidates, runner.With(ctx, specs, runner.Options{}, func(p *runner.Process) (err error) {
		for i := 0; i < len(specs) && err == nil; i++ {
			candidates[i].Spec = specs[i]
			candidates[i].Result, err = b.Measure(p, i)
		}
		return err
	})
}

// Choose returns the candidate with the fewest bits that reaches a recall, or −1.
// Of two with the same bits it takes the centered one, unless that is clearly worse.
func Choose(candidates []Candidate, goal float64) int {
	best := -1
	merit := func(c Candidate) float64 {
		if c.Centered {
			return c.Recall + 2*c.Margin
		}
		return c.Recall
	}
	for i, c := range candidates {
		switch {
		case c.Recall < goal:
		case best < 0 || c.Bits < candidates[best].Bits:
			best = i
		case c.Bits == candidates[best].Bits && (merit(c) > merit(candidates[best]) || merit(c) == merit(candidates[best]) && c.Centered):
			best = i
		}
	}
	return best
}

// CenterAdvice says so if the mean of the rows, as the center of s, would find far
// more than s has. It returns "" otherwise.
func (b *Benchmark) CenterAdvice(ctx context.Context, s spec.Spec, has Result) (string, error) {
	const leastGain = 0.01
	if !(b.offCenter(s.Tree().Head().(sketch.Codes).Center) > worthCentering) || has.Recall > 1-leastGain {
		return "", nil
	}
	mean, err := b.SaveMean()
	if err != nil {
		return "", err
	}
	defer mean.Remove()
	centered, err := b.Compare(ctx, s, []int{s.Bits}, mean.Path)
	if err != nil || centered[0].Recall-has.Recall < max(leastGain, 2*has.Margin, (1-has.Recall)/6) {
		return "", err
	}
	wayOut := "sketchgen tune -recall writes one"
	if has.Centered {
		wayOut = "remove the key, and sketchgen tune -recall writes a new one"
	}
	return fmt.Sprintf("the mean of the rows as the center would raise the recall from %.3f to %.3f: %s.", has.Recall, centered[0].Recall, wayOut), nil
}

// Best returns the candidate with the greatest recall.
func Best(candidates []Candidate) Candidate {
	return slices.MaxFunc(candidates, func(a, b Candidate) int { return cmp.Compare(a.Recall, b.Recall) })
}
