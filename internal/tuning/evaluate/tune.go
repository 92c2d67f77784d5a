package evaluate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// Goal is what to search for: the fastest sketch within Error or, if that is 0,
// the most accurate one. MaxOutput and Nanoseconds bound either, unless they are 0.
type Goal struct {
	Error       float64
	MaxOutput   int
	Nanoseconds float64

	KeepMethod, KeepSeed      bool // the user has chosen them
	KeepModulation, KeepWidth bool // likewise the method of a modulation, and its output
	// FitsFile allows a spec whose spectrum or landmarks come from the rows, and have no file yet.
	FitsFile bool
	Progress func(format string, args ...any)
}

// Candidate is one method at its best size.
type Candidate struct {
	Method    string  `json:"method"`
	Output    int     `json:"output"`
	Predicted float64 `json:"predicted"`
	Simulated bool    `json:"simulated"`
	Time      float64 `json:"ns_per_row"`
	Meets     bool    `json:"meets_goal"`

	Spec  spec.Spec `json:"-"`
	rival rival
	sizes []int
	size  int // among those
}

// Tuning is the outcome of a search. The winner is the first candidate.
type Tuning struct {
	Candidates []Candidate `json:"candidates"`
	Measured   float64     `json:"error"` // of the winner and its seed, on the sample
	Warnings   []string    `json:"warnings"`
}

const (
	largestOutput = 1 << 18 // unless the goal allows more
	searchPairs   = 3000
	// A prediction is itself an estimate, from other rows than will be sketched.
	formulaMargin, simulationMargin = 0.95, 0.88
)

// Tune searches the methods for the kernel of s.
func (d *Sample) Tune(ctx context.Context, s spec.Spec, g Goal) (Tuning, error) {
	exact, err := d.Exact(s)
	if err != nil {
		return Tuning{}, err
	}
	var t Tuning
	for _, r := range d.rivalsOf(s, g) {
		g.Progress("sizing %s", r.name)
		c := Candidate{Method: r.name, rival: r, sizes: r.sizes(cmp.Or(g.MaxOutput, largestOutput))}
		switch {
		case ctx.Err() != nil:
			return t, ctx.Err()
		case c.sizes == nil:
			continue
		case g.Error > 0:
			c.smallest(g.Error, d.predict)
		case g.Nanoseconds > 0:
			c.resize(1024)
		default:
			c.resize(math.MaxInt)
		}
		t.Candidates = append(t.Candidates, c)
		round := 1 << bits.Len(uint(c.size))
		mayBeFaster := sketch.Method(c.Spec.Method).Definition().PowersOfTwo && 3*round < 4*c.size
		if g.Error > 0 && c.Meets && mayBeFaster && round <= slices.Max(c.sizes) {
			c.resize(round)
			d.predict(&c)
			t.Candidates = append(t.Candidates, c)
		}
	}
	if t.Candidates == nil {
		return t, errors.New("no method has a sketch of this kernel within -max-output: allow more")
	}
	if g.Error == 0 {
		err = d.fillBudget(ctx, t.Candidates, g)
	} else {
		err = d.timeAll(ctx, t.Candidates, g)
	}
	if err != nil {
		return t, err
	}

	for i := range t.Candidates {
		c := &t.Candidates[i]
		c.Meets = c.Meets && (g.Nanoseconds == 0 || c.Time <= g.Nanoseconds)
	}
	t.Candidates = slices.DeleteFunc(t.Candidates, func(c Candidate) bool { return !(c.Predicted <= math.MaxFloat64) })
	slices.SortStableFunc(t.Candidates, func(a, b Candidate) int { return slices.Compare(a.rank(g), b.rank(g)) })
	if len(t.Candidates) == 0 {
		return t, errors.New("the variance is infinite on these rows: see the warnings of sketchgen explain")
	}
	best := &t.Candidates[0]
	if !best.Meets {
		advice := "allow a larger -error, -max-output or -ns"
		if best.rival.points != nil {
			advice += "; the landmarks come from half of the -sample, so a larger one may help too"
		}
		return t, fmt.Errorf("no sketch meets the goal; the nearest is %s with %d features and an error of %.3g: %s",
			best.Method, best.Output, best.Predicted, advice)
	}
	if best.rival.judged != nil { // A landmark would flatter the error.
		d = best.rival.judged
		if exact, err = d.Exact(s); err != nil {
			return t, err
		}
	}
	t.Warnings = d.warnings(best.Spec, exact, verify.Prediction{Error: best.Predicted})
	t.Measured, err = d.chooseSeed(ctx, best, exact, g)
	return t, err
}

func (c Candidate) rank(g Goal) []float64 {
	switch {
	case !c.Meets:
		return []float64{1, c.Predicted}
	case g.Error > 0:
		return []float64{0, c.Time}
	}
	return []float64{0, c.Predicted}
}

