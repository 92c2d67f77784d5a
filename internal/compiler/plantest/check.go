package plantest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Check runs every program of a sketch's plan on random rows, and returns all that disagree with the reference.
func Check(s sketch.Sketch, p *plan.Plan, seed uint64) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%v", fault)
		}
	}()
	if p.Float == machine.Float32 {
		return check[float32](s, p, seed)
	}
	return check[float64](s, p, seed)
}

// A checker holds the programs of one plan to the reference.
type checker[F support.Float] struct {
	*Sketcher[F]
	tree   sketch.Sketch
	p      *plan.Plan
	random *rand.Rand
	rows   [][]F
	want   []reference.Expectation // for each row
}

func check[F support.Float](s sketch.Sketch, p *plan.Plan, seed uint64) error {
	c := checker[F]{Sketcher: New[F](p, seed, s), tree: s, p: p, random: rand.New(rand.NewPCG(seed, 1))}
	// A second row meets what the first left in the scratch, and a block of this many ends with a tile that steps back.
	var wide [][]float64
	for range max(2, p.Tile+1) {
		row := c.normals(p.Input.Len, reference.TypicalNorm(s)/math.Sqrt(float64(p.Input.Len)))
		if h, folded := s.Head().(sketch.Folded); folded {
			for i, v := range reference.Near(h.Tree, c.random.IntN(h.Tree.Output), widen(row), 1) {
				row[i] = F(v)
			}
		}
		c.rows, wide = append(c.rows, row), append(wide, widen(row))
	}
	c.want = reference.Expect(s, seed, math.MaxInt32, nil, wide...)

	var errs []error
	for _, q := range p.Programs {
		if q.Sink == nil && q.Task == "" || q.Task == plan.FinishPool { // Other programs run it, or their checks do.
			continue
		}
		if err := c.program(q, s.Dims().Input); err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", q.Name, err))
		}
	}
	return errors.Join(errs...)
}

func (c checker[F]) program(q *plan.Program, lengths []int) error {
	out := c.p.Output.Len
	var errs []error
	if q.Source == plan.Block {
		dst := poison[F](c.p.Block * out)
		x := slices.Concat(c.rows...)
		c.Run(q, Source[F]{Rows: len(c.rows)}, dst, append(x, poison[F](c.p.Block*c.p.Input.Len-len(x))...))
		for row := range c.rows {
			errs = append(errs, c.compare(row, dst[row*out:][:out]))
		}
		return errors.Join(errs...)
	}
	for row, x := range c.rows[:2] {
		dst := poison[F](out)
		switch sink := q.Sink.(type) {
		case plan.Store, plan.Bypass:
			if q.Source == plan.SparseRow {
				c.Run(q, c.sparse(x, lengths), dst)
			} else {
				c.Run(q, Source[F]{}, dst, x)
			}
			errs = append(errs, c.compare(row, dst))
		case plan.Score:
			errs = append(errs, c.scores(q, sink.Targets, x))
		case plan.Pool:
			errs = append(errs, c.compare(row, c.pooled(q, x)))
		case plan.Tile:
			errs = append(errs, c.tile(q))
		case plan.Bits:
			errs = append(errs, c.bits(q, x))
		case nil:
			errs = append(errs, c.task(q, x))
		default:
			return fmt.Errorf("plantest has no check for the sink %T", sink)
		}
	}
	return errors.Join(errs...)
}

func (c checker[F]) compare(row int, got []F) error {
	want, square := c.want[row], 0.0
	for i, at := range want.Index {
		square += math.Pow(float64(got[at])-want.Value[i], 2)
	}
	if distance := math.Sqrt(square); !(distance <= want.Tolerance) {
		return fmt.Errorf("row %d is %g from the reference, above the limit of %g", row, distance, want.Tolerance)
	}
	return nil
}

// sparse returns the entries of x in a random order, scaled as the caller of a sparse program does.
func (c checker[F]) sparse(x []F, lengths []int) (s Source[F]) {
	x, start := slices.Clone(x), 0
	for _, n := range lengths {
		norm := reference.Norm(widen(x[start : start+n]))
		for i := start; c.p.Unit && i < start+n; i++ {
			x[i] = F(float64(x[i]) / norm)
		}
		start += n
	}
	for _, i := range c.random.Perm(len(x)) {
		s.Index, s.Value = append(s.Index, int32(i)), append(s.Value, x[i])
	}
	return s
}

