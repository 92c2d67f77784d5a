package neon

import (
	"cmp"
	"errors"
	"slices"
)

var errNoRegister = errors.New("there are too few registers")

// A life is the time for which a register is needed. Instruction k reads at 2k and writes at 2k + 1.
type life struct {
	*register
	start, end int
	copyOf     *register // what it is a copy of, whose number it had best take
}

// lives returns those of all registers, by their starts. One that a loop finds set lives to the end of that loop.
func (f *function) lives() ([]*life, error) {
	var all []*life
	of, time := map[*register]*life{}, 0
	var err error
	var scan func(b *block)
	scan = func(b *block) {
		start := time
		for _, i := range b.code {
			if i.loop != nil {
				scan(i.loop)
			}
			for _, r := range i.reads() {
				if of[r] == nil {
					err = errors.New(i.text + " reads a register that has not been written")
					return
				}
				of[r].end = time
			}
			for _, r := range i.results {
				if of[r] == nil {
					of[r] = &life{register: r, start: time + 1}
					all = append(all, of[r])
				}
				of[r].end = time + 1
				if i.opcode == copyPointer || i.opcode == copyVector {
					of[r].copyOf = i.operands[0]
				}
			}
			time += 2
		}
		for _, l := range all {
			if l.start < start && l.end >= start {
				l.end = time
			}
		}
	}
	scan(f.body)
	for _, l := range all { // Neighbours get their numbers together.
		if l.next != nil && err == nil {
			l.start = min(l.start, of[l.next].start)
			of[l.next].start = l.start + 1
		}
	}
	slices.SortStableFunc(all, func(a, b *life) int { return cmp.Compare(a.start, b.start) })
	return all, err
}

// allocate gives each register the lowest number that is free when its life starts.
func (f *function) allocate() error {
	lives, err := f.lives()
	if err != nil {
		return err
	}
	ends, done := map[*register]int{}, map[*register]bool{}
	for _, l := range lives {
		ends[l.register] = l.end
	}
	busyUntil := map[bool]*[32]int{false: {}, true: {}} // by whether the registers are general
	for _, l := range lives {
		if done[l.register] {
			continue
		}
		busy := busyUntil[l.general]
		free := func(n int) bool { return n < len(busy) && busy[n] < l.start && reserved(l.general, n) == "" }
		fits := func(n int) bool { return free(n) && (l.next == nil || free(n+1)) }
		n := 0
		if l.copyOf != nil && fits(l.copyOf.number) {
			n = l.copyOf.number
		}
		for ; !fits(n); n++ {
			if n == len(busy) {
				return errNoRegister
			}
		}
		l.number, busy[n] = n, l.end
		if l.next != nil {
			l.next.number, busy[n+1], done[l.next] = n+1, ends[l.next], true
		}
	}
	for _, b := range f.blocks() {
		b.code = slices.DeleteFunc(b.code, func(i *instruction) bool {
			return (i.opcode == copyPointer || i.opcode == copyVector) && i.results[0].number == i.operands[0].number
		})
	}
	return nil
}
