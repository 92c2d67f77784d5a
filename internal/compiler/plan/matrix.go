package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A matrix is the weights of one factor, or of several that take the same input.
type matrix struct {
	x           input
	one         bool // the last column is that of a constant
	count       int  // of factors
	scale, last float64

	weights  Ref
	panelGap int
	sums     Ref // what Tabulate makes of x
}

func (m matrix) live() int { return signal{len: m.x.len, one: m.one}.live() }

// products builds dst = f(W₀x ⊙ W₁x ⊙ …).
type products struct {
	*builder
	dst      vector
	then     stage.Function // f, if it has a Kind
	matrices []matrix
	bits     int // inputs that a look-up takes, or 0 for weights that are floats
}

const (
	// longestRun is how many inputs one call sums. It bounds the call's time, and its rounding.
	longestRun = 1024
	// projectBlock is how many non-zeros one call takes.
	projectBlock = 8
	// weightsInCache is the bytes of weights that a batch goes through at a time,
	// and rowsInCache those of its rows. Both stay in the second-level cache.
	weightsInCache, rowsInCache = 256 << 10, 448 << 10
)

func (p *products) perStep() int {
	if p.bits == 0 {
		return 1
	}
	return 8 * p.Float.Size() / p.bits * p.bits
}

// perPanel returns how many numbers of dst a panel makes.
func (p *products) perPanel() int { return 2 * p.Lanes / twice(1, p.dst.complex) }

func (p *products) panels() int { return ceilDiv(p.dst.len, p.perPanel()) }

// addMatrix reserves the weights of m, and has the constructor draw those of each of its factors.
func (p *products) addMatrix(m matrix, rows func(factor Index) any) {
	m.panelGap = ceilDiv(m.live(), p.perStep()) * 2 * p.Lanes
	size, parts := p.panels()*m.panelGap, twice(1, p.dst.complex)
	if p.bits > 0 {
		m.weights = p.table("bits", "the signs of the weights, in panels", p.Unsigned(), m.count*size)
	} else {
		m.weights = p.table("weights", "the weights in panels, with all scales folded in", p.Float, m.count*size)
	}
	p.loop(m.count, func(f Index) {
		if at := m.weights.add(f.times(size)); p.bits > 0 {
			p.fill("PutBits", at, p.dst.len, parts, p.Lanes, p.perStep(), rows(f))
		} else {
			p.fill("PutMatrix", at, p.dst.len, parts, p.Lanes, m.scale, m.last, rows(f))
		}
	})
	p.matrices = append(p.matrices, m)
}

// build appends the programs for one row, for a sparse row and for a batch.
func (p *products) build() {
	p.only(&p.Dense, p.single)
	p.only(&p.Sparse, p.sparse)
	if p.Tile > 0 {
		p.redirect(&p.Batch, p.batch)
	}
}

func (p *products) stage(rows, panels int) stage.Project {
	return stage.Project{Tile: stage.Tile{Rows: rows, Panels: panels, Lanes: p.Lanes}, Complex: p.dst.complex}
}

type projectArgs = stage.ProjectArgs[Ref]

func (p *products) project(s stage.Project, args projectArgs) { p.call(s, args.For(s)...) }

// eachGroup covers the panels from start with calls of up to size panels, and
// gives the count of numbers in each.
func (p *products) eachGroup(start Index, numbers, size int, body func(panel Index, panels, count int)) {
	per := p.perPanel()
	p.loop(numbers/(size*per), func(i Index) { body(start.add(i.times(size)), size, size*per) })
	if rest := numbers % (size * per); rest > 0 {
		body(start.plus((numbers-rest)/per), ceilDiv(rest, per), rest)
	}
}

// eachFactor visits the factors, the first and the last of all by themselves.
func (p *products) eachFactor(body func(m matrix, first, last bool)) {
	for k, m := range p.matrices {
		factor := func(f Index, first, last bool) {
			m := m
			m.weights = m.weights.add(f.times(p.panels() * m.panelGap))
			body(m, first && k == 0, last && k == len(p.matrices)-1)
		}
		factor(constant(0), true, m.count == 1)
		if m.count > 1 {
			p.loop(m.count-2, func(f Index) { factor(f.plus(1), false, false) })
			factor(constant(m.count-1), false, true)
		}
	}
}

// finish gives s the epilogue of a factor. The last one writes count numbers to
// dst, and the others keep the product in the tile lead.
func (p *products) finish(s stage.Project, args projectArgs, first, last bool, count int, dst Ref) {
	s.Lead, args.Dst = !first, args.Lead
	if last {
		s.Output, args.Dst = stage.Output{Count: count, PartGap: cmp.Or(p.then.Gap, p.dst.gap), Then: p.then}, dst
		if s.Rows > 1 {
			s.Output.RowGap = p.Output.Len
		}
		if p.then.Kind != 0 {
			s.Output.Then.Len, s.Output.Then.Lanes = count, p.Lanes
			args.Src = p.scratch("tile", "the sums of one call", s.Rows*s.Width())
		}
	}
	p.project(s, args)
}

