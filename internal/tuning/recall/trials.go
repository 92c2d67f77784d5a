package recall

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/axes"
	"github.com/sketchgen/sketchgen/spec"
)

// A Kind is a way to make codes of any size.
type Kind int

// The kinds, in the order of preference where they do equally well.
const (
	Centered Kind = iota // plain codes, with the spec's center or else the mean of the rows
	Bare                 // plain codes with no center
	OnAxes               // with the same center as the first
)

// A Candidate is a spec that has been measured.
type Candidate struct {
	Result
	Kind Kind      `json:"-"`
	Spec spec.Spec `json:"-"`
}

// Trials measures codes of any kind and size, each once, with the other keys of one spec.
type Trials struct {
	// KeepOutput limits plain codes to the spec's output.
	KeepOutput bool
	// MostBytes, if it is not 0, promises that no code is asked for that is larger.
	MostBytes int

	*Benchmark
	spec     spec.Spec
	dir      string // a spec takes its center and its axes only from files
	mean     string
	basis    *axes.Basis
	measured map[string]Candidate // by fingerprint
}

// NewTrials returns those for a spec with codes. They are the caller's to close.
func (b *Benchmark) NewTrials(s spec.Spec) (*Trials, error) {
	dir, err := os.MkdirTemp("", "sketchgen-codes")
	if err != nil {
		return nil, b.noRoom(err)
	}
	t := &Trials{Benchmark: b, spec: s, dir: dir, measured: map[string]Candidate{}}
	t.spec.Axes, t.spec.Weights, t.spec.Variance = "", "", ""
	t.mean, err = t.save("center.npy", data.NPYVector(b.mean))
	if err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

// Close removes the files that the specs of the candidates name.
func (t *Trials) Close() { _ = os.RemoveAll(t.dir) } // The system clears its temporary folder in any case.

func (b *Benchmark) noRoom(err error) error {
	return fmt.Errorf("%s: the files of a trial cannot be saved: %w: set TMPDIR", b.rows.Source, err)
}

func (t *Trials) save(name string, content []byte) (string, error) {
	path, err := filepath.Abs(filepath.Join(t.dir, name))
	if err = cmp.Or(err, os.WriteFile(path, content, 0o600)); err != nil {
		return "", t.noRoom(err)
	}
	return path, nil
}

// Kinds returns those that the rows and the spec allow.
func (t *Trials) Kinds() []Kind {
	kinds := []Kind{Centered}
	if t.spec.Center == "" {
		kinds = append(kinds, Bare)
	}
	if t.WhyNoAxes() == "" && (!t.KeepOutput || t.spec.Output == t.inputs) {
		kinds = append(kinds, OnAxes)
	}
	return kinds
}

// NumberBytes returns what a code of a kind takes besides its levels.
func (t *Trials) NumberBytes(k Kind) int {
	code := sketch.Code{Metric: sketch.Metric(t.spec.Metric), Center: t.Mean()}
	if k == Bare {
		code.Center = nil
	}
	return code.Size()
}

// Try measures the best code of a kind whose levels take at most so many bytes. It returns nil if there is none.
func (t *Trials) Try(ctx context.Context, k Kind, levelBytes int) (_ *Candidate, err error) {
	if levelBytes < 1 {
		return nil, nil
	}
	s, counts := t.spec, everyRow
	s.Center = cmp.Or(s.Center, t.mean)
	if k == Bare {
		s.Center = ""
	}
	if k == OnAxes {
		s.Axes, err = t.saveAxes(ctx, s, levelBytes)
		s.Bits, s.Output, counts = 0, t.inputs, t.unseen
	} else {
		s.Bits, s.Output = t.plain(levelBytes)
	}
	if err != nil || s.Output == 0 {
		return nil, err
	}
	c, err := t.buildAndMeasure(ctx, s, counts)
	if err != nil {
		return nil, err
	}
	c.Kind = k
	t.measured[c.Spec.Fingerprint()] = c
	return &c, nil
}

// plain returns the bits and the output that give the least variance in so many bytes, or zeros.
// More features than inputs spread the noise of rounding, and fewer leave a share of the vector out.
func (t *Trials) plain(levelBytes int) (bits, output int) {
	if !t.KeepOutput && levelBytes >= t.inputs { // More would find hardly more.
		return 8, t.inputs
	}
	least := math.Inf(1)
	for _, b := range sketch.LevelBits {
		n := min(8*min(levelBytes, sketch.MaxLevels)/b, sketch.MaxLevels)
		switch {
		case t.KeepOutput && n < t.spec.Output:
			continue
		case t.KeepOutput:
			n = t.spec.Output
		case (t.inputs*b+7)/8 == levelBytes:
			n = t.inputs
		}
		variance := (sketch.Segment{Bits: b}.Noise() + max(0, 1-float64(n)/float64(t.inputs))) / float64(n)
		if variance < least {
			bits, output, least = b, n, variance
		}
	}
	return bits, output
}

// saveAxes returns the file of those for the center of s. It learns them when they are first needed.
func (t *Trials) saveAxes(ctx context.Context, s spec.Spec, levelBytes int) (string, error) {
	if t.basis == nil {
		s.Bits = 8 // Any will do, to read the center.
		s, err := t.resolve(s)
		if err != nil {
			return "", err
		}
		t.basis, err = t.learn(ctx, sketch.CodeOf(s.Tree()).Center, cmp.Or(t.MostBytes, t.inputs))
		if err != nil {
			return "", err
		}
	}
	content, err := modelfile.AxesFile(t.basis.Fit(levelBytes))
	if err != nil {
		return "", fmt.Errorf("%s: no axes could be learnt: %w", t.rows.Source, err)
	}
	return t.save(fmt.Sprintf("axes%d.npy", levelBytes), content)
}

func (t *Trials) resolve(s spec.Spec) (spec.Spec, error) {
	s, err := s.Resolve()
	if err != nil {
		return s, fmt.Errorf("%s: its mean will not do as a center: %w", t.rows.Source, err)
	}
	return s, nil
}

func (t *Trials) buildAndMeasure(ctx context.Context, s spec.Spec, counts func(row int) bool) (c Candidate, err error) {
	c.Spec, err = t.resolve(s)
	if err != nil {
		return c, err
	}
	if earlier, ok := t.measured[c.Spec.Fingerprint()]; ok {
		return earlier, nil
	}
	t.progress("building the sketcher for codes of %d bytes", runner.CodeBytes(c.Spec))
	err = runner.With(ctx, []spec.Spec{c.Spec}, runner.Options{}, func(p *runner.Process) (err error) {
		c.Result, err = t.measure(p, 0, searchBytes, counts)
		return err
	})
	return c, err
}

// Candidates returns all that have been tried, smallest first.
func (t *Trials) Candidates() []Candidate {
	return slices.SortedFunc(maps.Values(t.measured), func(a, b Candidate) int {
		return cmp.Or(a.Bytes-b.Bytes, int(a.Kind-b.Kind), a.Bits-b.Bits)
	})
}
