package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Run is how many neighbouring products of [RunProduct] take neighbouring entries.
const Run = 16

// RunProduct is the stage that multiplies runs of one real spectrum. For each run of products, a factor has a hand:
// where its real parts start in the spectrum, and its imaginary parts if it has any.
//
// A factor's runs are turned: each begins some way in, and wraps round. If [Permutes], a hand ends with where
// the order of that turn lies. Otherwise the spectrum has each run twice, so that a plain load can begin anywhere.
type RunProduct struct {
	Len     int
	Complex bool
	DstGap  int // from real to imaginary parts, or 0 if they alternate

	Factors int // after the first, which is the lead
	// Repeats, if not 0, is how many runs in a row share a hand of the lead. The lead is then not turned.
	Repeats  int
	Weighted bool // the lead is multiplied by a weight

	Size    int // floats in the spectrum: a power of two
	Permute bool
	Index   machine.Type
	Order   machine.Type // of the orders
}

// Permutes reports whether a target can turn a run in its registers. Its vectors are then so wide that
// a load which is not aligned would always span two cache lines.
func Permutes(t machine.Target) bool { return t.Choices >= Run }

// Name implements [Stage].
func (RunProduct) Name() string { return "RunProduct" }

func (p RunProduct) String() string {
	kind := "real"
	if p.Complex {
		kind = "complex"
	}
	return fmt.Sprintf("computes %s of %s, in runs of %d%s",
		plural(p.Len, kind+" product"), plural(1+p.Factors, "factor"), Run, when(p.Weighted, ", with a weight"))
}

// Formula implements [Stage].
func (p RunProduct) Formula() string {
	lead, entry := "r", "spectrum[h[0] + l]"
	if p.Repeats > 1 {
		lead = fmt.Sprintf("r/%d", p.Repeats)
	}
	if p.Complex {
		entry += " + i spectrum[h[1] + l]"
	}
	return lines(
		fmt.Sprintf("dst[%dr + l] = %sz(leads[%s])%s, for %[1]dr + l < %[5]d%s", Run, when(p.Weighted, "weight × "), lead,
			when(p.Factors > 0, " × Πₖ z(hands[r][k])"), p.Len, when(p.Factors > 0, fmt.Sprint(" and k < ", p.Factors))),
		"where z(h) = "+entry,
		when(p.HasOrders(), fmt.Sprintf("A hand of %s takes orders[h[%d] + l] in place of l.",
			when(p.Repeats == 0, "leads"+when(p.Factors > 0, " or "))+when(p.Factors > 0, "hands"), p.parts())),
		when(p.Complex, partsApart(param.Dst, p.DstGap)))
}

// Params implements [Stage].
func (p RunProduct) Params() []machine.Param {
	runs := ceilDiv(p.Len, Run)
	params := []machine.Param{
		param.Dst.Write(p.DstGap + twice(p.Len, p.zipped())),
		param.Spectrum.Read(p.Size + Run), // What follows it is never loaded, but spares Go a bounds check.
		param.Leads.Read(runs / max(1, p.Repeats) * p.LeadGap()).Of(p.Index),
	}
	if p.Factors > 0 {
		params = append(params, param.Hands.Read(runs*p.Factors*p.HandGap()).Of(p.Index))
	}
	if p.HasOrders() {
		params = append(params, param.Orders.Read(Run*Run).Of(p.Order))
	}
	if p.Weighted {
		params = append(params, param.Weight.Read(1))
	}
	return params
}

func (p RunProduct) parts() int   { return twice(1, p.Complex) }
func (p RunProduct) zipped() bool { return p.Complex && p.DstGap == 0 }

// HasOrders reports whether the stage takes the table of orders.
func (p RunProduct) HasOrders() bool { return p.Permute && (p.Factors > 0 || p.Repeats == 0) }

// HandGap returns the indices in a hand that is turned.
func (p RunProduct) HandGap() int { return withOne(p.parts(), p.Permute) }

// LeadGap returns the indices in a hand of the lead.
func (p RunProduct) LeadGap() int { return withOne(p.parts(), p.Permute && p.Repeats == 0) }

// A hand has the indices of one factor for one run. order is 0 unless the run is to be permuted.
type hand struct{ re, im, order machine.Index }

