package emit

import "github.com/sketchgen/sketchgen/internal/plan"

// scorer is a machine that turns each store to dst into a multiply-add with the
// weights there. So any stage can be scored, and need not know of it.
type scorer struct {
	Machine
	plan.Scored
	sums []Value // in registers, for a single target
	turn int
}

// A weight is a place in dst.
type weight int

func (s *scorer) At(param string, i int) Value {
	if param == "dst" {
		return weight(i)
	}
	return s.Machine.At(param, i)
}

func (s *scorer) Store(n int, v, place Value) {
	i, ok := place.(weight)
	if !ok {
		s.Machine.Store(n, v, place)
		return
	}
	weights := func() Value { return s.Machine.At("dst", int(i)) }
	if n < s.Lanes { // The other lanes may hold NaN, which a weight of 0 would not remove.
		v, weights = s.First(n, v), func() Value { return s.Load(n, s.Machine.At("dst", int(i))) }
	}
	if s.Targets == 1 {
		s.turn++
		s.AddTo(s.sums[s.turn%len(s.sums)], v, weights())
		return
	}
	v = s.First(s.Lanes, v)
	s.Loop(s.Targets, Strides{"dst": s.Gap, "sums": s.Lanes}, func() {
		sum := s.Machine.At("sums", 0)
		s.Machine.Store(s.Lanes, s.AddTo(s.Load(s.Lanes, sum), v, weights()), sum)
	})
}

func (e emitter) scored(s plan.Scored) error {
	inner := &scorer{Machine: e.Machine, Scored: s}
	if s.Targets > 1 {
		return Stage(inner, e.Target, s.Stage)
	}
	var err error
	sum := e.Zero()
	if p, ok := s.Stage.(plan.Product); ok && e.hoistsLead(p) {
		e.scoredProduct(p, sum)
	} else {
		inner.sums = []Value{sum, e.Zero()}
		err = Stage(inner, e.Target, s.Stage)
		sum = e.Add(sum, inner.sums[1])
	}
	if s.Alone {
		e.storeFirst(1, e.lanesTotal(sum), "sums", 0)
	} else {
		e.store(e.Add(sum, e.at("sums", 0)), "sums", 0)
	}
	return err
}

// hoistsLead reports whether scoredProduct applies, and has the registers that it needs.
func (e emitter) hoistsLead(p plan.Product) bool {
	const working = 10
	return p.Repeats() > 1 && p.Factors > 0 && (!p.Permute || p.Factors*p.SpectrumGap()/e.Lanes+working <= e.Registers)
}

// scoredProduct takes a lead that repeats out of the sum. That saves as many loads
// and multiplications as the weights cost:
//
//	Σⱼ w̄[j] lead[j mod n] f[j] = Σᵢ lead[i] Σⱼ≡ᵢ w̄[j] f[j]
func (e emitter) scoredProduct(p plan.Product, sum Value) {
	const unroll = 4
	e.loop(p.Period/e.Lanes, each(e.Lanes, "dst", "rows", "lead"), func() {
		column := e.numberAt("dst", 0, p.DstGap).each(func(Value) Value { return e.Zero() })
		add := func() {
			f, w := e.sampled(p, number{}), e.numberAt("dst", 0, p.DstGap)
			re := e.Load(e.Lanes, w.re)
			if e.AddTo(column.re, f.re, re); p.Complex {
				e.AddTo(column.im, f.im, re)
				im := e.Load(e.Lanes, w.im)
				e.AddTo(column.re, f.im, im)
				e.SubTo(column.im, f.re, im)
			}
		}
		e.sweep(p.Repeats(), unroll, each(unroll*p.Period, "dst", "rows"), func(n int) {
			for k := range n {
				e.past(k, each(p.Period, "dst", "rows"), add)
			}
		})
		if e.AddTo(sum, column.re, e.at("lead", 0)); p.Complex {
			e.SubTo(sum, column.im, e.at("lead", p.LeadGap))
		}
	})
}

func (e emitter) total(t plan.Total) {
	e.loop(t.Targets, Strides{"dst": 1, "sums": e.Lanes}, func() { e.storeFirst(1, e.lanesTotal(e.load("sums", 0)), "dst", 0) })
}

// lanesTotal returns the sum of all lanes, in every lane.
func (e emitter) lanesTotal(v Value) Value {
	for h := e.Lanes / 2; h > 0; h /= 2 {
		v = e.Add(v, e.Swap(v, h))
	}
	return v
}
