package lower

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// This file has products with signs for a target of one lane, where a byte of weights indexes a table.

const (
	// bytePanels is how many panels one call takes: a column for each bit of a byte.
	bytePanels = stage.ByteBits / 2
	// fewestByteColumns is how many columns must share a table of sums to repay its making.
	fewestByteColumns = 48
)

// inBytes is where a matrix has its signs, as support.PutBytes lays them out.
type inBytes struct {
	dense, sparse plan.Ref
	runs, steps   int // of dense; steps are those of one run
	sparseGap     int // from one panel of sparse to the next
}

// bytesPay reports whether so many factors of one input are faster with bytes than with floats.
func (p *products) bytesPay(factors int) bool {
	return p.Lanes == 1 && factors*twice(p.dst.len, p.dst.complex) >= fewestByteColumns
}

// addBytes is addMatrix for signs in bytes. The tables of a run take half of the first-level cache.
func (p *products) addBytes(m matrix, rows func(factor plan.Index) helper.Rows) {
	b, steps := &m.bytes, ceilDiv(m.live(), stage.ByteBits)
	b.runs = ceilDiv(steps, max(1, p.Floats(p.Level1/2)/stage.ByteValues))
	b.steps, b.sparseGap = ceilDiv(steps, b.runs), ceilDiv(m.live(), bytePanels)
	dense, sparse := b.runs*p.panels()*2*b.steps, roundUp(p.panels(), bytePanels)*b.sparseGap
	b.dense = p.Table(machine.Uint8, "bits", "the signs of the weights, eight inputs to a byte", m.count*dense)
	b.sparse = p.Table(machine.Uint8, "sparseBits", "the same, eight columns to a byte", m.count*sparse)
	p.Loop(m.count, func(f plan.Index) {
		p.Fill(helper.PutBytes(b.dense.Add(f.Times(dense)), b.sparse.Add(f.Times(sparse)),
			p.dst.len, twice(1, p.dst.complex), b.steps, bytePanels*b.sparseGap, rows(f)))
	})
	p.matrices = append(p.matrices, m)
}

// singleByBytes sketches one row. The tables of a long row would fit no cache, so all
// columns of all factors go through those of one run before the next is tabulated.
func (p *products) singleByBytes() {
	partials := make([]plan.Ref, len(p.matrices))
	for k := range p.matrices {
		partials[k] = p.earlyRuns(k)
	}
	p.Phase("Multiply by the weights, a few panels of features at a time.")
	p.eachGroup(plan.At(0), p.dst.len, bytePanels, func(panel plan.Index, panels, count int) {
		p.eachFactorOf(func(k int, f plan.Index, first, last bool) {
			m := p.matrices[k]
			early := m.bytes.runs - 1
			s, args := p.byteRun(m, f, plan.At(early), panel, panels, m.live()-early*m.bytes.steps*stage.ByteBits)
			if early > 0 {
				s.Resume, args.Partial = true, partials[k].Add(f.Times(2*p.panels())).Add(panel.Times(2))
			}
			if !first || !last {
				args.Earlier = p.sofar(s.Width())
			}
			p.finish(s, args, first, last, count, p.dst.from(panel.Times(p.perPanel())))
		})
	})
}

// earlyRuns returns the sums of each factor of matrix k over all runs but the last, and tabulates that.
func (p *products) earlyRuns(k int) (partial plan.Ref) {
	m := &p.matrices[k]
	early, run := m.bytes.runs-1, m.bytes.steps*stage.ByteBits
	m.sums = p.scratch(fmt.Sprint("signed", k), "the signed sums of each few inputs", m.bytes.steps*stage.ByteValues)
	if early > 0 {
		columns := 2 * p.panels()
		p.Phase("Add up each factor over runs of %d inputs, whose signed sums stay in the cache.", plan.At(run))
		partial = p.scratch(fmt.Sprint("partial", k), "the sums of earlier runs of inputs", m.count*columns)
		p.sum(m.count*columns, partial)
		p.Loop(early, func(i plan.Index) {
			p.Call(stage.TabulateBytes{Len: run, Scale: m.scale}, m.sums, m.x.Add(i.Times(run)))
			p.Loop(m.count, func(f plan.Index) {
				p.eachGroup(plan.At(0), p.dst.len, bytePanels, func(panel plan.Index, panels, _ int) {
					s, args := p.byteRun(*m, f, i, panel, panels, run)
					s.Resume, args.Partial = true, partial.Add(f.Times(columns)).Add(panel.Times(2))
					args.Dst = args.Partial
					p.project(s, args)
				})
			})
		})
	}
	p.Phase("Sum each %d inputs with every choice of signs.", plan.At(stage.ByteBits))
	t, args := stage.TabulateBytes{Len: m.x.len - early*run, One: m.one, Scale: m.scale, Last: m.last}, []plan.Ref{m.sums}
	if t.Len > 0 {
		args = append(args, m.x.Plus(early*run))
	}
	p.Call(t, args...)
	return partial
}

// byteRun returns the call that takes n inputs of a run through some panels of factor f.
func (p *products) byteRun(m matrix, f, run, panel plan.Index, panels, n int) (stage.Project, projectArgs) {
	s, gap := p.stage(1, panels), 2*m.bytes.steps
	s.Sums = stage.ByteSums{Len: n, PanelGap: gap}
	weights := m.bytes.dense.Add(f.Times(m.bytes.runs * p.panels() * gap)).Add(run.Times(p.panels() * gap))
	return s, projectArgs{X: m.sums, Matrix: weights.Add(panel.Times(gap))}
}

// sparseByBytes is sparse for signs in bytes.
func (p *products) sparseByBytes() {
	signs := p.Table(p.Float, "byteSigns", "each bit of each byte, as ±1", stage.ByteBits*stage.ByteValues)
	p.Fill(helper.PutByteSigns(signs))
	p.sparseBy(bytePanels, func(m matrix, f plan.Index, n int, scale float64, _ plan.Ref) (stage.Sums, func(plan.Index) projectArgs) {
		weights := m.bytes.sparse.Add(f.Times(roundUp(p.panels(), bytePanels) * m.bytes.sparseGap))
		return stage.SparseByteSums{Len: n, Inputs: m.live(), Scale: scale}, func(panel plan.Index) projectArgs {
			return projectArgs{Matrix: weights.Add(panel.Times(m.bytes.sparseGap)), Signs: signs}
		}
	})
}
