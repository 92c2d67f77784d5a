package lower

import (
	"cmp"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A matrix is the weights of one factor, or of several that take the same input.
type matrix struct {
	x           input
	one         bool // the last column is that of a constant
	count       int  // of factors
	scale, last float64

	weights  plan.Ref
	panelGap int
	sums     plan.Ref // what Tabulate makes of x
	bytes    inBytes  // in place of weights, if the products are by bytes
}

func (m matrix) live() int { return signal{len: m.x.len, one: m.one}.live() }

// products builds dst = f(W₀x ⊙ W₁x ⊙ …). The weights lie in panels: a panel has the rows
// that two vectors of sums take, so that they are loaded in the order of their use.
type products struct {
	*builder
	dst      vector
	then     stage.Function // f, if it has a Kind
	matrices []matrix
	wholeRow bool // the inputs and dst are those of the row, and no other step touches them
	bits     int  // inputs that a look-up takes, or 0 for weights that are floats
	bytes    bool // instead of either, the weights are signs in bytes
}

const (
	// longestRun is how many inputs one call sums. It bounds the call's time, and its rounding.
	longestRun = 1024
	// projectBlock is how many non-zeros one call takes.
	projectBlock = 8
)

func (p *products) perStep() int {
	switch {
	case p.bits == 0:
		return 1
	case p.Halves: // An index has a bit more, and is in each half of a word.
		return 32 / (p.bits + 1) * p.bits
	}
	return 8 * p.Float.Size() / p.bits * p.bits
}

// perPanel returns how many numbers of dst a panel makes.
func (p *products) perPanel() int { return 2 * p.Lanes / twice(1, p.dst.complex) }

func (p *products) panels() int { return ceilDiv(p.dst.len, p.perPanel()) }

// addMatrix reserves the weights of m, and has the constructor draw those of each of its factors.
func (p *products) addMatrix(m matrix, rows func(factor plan.Index) helper.Rows) {
	if p.bytes {
		p.addBytes(m, rows)
		return
	}
	m.panelGap = ceilDiv(m.live(), p.perStep()) * 2 * p.Lanes
	size, parts := p.panels()*m.panelGap, twice(1, p.dst.complex)
	if p.bits > 0 {
		m.weights = p.Table(p.Unsigned(), "bits", "the signs of the weights, in panels", m.count*size)
	} else {
		m.weights = p.Table(p.Float, "weights", "the weights in panels, with all scales folded in", m.count*size)
	}
	p.Loop(m.count, func(f plan.Index) {
		at := m.weights.Add(f.Times(size))
		if p.bits > 0 {
			p.Fill(helper.PutBits(at, p.dst.len, parts, p.Lanes, p.perStep(), rows(f)))
		} else {
			p.Fill(helper.PutMatrix(at, p.dst.len, parts, p.Lanes, m.scale, m.last, rows(f)))
		}
		if p.bits > 0 && p.Halves {
			p.Fill(helper.SpreadBits(at.First(size)))
		}
	})
	p.matrices = append(p.matrices, m)
}

// build appends the programs for one row, for a sparse row and for a batch.
func (p *products) build() {
	if p.wholeRow {
		p.PoolStored()
	}
	if p.bytes {
		p.Only(plan.Row, p.singleByBytes)
		p.Only(plan.SparseRow, p.sparseByBytes)
		return
	}
	p.Only(plan.Row, p.single)
	p.Only(plan.SparseRow, p.sparse)
	if p.wholeRow && p.bits == 0 {
		p.batch()
	}
}

func (p *products) stage(rows, panels int) stage.Project {
	return stage.Project{Tile: stage.Tile{Rows: rows, Panels: panels, Lanes: p.Lanes}, Complex: p.dst.complex}
}

type projectArgs = stage.ProjectArgs[plan.Ref]

func (p *products) project(s stage.Project, args projectArgs) { p.Call(s, args.For(s)...) }

// eachGroup covers the panels from start with calls of up to size panels, and
// gives the count of numbers in each.
func (p *products) eachGroup(start plan.Index, numbers, size int, body func(panel plan.Index, panels, count int)) {
	per := p.perPanel()
	p.Loop(numbers/(size*per), func(i plan.Index) { body(start.Add(i.Times(size)), size, size*per) })
	if rest := numbers % (size * per); rest > 0 {
		body(start.Plus((numbers-rest)/per), ceilDiv(rest, per), rest)
	}
}

// eachFactor is eachFactorOf, with a matrix whose weights start at the factor.
func (p *products) eachFactor(body func(m matrix, first, last bool)) {
	p.eachFactorOf(func(k int, f plan.Index, first, last bool) {
		m := p.matrices[k]
		m.weights = m.weights.Add(f.Times(p.panels() * m.panelGap))
		body(m, first, last)
	})
}

// eachFactorOf visits each factor f of each matrix k, the first and the last of all by themselves.
func (p *products) eachFactorOf(body func(k int, f plan.Index, first, last bool)) {
	for k, m := range p.matrices {
		factor := func(f plan.Index, first, last bool) {
			body(k, f, first && k == 0, last && k == len(p.matrices)-1)
		}
		factor(plan.At(0), true, m.count == 1)
		if m.count > 1 {
			p.Loop(m.count-2, func(f plan.Index) { factor(f.Plus(1), false, false) })
			factor(plan.At(m.count-1), false, true)
		}
	}
}

func (p *products) sofar(size int) plan.Ref {
	return p.scratch("sofar", "the product of the factors so far", size)
}

// finish gives s the epilogue of a factor. The last one writes count numbers to
// dst, and the others keep the product so far.
func (p *products) finish(s stage.Project, args projectArgs, first, last bool, count int, dst plan.Ref) {
	s.Earlier, args.Dst = !first, args.Earlier
	if last {
		s.Output, args.Dst = stage.Output{Count: count, PartGap: cmp.Or(p.then.Gap, p.dst.gap), Then: p.then}, dst
		if s.Rows > 1 {
			s.Output.RowGap = p.Output.Len
		}
		if p.then.Kind != 0 {
			s.Output.Then.Len, s.Output.Then.Lanes = count, p.Lanes
			args.Tile = p.scratch("tile", "the sums of one call", s.Rows*s.Width())
		}
	}
	p.project(s, args)
}

// tile multiplies all factors for the rows and panels of s. x and dst move by row, as rows says.
func (p *products) tile(s stage.Project, rows stage.FloatSums, panel plan.Index, count int, x func(matrix) plan.Ref, dst vector, ahead func(matrix) plan.Ref) {
	size := s.Rows * s.Width()
	p.eachFactor(func(m matrix, first, last bool) {
		s := s
		var args projectArgs
		if !first || !last {
			args.Earlier = p.sofar(size)
		}
		if rows.Ahead > 0 {
			args.Ahead = ahead(m)
		}
		steps := longestRun / p.perStep()
		inputs, run := m.x.len, steps*p.perStep()
		if p.bits > 0 { // The constant is in the sums.
			inputs = m.live()
		}
		// take sets s and args to n inputs from the start of run i, and perhaps the constant.
		take := func(i plan.Index, n int, one bool) {
			args.Matrix = m.weights.Add(panel.Times(m.panelGap)).Add(i.Times(steps * 2 * p.Lanes))
			if p.bits > 0 {
				args.X = m.sums.Add(i.Times(run / p.bits * p.Choices))
				s.Sums = stage.BitSums{Len: n, Bits: p.bits, PerStep: p.perStep(), PanelGap: m.panelGap, Word: p.Unsigned(), Halves: p.Halves}
				return
			}
			rows.Len, rows.One, rows.PanelGap = n, one, m.panelGap
			args.X, s.Sums = x(m).Add(i.Times(run)), rows
		}
		early := (inputs - 1) / run
		if early > 0 {
			args.Partial = p.scratch("partial", "the sums of earlier runs of inputs", size)
			args.Dst = args.Partial
			take(plan.At(0), run, false)
			p.project(s, args)
			s.Resume = true
			p.Loop(early-1, func(i plan.Index) {
				take(i.Plus(1), run, false)
				p.project(s, args)
			})
		}
		take(plan.At(early), inputs-early*run, m.one)
		p.finish(s, args, first, last, count, dst.from(panel.Times(p.perPanel())))
	})
}
