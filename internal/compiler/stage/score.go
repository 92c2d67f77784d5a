package stage

import "github.com/sketchgen/sketchgen/internal/compiler/machine"

// Scored is a stage whose results never reach memory. Its parameter dst holds
// weights instead, in the same layout and for each of Targets, Gap apart. Where
// Stage would store a number, this multiplies it by its weights and adds those to sums.
type Scored struct {
	Stage
	Targets, Gap int
	// Alone says that this one call has all the features. sums is then the result
	// itself, and otherwise a vector for each target, to add to.
	Alone bool
	Lanes int
}

// Name implements [Stage].
func (s Scored) Name() string { return "Scored" + s.Stage.Name() }

func (s Scored) String() string {
	return s.Stage.String() + ", and weighs them for " + plural(s.Targets, "target")
}

// Params implements [Stage].
func (s Scored) Params() []machine.Param {
	params := s.Stage.Params()
	params[0].Len += (s.Targets - 1) * s.Gap
	params[0].Access = machine.Read
	if s.Alone {
		return append(params, machine.Param{Name: "sums", Len: 1, Access: machine.Write})
	}
	return append(params, machine.Param{Name: "sums", Len: s.Targets * s.Lanes, Access: machine.Update})
}

// Total is the stage that sets dst[t] to the sum of the lanes of vector t of sums.
type Total struct{ Targets, Lanes int }

// Name implements [Stage].
func (Total) Name() string { return "Total" }

func (t Total) String() string { return "adds up the lanes of " + plural(t.Targets, "sum") }

// Params implements [Stage].
func (t Total) Params() []machine.Param {
	return []machine.Param{{Name: "dst", Len: t.Targets, Access: machine.Write}, {Name: "sums", Len: t.Targets * t.Lanes}}
}

// scorer is a machine that turns each store to dst into a multiply-add with the
// weights there. So any stage can be scored, and need not know of it.
type scorer struct {
	machine.Machine
	Scored
	sums []machine.Value // in registers, for a single target
	turn int
}

// A weight is a place in dst.
type weight int

func (s *scorer) At(param string, i int) machine.Value {
	if param == "dst" {
		return weight(i)
	}
	return s.Machine.At(param, i)
}

func (s *scorer) Store(n int, v, place machine.Value) {
	i, ok := place.(weight)
	if !ok {
		s.Machine.Store(n, v, place)
		return
	}
	weights := func() machine.Value { return s.Machine.At("dst", int(i)) }
	if n < s.Lanes { // The other lanes may hold NaN, which a weight of 0 would not remove.
		v, weights = s.First(n, v), func() machine.Value { return s.Load(n, s.Machine.At("dst", int(i))) }
	}
	if s.Targets == 1 {
		s.turn++
		s.AddTo(s.sums[s.turn%len(s.sums)], v, weights())
		return
	}
	v = s.First(s.Lanes, v)
	s.Loop(s.Targets, machine.Strides{"dst": s.Gap, "sums": s.Lanes}, func() {
		sum := s.Machine.At("sums", 0)
		s.Machine.Store(s.Lanes, s.AddTo(s.Load(s.Lanes, sum), v, weights()), sum)
	})
}

func (e emitter) scored(s Scored) error {
	inner := &scorer{Machine: e.Machine, Scored: s}
	if s.Targets > 1 {
		return Emit(inner, e.Target, s.Stage)
	}
	var err error
	sum := e.Zero()
	if p, ok := s.Stage.(Product); ok && e.hoistsLead(p) {
		e.scoredProduct(p, sum)
	} else {
		inner.sums = []machine.Value{sum, e.Zero()}
		err = Emit(inner, e.Target, s.Stage)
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
func (e emitter) hoistsLead(p Product) bool {
	const working = 10
	return p.Repeats() > 1 && p.Factors > 0 && (!p.Permute || p.Factors*p.SpectrumGap()/e.Lanes+working <= e.Registers)
}

// scoredProduct takes a lead that repeats out of the sum. That saves as many loads
// and multiplications as the weights cost:
//
//	Σⱼ w̄[j] lead[j mod n] f[j] = Σᵢ lead[i] Σⱼ≡ᵢ w̄[j] f[j]
func (e emitter) scoredProduct(p Product, sum machine.Value) {
	const unroll = 4
	e.loop(p.Period/e.Lanes, each(e.Lanes, "dst", "rows", "lead"), func() {
		column := e.numberAt("dst", 0, p.DstGap).each(func(machine.Value) machine.Value { return e.Zero() })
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

func (e emitter) total(t Total) {
	e.loop(t.Targets, machine.Strides{"dst": 1, "sums": e.Lanes}, func() { e.storeFirst(1, e.lanesTotal(e.load("sums", 0)), "dst", 0) })
}

// lanesTotal returns the sum of all lanes, in every lane.
func (e emitter) lanesTotal(v machine.Value) machine.Value {
	for h := e.Lanes / 2; h > 0; h /= 2 {
		v = e.Add(v, e.Swap(v, h))
	}
	return v
}
