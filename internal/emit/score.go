package emit

import "github.com/sketchgen/sketchgen/internal/plan"

// scorer is a machine that turns each store to dst into a multiply-add with the
// weights there. So every stage can be scored, and none knows of it.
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
	inner.sums = []Value{e.Zero(), e.Zero()}
	err := Stage(inner, e.Target, s.Stage)
	if sum := e.Add(inner.sums[0], inner.sums[1]); s.Alone {
		e.storeFirst(1, e.lanesTotal(sum), "sums", 0)
	} else {
		e.store(e.Add(sum, e.at("sums", 0)), "sums", 0)
	}
	return err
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
