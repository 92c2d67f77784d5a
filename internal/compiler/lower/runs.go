package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// runProducts builds the products of one polynomial, whose factors take runs of a shared transform.
type runProducts struct {
	*sharedTransform
	sketch.Deal
	product       stage.RunProduct // but for its length and its lead
	dst           vector
	hands, weight plan.Ref
	most          int // runs of products in a call
}

// runSamples bounds the work of one call, even if every run misses the cache.
const runSamples = 1 << 15

// products sets dst to the features of a polynomial, times the weight if there is one.
func (t *sharedTransform) products(dst vector, shape sketch.Shape, degree int, weight plan.Ref) {
	r := runProducts{sharedTransform: t, Deal: t.Deal(shape), dst: dst, weight: weight, most: min(productChunk, runSamples/degree) / stage.Run}
	r.product = stage.RunProduct{
		Complex: dst.complex, DstGap: dst.gap, Factors: degree - 1, Weighted: weight.Array != nil,
		Size: t.size(), Permute: t.permute, Index: indexType(t.size()), Order: t.Unsigned(),
	}
	if degree > 1 {
		r.hands = t.Table(r.product.Index, "hands", "where each run of features finds its later factors", r.Runs()*r.runGap())
		t.Loop(degree-1, func(f plan.Index) { r.draw(r.hands.Add(f.Times(r.product.HandGap())), r.runGap(), r.Runs(), f.Plus(1)) })
	}
	if r.Rounds > 0 {
		r.wholeRounds()
	}
	if r.Rest > 0 {
		r.rest()
	}
}

// runGap returns the indices that the later factors have for one run of products.
func (r runProducts) runGap() int { return r.product.Factors * r.product.HandGap() }

// wholeRounds appends the products in which each hand of factor 0 leads several runs.
func (r runProducts) wholeRounds() {
	leads := r.Table(r.product.Index, "leads", "where the runs of the whole rounds find their first factor", r.runs())
	r.Fill(helper.PutLeads(leads, r.pitch(), r.stream("lead/runs").Shuffled(r.runs(), r.runs())))
	r.Chunks(r.Hands, max(1, r.most/r.Rounds), func(lead plan.Index, count int) {
		r.Chunks(r.Rounds, r.most, func(round plan.Index, repeats int) {
			r.call(lead.Times(r.Rounds).Add(round), count*repeats*stage.Run, leads.Add(lead.Times(r.Hand)), repeats)
		})
	})
}

// rest appends the products after those, in which factor 0 is like any other.
func (r runProducts) rest() {
	runs, gap := r.Runs()-r.Led(), r.product.HandGap()
	leads := r.Table(r.product.Index, "lastLeads", "where the runs after the whole rounds find their first factor", runs*gap)
	r.draw(leads, gap, runs, plan.At(0))
	call := func(run plan.Index, n int) { r.call(run.Plus(r.Led()), n, leads.Add(run.Times(gap)), 0) }
	chunk := r.most * stage.Run
	r.Loop(r.Rest/chunk, func(i plan.Index) { call(i.Times(r.most), chunk) })
	if n := r.Rest % chunk; n > 0 {
		call(plan.At(r.Rest/chunk*r.most), n)
	}
}

// call appends n products, from the start of a run on.
func (r runProducts) call(run plan.Index, n int, leads plan.Ref, repeats int) {
	p := r.product
	p.Len, p.Repeats = n, repeats
	args := []plan.Ref{r.dst.from(run.Times(stage.Run)), r.spectrum, leads}
	if p.Factors > 0 {
		args = append(args, r.hands.Add(run.Times(r.runGap())))
	}
	if p.HasOrders() {
		args = append(args, r.orders)
	}
	if p.Weighted {
		args = append(args, r.weight)
	}
	r.Call(p, args...)
}

// draw has the constructor draw so many hands of a factor with their turns, and store them gap apart.
func (r runProducts) draw(dst plan.Ref, gap, hands int, factor plan.Index) {
	runs := r.stream("factor/%d/runs", factor).Dealt(hands*r.Hand, r.runs())
	turns := r.stream("factor/%d/turns", factor).Uniform(hands, stage.Run)
	if r.permute {
		r.Fill(helper.PutPermutedHands(dst, gap, stage.Run, runs, turns))
	} else {
		r.Fill(helper.PutHands(dst, gap, r.pitch(), runs, turns))
	}
}