func (p RunProduct) emit(e emitter) {
	var weight machine.Vector
	if p.Weighted {
		weight = named(e, e.Broadcast(e.at(param.Weight, 0)), "weight")
	}
	advance := func(runs, leads int) strides {
		return e.ifDeclared(strides{
			param.Dst: twice(runs*Run, p.zipped()), param.Leads: leads * p.LeadGap(), param.Hands: runs * p.Factors * p.HandGap(),
		})
	}
	repeats := max(1, p.Repeats)
	e.sweep("lead", p.Len, repeats*Run, advance(repeats, 1), func(n int) {
		first := p.hand(e, param.Leads, 0, p.Repeats == 0, "lead")
		lead := func(at, n int) []number {
			z := p.entries(e, first, at, n, "lead")
			for v := 0; v < len(z) && p.Weighted; v++ {
				z[v] = e.hold(z[v].each(func(part machine.Operand) machine.Vector { return e.Mul(part, weight) }), "lead")
			}
			return z
		}
		if repeats > 1 && p.parts()*Run/e.Lanes <= e.Registers/4 { // The lead stays in registers.
			held := lead(0, Run)
			lead = func(at, n int) []number { return held[at/e.Lanes:][:n/e.Lanes] }
		}
		e.loop("run", repeats, advance(1, 0), func() { p.run(e, min(n, Run), lead) })
	})
}

// run emits the first n products of a run.
func (p RunProduct) run(e emitter, n int, lead func(at, n int) []number) {
	hands := func(k int) hand { return p.hand(e, param.Hands, k*p.HandGap(), true, fmt.Sprint("factor", k+1)) }
	if e.Lanes == 1 { // Go keeps all hands, and goes product by product.
		held := make([]hand, p.Factors)
		for k := range held {
			held[k] = hands(k)
		}
		e.loop("product", n, strides{param.Dst: twice(1, p.zipped()), param.Spectrum: 1}, func() {
			p.products(e, 0, 1, lead, func(k int) hand { return held[k] })
		})
		return
	}
	width := e.Lanes * e.Registers / 8 // products that are in registers at once
	for at := 0; at < n; at += width {
		p.products(e, at, min(width, n-at), lead, hands)
	}
}

// products emits n products of a run, from at on.
func (p RunProduct) products(e emitter, at, n int, lead func(at, n int) []number, hands func(k int) hand) {
	z := append([]number{}, lead(at, n)...)
	for k := range p.Factors {
		if e.Lanes > 1 { // In Go a factor is only a line or two.
			e.commentf("Factor %d.", k+1)
		}
		for v, f := range p.entries(e, hands(k), at, n, "f") {
			z[v] = e.hold(e.times(z[v], f), "z")
		}
	}
	e.storeProducts(n, z, at, p.DstGap)
}

// hand loads the hand at element i of a table.
func (p RunProduct) hand(e emitter, table param.Handle, i int, turned bool, name string) (h hand) {
	h.re = named(e, e.LoadIndex(e.at(table, i)), name, when(p.Complex, "Re"), "At")
	if p.Complex {
		h.im = named(e, e.LoadIndex(e.at(table, i+1)), name, "ImAt")
	}
	if p.Permute && turned {
		h.order = named(e, e.LoadIndex(e.at(table, i+p.parts())), "turn")
	}
	return h
}

// entries loads the vectors of a hand's runs that cover n products, from at on.
func (p RunProduct) entries(e emitter, h hand, at, n int, name string) []number {
	var orders []machine.Integers
	for j := at; j < at+n && h.order != 0; j += e.Lanes {
		orders = append(orders, named(e, e.LoadIntegers(e.indexed(param.Orders, j, h.order, 0)), "order"))
	}
	load := func(start machine.Index, at, n int) (vectors []machine.Vector) {
		for j := at; j < at+n; j += e.Lanes {
			vectors = append(vectors, e.Hold(e.indexed(param.Spectrum, j, start, p.Size)))
		}
		return vectors
	}
	part := func(start machine.Index) (vectors []machine.Vector) {
		if orders == nil {
			return load(start, at, n)
		}
		run := load(start, 0, Run)
		for _, order := range orders {
			vectors = append(vectors, e.Pick(run, order))
		}
		return vectors
	}
	z := make([]number, ceilDiv(n, e.Lanes))
	for v, re := range part(h.re) {
		z[v].re = re
	}
	if p.Complex {
		for v, im := range part(h.im) {
			z[v].im = im
		}
	}
	for v := range z {
		z[v] = e.hold(z[v], name)
	}
	return z
}
