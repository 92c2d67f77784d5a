package stage_test

import (
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/interpret"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A saboteur is a machine that gets one operation wrong.
type saboteur struct {
	machine.Machine
	operation string
	skip      int // so many of its uses are left alone
	uses      int
}

var sabotaged = []string{
	"Loop", "Store", "StoreRuns", "Stream", "Broadcast", "Gather", "Accumulate", "Add", "Sub", "Mul", "Butterfly",
	"AddTo", "MulAddTo", "MulSubTo", "HornerTo", "Abs", "Ldexp", "StorePositive", "Swap", "Duplicate", "Zip",
	"Shuffle", "ShiftRight", "MulWords", "StoreSigned",
}

// strikes counts a use of an operation, and reports whether it is the one to get wrong.
func (s *saboteur) strikes(operation string) bool {
	if operation != s.operation {
		return false
	}
	s.uses++
	return s.uses == s.skip+1
}

func (s *saboteur) Loop(l *machine.Loop, body func()) {
	if l.Count > 2 && s.strikes("Loop") {
		l.Count--
	}
	s.Machine.Loop(l, body)
}

func (s *saboteur) Store(n int, v machine.Operand, to machine.Place) {
	if !s.strikes("Store") {
		s.Machine.Store(n, v, to)
	}
}

func (s *saboteur) StoreRuns(run int, v machine.Operand, to func(int) machine.Place) {
	s.Machine.StoreRuns(run, v, pick(s.strikes("StoreRuns"), func(int) machine.Place { return to(0) }, to))
}

func (s *saboteur) Stream(v machine.Operand, to machine.Place) {
	if !s.strikes("Stream") {
		s.Machine.Stream(v, to)
	}
}

func (s *saboteur) Broadcast(from machine.Place) machine.Vector {
	return s.Machine.Broadcast(from.Plus(pick(s.strikes("Broadcast"), 1, 0)))
}

func (s *saboteur) Gather(from func(int) machine.Place) machine.Vector {
	return s.Machine.Gather(pick(s.strikes("Gather"), func(int) machine.Place { return from(0) }, from))
}

func (s *saboteur) Accumulate(sum machine.Place, factors ...machine.Place) {
	if !s.strikes("Accumulate") {
		s.Machine.Accumulate(sum, factors...)
	}
}

func (s *saboteur) Add(a, b machine.Operand) machine.Vector {
	return pick(s.strikes("Add"), s.Machine.Sub, s.Machine.Add)(a, b)
}

func (s *saboteur) Sub(a, b machine.Operand) machine.Vector {
	return pick(s.strikes("Sub"), s.Machine.Add, s.Machine.Sub)(a, b)
}

func (s *saboteur) Mul(a, b machine.Operand) machine.Vector {
	return pick(s.strikes("Mul"), s.Machine.Add, s.Machine.Mul)(a, b)
}

func (s *saboteur) Butterfly(a, b machine.Operand) (sum, difference machine.Vector) {
	if s.strikes("Butterfly") {
		a, b = b, a
	}
	return s.Machine.Butterfly(a, b)
}

func (s *saboteur) AddTo(sum machine.Vector, v machine.Operand) {
	if !s.strikes("AddTo") {
		s.Machine.AddTo(sum, v)
	}
}

func (s *saboteur) MulAddTo(sum machine.Vector, a, b machine.Operand) machine.Vector {
	return pick(s.strikes("MulAddTo"), s.Machine.MulSubTo, s.Machine.MulAddTo)(sum, a, b)
}

func (s *saboteur) MulSubTo(sum machine.Vector, a, b machine.Operand) machine.Vector {
	return pick(s.strikes("MulSubTo"), s.Machine.MulAddTo, s.Machine.MulSubTo)(sum, a, b)
}

func (s *saboteur) HornerTo(sum machine.Vector, x, c machine.Operand) {
	if !s.strikes("HornerTo") {
		s.Machine.HornerTo(sum, x, c)
	}
}

func (s *saboteur) Abs(v machine.Vector) machine.Vector {
	return pick(s.strikes("Abs"), v, s.Machine.Abs(v))
}

func (s *saboteur) Ldexp(v, n machine.Vector) machine.Vector {
	return pick(s.strikes("Ldexp"), v, s.Machine.Ldexp(v, n))
}

func (s *saboteur) StorePositive(from, to machine.Place) {
	if !s.strikes("StorePositive") {
		s.Machine.StorePositive(from, to)
	}
}

func (s *saboteur) Swap(v machine.Operand, h int) machine.Vector {
	return s.Machine.Swap(v, pick(s.strikes("Swap"), 0, h))
}

func (s *saboteur) Duplicate(v machine.Operand, parity int) machine.Vector {
	return s.Machine.Duplicate(v, pick(s.strikes("Duplicate"), 1-parity, parity))
}

func (s *saboteur) Zip(run int, a, b machine.Operand) (low, high machine.Vector) {
	if s.strikes("Zip") {
		a, b = b, a
	}
	return s.Machine.Zip(run, a, b)
}

func (s *saboteur) Shuffle(sources []machine.Operand, order func(int) int) machine.Vector {
	return s.Machine.Shuffle(sources, pick(s.strikes("Shuffle"), func(lane int) int { return order(lane ^ 1) }, order))
}

func (s *saboteur) ShiftRight(v machine.Integers, bits int) machine.Integers {
	return s.Machine.ShiftRight(v, pick(s.strikes("ShiftRight"), bits-1, bits))
}

func (s *saboteur) MulWords(a, b machine.Words) machine.Words {
	return pick(s.strikes("MulWords"), s.AddWords, s.Machine.MulWords)(a, b)
}

func (s *saboteur) StoreSigned(v machine.Words, size float64, to machine.Place) {
	s.Machine.StoreSigned(v, pick(s.strikes("StoreSigned"), -size, size), to)
}

// TestPlantedFaults gets the first use of each operation wrong, and then the last.
// Each family of examples that has the operation must notice.
func TestPlantedFaults(t *testing.T) {
	t.Parallel()
	target, planted := tablesTarget(8), map[string]int{}
	for name, family := range families {
		examples := family(target)
		for _, operation := range sabotaged {
			for _, last := range both {
				used, caught := plant(target, examples, operation, last)
				if used {
					planted[operation]++
				}
				if used && !caught {
					t.Errorf("no example of %s notices a fault in its %s %s", name, pick(last, "last", "first"), operation)
				}
			}
		}
	}
	total := 0
	for _, operation := range sabotaged {
		if planted[operation] == 0 {
			t.Errorf("no example uses %s", operation)
		}
		total += planted[operation]
	}
	t.Logf("planted %d faults", total)
}

func plant(t machine.Target, examples []example, operation string, last bool) (used, caught bool) {
	for _, x := range examples {
		counter := &saboteur{Machine: interpret.New(t, stage.Params(t, x.stage)), operation: operation, skip: -1}
		if stage.Emit(counter, t, x.stage) != nil || counter.uses == 0 {
			continue
		}
		used = true
		err := x.check(t, func(m machine.Machine) machine.Machine {
			return &saboteur{Machine: m, operation: operation, skip: pick(last, counter.uses-1, 0)}
		})
		if err != nil {
			return true, true
		}
	}
	return used, false
}