// resize takes the largest size that is at most the given one, or else the smallest.
func (c *Candidate) resize(size int) {
	i := sort.Search(len(c.sizes), func(i int) bool { return c.sizes[i] > size })
	c.size = c.sizes[max(0, i-1)]
	if c.Spec, _ = c.rival.at(c.size); c.rival.refine != nil {
		c.Spec = c.rival.refine(c.Spec, c.size)
	}
	c.Output = c.Spec.Output
}

func (d *Sample) predict(c *Candidate) {
	p := verify.PredictRows(c.Spec, cmp.Or(c.rival.judged, d).rows, searchPairs)
	c.Predicted, c.Simulated = p.Error, p.Simulated
}

// smallest finds the least size that is predicted to meet the target.
func (c *Candidate) smallest(target float64, predict func(*Candidate)) {
	c.resize(1024)
	predict(c)
	if !c.Simulated {
		i := sort.Search(len(c.sizes)-1, func(i int) bool {
			c.resize(c.sizes[i])
			predict(c)
			return c.Predicted <= formulaMargin*target
		})
		c.resize(c.sizes[i])
		predict(c)
		c.Meets = c.Predicted <= formulaMargin*target
		return
	}
	// Simulating is slow, so jump by the law that error falls as 1/√size.
	var met Candidate // The jumps can overshoot, as an expansion also changes its terms.
	for range 4 {
		excess := c.Predicted / (simulationMargin * target)
		wanted := float64(c.size) * excess * excess
		c.Meets = wanted <= float64(c.size)
		if c.Meets && wanted > 0.75*float64(c.size) || !(wanted <= float64(slices.Max(c.sizes))) {
			return
		}
		if c.Meets {
			met = *c
		}
		c.resize(int(1.15*wanted) + 2)
		predict(c)
	}
	c.Meets = c.Predicted <= simulationMargin*target
	if !c.Meets && met.Meets {
		*c = met
	}
}

// timeAll times the candidates that meet the goal so far.
func (d *Sample) timeAll(ctx context.Context, candidates []Candidate, g Goal) error {
	var finalists []*Candidate
	var specs []spec.Spec
	for i := range candidates {
		if c := &candidates[i]; c.Meets {
			finalists, specs = append(finalists, c), append(specs, c.Spec)
		}
	}
	if specs == nil {
		return nil
	}
	g.Progress("timing %d sketchers", len(specs))
	return runner.With(ctx, specs, runner.Options{}, func(p *runner.Process) (err error) {
		for i := 0; i < len(specs) && err == nil; i++ {
			_, finalists[i].Time, err = d.time(p, i)
		}
		return err
	})
}

// fillBudget gives each candidate the largest size that its time allows, as time
// is nearly in proportion to size.
func (d *Sample) fillBudget(ctx context.Context, candidates []Candidate, g Goal) error {
	within := make([]Candidate, len(candidates))
	for round := 0; round == 0 || round < 4 && g.Nanoseconds > 0; round++ {
		for i := range candidates {
			c := &candidates[i]
			c.Meets = true
			if round > 0 {
				c.resize(int(min(float64(c.size)*(1.05-0.07*float64(round))*g.Nanoseconds/c.Time, math.MaxInt32)))
			}
		}
		if err := d.timeAll(ctx, candidates, g); err != nil {
			return err
		}
		for i, c := range candidates {
			if c.Time <= g.Nanoseconds && c.Output > within[i].Output {
				within[i] = c
			}
		}
	}
	for i := range candidates {
		if within[i].Output > 0 {
			candidates[i] = within[i]
		}
		g.Progress("predicting %s", candidates[i].Method)
		d.predict(&candidates[i])
	}
	return ctx.Err()
}

// chooseSeed keeps the best of a few seeds. The luck of a seed lies in its tables,
// so it carries over to rows that it was not chosen on.
func (d *Sample) chooseSeed(ctx context.Context, c *Candidate, exact *mat.SymDense, g Goal) (least float64, err error) {
	seeds, first := 6, c.Spec.Seed
	if g.KeepSeed || c.Spec.Tail == spec.Sample || c.Spec.Landmarks != "" {
		seeds = 1
	}
	few := *d // Fewer rows for many features keep this to seconds.
	n := min(len(d.rows), max(100, int(math.Sqrt(1e9/float64(c.Output)))))
	few.Data, few.rows = nil, nil
	for i := range n {
		few.Data, few.rows = append(few.Data, d.Data[i*len(d.rows)/n]), append(few.rows, d.rows[i*len(d.rows)/n])
	}
	if n < len(d.rows) {
		exact, err = few.Exact(c.Spec)
		if err != nil {
			return 0, err
		}
	}
	least = math.Inf(1)
	err = runner.With(ctx, []spec.Spec{c.Spec}, runner.Options{}, func(p *runner.Process) error {
		compare, err := few.comparer(p, 0, exact)
		if err != nil {
			return err
		}
		for seed := range uint64(seeds) {
			g.Progress("measuring seed %d", first+seed)
			miss, err := compare.miss(first + seed)
			if err != nil {
				return err
			}
			if e := mat.Norm(miss, 2) / mat.Norm(exact, 2); e < least {
				least, c.Spec.Seed = e, first+seed
			}
		}
		return nil
	})
	return least, err
}