// tile multiplies all factors for the rows and panels of s. x and dst move by row, as rows says.
func (p *products) tile(s stage.Project, rows stage.FloatSums, panel Index, count int, x func(matrix) Ref, dst vector, ahead func(matrix) Ref) {
	size := s.Rows * s.Width()
	p.eachFactor(func(m matrix, first, last bool) {
		s := s
		var args projectArgs
		if !first || !last {
			args.Lead = p.scratch("lead", "the product of the factors so far", size)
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
		take := func(i Index, n int, one bool) {
			args.Weights = m.weights.add(panel.times(m.panelGap)).add(i.times(steps * 2 * p.Lanes))
			if p.bits > 0 {
				args.X = m.sums.add(i.times(run / p.bits * p.Choices))
				s.Sums = stage.BitSums{Len: n, Bits: p.bits, PerStep: p.perStep(), PanelGap: m.panelGap, Word: p.Unsigned()}
				return
			}
			rows.Len, rows.One, rows.PanelGap = n, one, m.panelGap
			args.X, s.Sums = x(m).add(i.times(run)), rows
		}
		early := (inputs - 1) / run
		if early > 0 {
			args.Partial = p.scratch("partial", "the sums of earlier runs of inputs", size)
			args.Dst = args.Partial
			take(constant(0), run, false)
			p.project(s, args)
			s.Resume = true
			p.loop(early-1, func(i Index) {
				take(i.plus(1), run, false)
				p.project(s, args)
			})
		}
		take(constant(early), inputs-early*run, m.one)
		p.finish(s, args, first, last, count, dst.from(panel.times(p.perPanel())))
	})
}

// single sketches one row. Several panels at once hide the latency of the sums.
func (p *products) single() {
	matrices := p.matrices
	p.matrices = slices.Clone(matrices)
	for k := range p.matrices {
		switch m := &p.matrices[k]; {
		case p.bits > 0:
			p.tabulate(m, k)
		case m.x.Array.Role == Argument: // dst may overlap x, and is written while x is still needed.
			own := p.scratch("row", "a copy of the input", p.Input.Len).plus(m.x.start)
			p.sum(m.x.len, own, m.x.Ref)
			m.x.Ref = own
		}
	}
	p.eachGroup(constant(0), p.dst.len, p.Registers/8, func(panel Index, panels, count int) {
		p.tile(p.stage(1, panels), stage.FloatSums{}, panel, count, func(m matrix) Ref { return m.x.Ref }, p.dst, nil)
	})
	p.matrices = matrices
}

func (p *products) tabulate(m *matrix, k int) {
	groups := ceilDiv(m.live(), p.bits)
	m.sums = p.scratch(fmt.Sprint("signed", k), "the signed sums of each few inputs", groups*p.Choices)
	t := stage.Tabulate{Len: longestRun * p.bits, Scale: m.scale, Bits: p.bits}
	early := (m.x.len - 1) / t.Len
	p.loop(early, func(i Index) { p.call(t, m.sums.add(i.times(longestRun*p.Choices)), m.x.add(i.times(t.Len))) })
	at := early * t.Len
	t.Len, t.One, t.Last = m.x.len-at, m.one, m.last
	p.call(t, m.sums.plus(early*longestRun*p.Choices), m.x.plus(at))
}

// sparse adds up each factor over blocks of non-zeros, and then finishes it.
func (p *products) sparse() {
	size := p.panels() * 2 * p.Lanes
	sums := p.scratch("sparseSums", "one factor, over the non-zeros so far", size)
	index := p.scratchOf(machine.Uint32, "index", "the indices of a block of inputs", projectBlock)
	value := p.scratch("value", "their values", projectBlock)
	bit := p.scratchOf(p.Unsigned(), "bit", "where in a step their weights are", projectBlock)
	eachGroup := func(body func(s stage.Project, panel Index, count int)) {
		p.eachGroup(constant(0), p.dst.len, p.Registers/8, func(panel Index, panels, count int) {
			s := p.stage(1, panels)
			s.Resume = true
			body(s, panel, count)
		})
	}
	p.eachFactor(func(m matrix, first, last bool) {
		accumulate := func(n int, scale float64) {
			p.add(Helper{"Locate", []any{Span{index, n}, bit, p.perStep(), 2 * p.Lanes}})
			eachGroup(func(s stage.Project, panel Index, _ int) {
				nonzeros := stage.SparseSums{Len: n, PanelGap: m.panelGap}
				if p.bits > 0 {
					nonzeros.Bits, nonzeros.Scale, nonzeros.Word = true, scale, p.Unsigned()
				}
				s.Sums = nonzeros
				at := sums.add(panel.times(2 * p.Lanes))
				p.project(s, projectArgs{Dst: at, Partial: at, X: value, Index: index, Bit: bit, Weights: m.weights.add(panel.times(m.panelGap))})
			})
		}
		p.sum(size, sums)
		p.nonzeros(Nonzeros{Index: Span{index, projectBlock}, Value: Span{value, projectBlock}}, m.x, func() { accumulate(projectBlock, m.scale) })
		if m.one {
			p.add(Helper{"PutEntry", []any{index, value, m.x.len, 1}})
			accumulate(1, m.last)
		}
		eachGroup(func(s stage.Project, panel Index, count int) {
			at := panel.times(2 * p.Lanes)
			args := projectArgs{Partial: sums.add(at)}
			if !first || !last {
				args.Lead = p.scratch("lead", "the product of the factors so far", size).add(at)
			}
			p.finish(s, args, first, last, count, p.dst.from(panel.times(p.perPanel())))
		})
	})
}
