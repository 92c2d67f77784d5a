package lower

import (
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// This file has the programs of products for one row, dense or sparse.

// single sketches one row. Several panels at once hide the latency of the sums.
func (p *products) single() {
	matrices := p.matrices
	p.matrices = slices.Clone(matrices)
	for k := range p.matrices {
		switch m := &p.matrices[k]; {
		case p.bits > 0:
			p.tabulate(m, k)
		case m.x.Array.Role == plan.Argument: // dst is written while x is still needed.
			p.Phase("Copy the input, which dst may overlap.")
			own := p.scratch("row", "a copy of the input", p.Input.Len).Plus(m.x.start)
			p.sum(m.x.len, own, m.x.Ref)
			m.x.Ref = own
		}
	}
	p.Phase("Multiply by the weights, a few panels of features at a time.")
	p.eachGroup(plan.At(0), p.dst.len, p.Registers/8, func(panel plan.Index, panels, count int) {
		p.tile(p.stage(1, panels), stage.FloatSums{}, panel, count, func(m matrix) plan.Ref { return m.x.Ref }, p.dst, nil)
	})
	p.matrices = matrices
}

// tabulate sums each few inputs with every choice of signs, so that a few bits of weights pick their sum.
func (p *products) tabulate(m *matrix, k int) {
	p.Phase("Sum each %d inputs with every choice of signs.", plan.At(p.bits))
	groups := ceilDiv(m.live(), p.bits)
	m.sums = p.scratch(fmt.Sprint("signed", k), "the signed sums of each few inputs", groups*p.Choices)
	t := stage.Tabulate{Len: longestRun * p.bits, Scale: m.scale, Bits: p.bits}
	early := (m.x.len - 1) / t.Len
	p.Loop(early, func(i plan.Index) { p.Call(t, m.sums.Add(i.Times(longestRun*p.Choices)), m.x.Add(i.Times(t.Len))) })
	at := early * t.Len
	t.Len, t.One, t.Last = m.x.len-at, m.one, m.last
	p.Call(t, m.sums.Plus(early*longestRun*p.Choices), m.x.Plus(at))
}

// sparse sketches a sparse row, with weights in panels.
func (p *products) sparse() {
	p.sparseBy(p.Registers/8, func(m matrix, f plan.Index, n int, scale float64, index plan.Ref) (stage.Sums, func(plan.Index) projectArgs) {
		bit := p.Buffer(p.Unsigned(), "bit", "where in a step their weights are", projectBlock)
		p.Do(helper.Locate(index.First(n), bit, p.perStep(), 2*p.Lanes))
		nonzeros := stage.SparseSums{Len: n, PanelGap: m.panelGap}
		if p.bits > 0 {
			nonzeros.Bits, nonzeros.Halves, nonzeros.Scale, nonzeros.Word = true, p.Halves, scale, p.Unsigned()
		}
		if nonzeros.Halves {
			p.Do(helper.SpreadPlaces(bit.First(n)))
		}
		weights := m.weights.Add(f.Times(p.panels() * m.panelGap))
		return nonzeros, func(panel plan.Index) projectArgs {
			return projectArgs{Matrix: weights.Add(panel.Times(m.panelGap)), Bit: bit}
		}
	})
}

// A sparseWeights prepares to multiply the n non-zeros at index by factor f of m. It returns
// the sums that do so, and their weights from a panel on.
type sparseWeights func(m matrix, f plan.Index, n int, scale float64, index plan.Ref) (stage.Sums, func(panel plan.Index) projectArgs)

// sparseBy adds up each factor over blocks of non-zeros, and then finishes it. A call takes a group of panels.
func (p *products) sparseBy(group int, block sparseWeights) {
	size := p.panels() * 2 * p.Lanes
	sums := p.scratch("sparseSums", "one factor, over the non-zeros so far", size)
	index := p.Buffer(machine.Uint32, "index", "the indices of a block of inputs", projectBlock)
	value := p.scratch("value", "their values", projectBlock)
	eachGroup := func(body func(s stage.Project, panel plan.Index, count int)) {
		p.eachGroup(plan.At(0), p.dst.len, group, func(panel plan.Index, panels, count int) {
			s := p.stage(1, panels)
			s.Resume = true
			body(s, panel, count)
		})
	}
	p.eachFactorOf(func(k int, f plan.Index, first, last bool) {
		m := p.matrices[k]
		accumulate := func(n int, scale float64) {
			nonzeros, weights := block(m, f, n, scale, index)
			eachGroup(func(s stage.Project, panel plan.Index, _ int) {
				args, at := weights(panel), sums.Add(panel.Times(2*p.Lanes))
				s.Sums, args.Dst, args.Partial, args.X, args.Index = nonzeros, at, at, value, index
				p.project(s, args)
			})
		}
		p.Phase("Add up a factor over the non-zeros.")
		p.sum(size, sums)
		blocks := plan.Nonzeros{Index: index.First(projectBlock), Value: value.First(projectBlock), Start: m.x.start, Len: m.x.len}
		p.Nonzeros(blocks, func() { accumulate(projectBlock, m.scale) })
		if m.one {
			p.Do(helper.PutEntry(index, value, m.x.len, 1))
			accumulate(1, m.last)
		}
		p.Phase("Finish the factor.")
		eachGroup(func(s stage.Project, panel plan.Index, count int) {
			at := panel.Times(2 * p.Lanes)
			args := projectArgs{Partial: sums.Add(at)}
			if !first || !last {
				args.Earlier = p.sofar(size).Add(at)
			}
			p.finish(s, args, first, last, count, p.dst.from(panel.Times(p.perPanel())))
		})
	})
}