// features returns those that the plan stores, which have their own check.
func (c checker[F]) features(x []F) []float64 {
	dst := poison[F](c.p.Output.Len)
	c.Run(c.p.Program(plan.Row, plan.Store{}), Source[F]{}, dst, x)
	return widen(dst)
}

// pooled returns half the sum of a row's features and themselves. Another row first spoils the scratch.
func (c checker[F]) pooled(q *plan.Program, x []F) []F {
	if c.p.PoolsFeatures() {
		z := poison[F](c.p.Output.Len)
		c.Run(c.p.Program(plan.Row, plan.Store{}), Source[F]{}, z, x)
		x = z
	}
	sums := make([]F, q.Params[0].Len)
	c.Run(q, Source[F]{}, sums, x)
	c.Run(q, Source[F]{}, sums, x)
	for i := range sums {
		sums[i] /= 2
	}
	finish, dst := c.p.ProgramOf(plan.FinishPool), poison[F](c.p.Output.Len)
	if finish == nil {
		return sums
	}
	c.features(c.normals(len(x), 1))
	c.Run(finish, Source[F]{}, dst, sums)
	return dst
}

func (c checker[F]) scores(q *plan.Program, targets int, x []F) error {
	z := c.features(x)
	weights, got := c.normals(targets*len(z), 1), poison[F](targets)
	c.Run(q, Source[F]{}, got, weights, x)
	roundoff := 0x1p-53
	if c.p.Float == machine.Float32 {
		roundoff = 0x1p-24
	}
	for t := range targets {
		w := widen(weights[t*len(z):][:len(z)])
		want, limit := reference.Dot(w, z), float64(len(z)+4)*roundoff*reference.Norm(w)*reference.Norm(z)
		if !(math.Abs(float64(got[t])-want) <= limit) {
			return fmt.Errorf("score %d is %g, but the features give %g", t, got[t], want)
		}
	}
	return nil
}

func (c checker[F]) folded(q *plan.Program, targets int, x []F) error {
	weights, got := c.normals(targets*c.p.Output.Len, 1), poison[F](targets)
	c.Run(q, Source[F]{}, got, weights, x)
	var model [][]float64
	for row := range slices.Chunk(weights, c.p.Output.Len) {
		model = append(model, append(widen(row), 0))
	}
	for t, want := range reference.FoldedScores(c.tree.Head().(sketch.Folded).Tree, model, widen(x)) {
		if !(math.Abs(float64(got[t])-want.Value) <= want.Slack) {
			return fmt.Errorf("score %d is %g, but the kernel's values give %g ± %g", t, got[t], want.Value, want.Slack)
		}
	}
	return nil
}

func (c checker[F]) tile(q *plan.Program) error {
	sums, z, tile := c.normals(plan.TileSide, 1), c.normals(plan.TileSide, 1), c.normals(plan.TileSide*plan.TileSide, 1)
	want := widen(sums)
	for k, v := range tile {
		want[k%plan.TileSide] += float64(v) * float64(z[k/plan.TileSide])
	}
	c.Run(q, Source[F]{}, sums, z, tile)
	if !floats.EqualApprox(widen(sums), want, 1e-4) {
		return fmt.Errorf("the sums are %g, want %g", sums, want)
	}
	return nil
}

func (c checker[F]) bits(q *plan.Program, x []F) error {
	z := c.features(x)
	got, want := slices.Repeat([]uint64{math.MaxUint64}, (len(z)+63)/64), make([]uint64, (len(z)+63)/64)
	c.Run(q, Source[F]{}, got, x)
	for i, feature := range z {
		if feature > 0 {
			want[i/64] |= 1 << (i % 64)
		}
	}
	if !slices.Equal(got, want) {
		return fmt.Errorf("the bits are %x, but the features give %x", got, want)
	}
	return nil
}

func (c checker[F]) normals(n int, scale float64) []F {
	x := make([]F, n)
	for i := range x {
		x[i] = F(scale * c.random.NormFloat64())
	}
	return x
}

// poison returns numbers that spoil any result that they get into.
func poison[F support.Float](n int) []F { return slices.Repeat([]F{F(math.NaN())}, n) }

func widen[F support.Float](x []F) []float64 {
	wide := make([]float64, len(x))
	for i, v := range x {
		wide[i] = float64(v)
	}
	return wide
}
