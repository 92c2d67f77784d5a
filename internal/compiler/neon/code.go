package neon

import (
	"iter"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A function is a routine on its way through the passes.
type function struct {
	stage.Routine
	body   *block
	target machine.Target
}

// constants returns the number that the pool of constants has, as if it were one more parameter.
func (f *function) constants() int { return len(f.Params) }

// A block is straight code, some of whose instructions are whole loops.
type block struct {
	loop *machine.Loop // nil for the body of a function
	code []*instruction

	counter *register
	label   string
}

// A register is virtual until it has been allocated.
type register struct {
	general bool   // R0 and so on, and not V0
	holds   string // what it is, if anyone has said
	role    role
	next    *register // one that must have the number after its own

	number int
}

// A role is a row of the table above a function.
type role int

const (
	working role = iota
	pointer
	counter
	held
)

// An instruction is an opcode with its operands, or else a loop or a comment.
type instruction struct {
	*opcode
	results, operands []*register
	size              int // in bytes, of a lane or of what is loaded or stored in one register
	n, bits           int // a lane, a shift or a constant; and the width of a field
	at                *address
	symbol            string // of an argument or of the constants

	loop    *block
	comment string
}

// An address is in a parameter at first, and later relative to a register.
type address struct {
	param  int
	offset int       // in bytes
	index  *register // or nil
	scale  int       // the bytes that one of index stands for

	base    *register
	advance int // what is added to base afterwards
}

func (a *address) plus(bytes int) *address {
	moved := *a
	moved.offset += bytes
	return &moved
}

// follows reports whether a lies so many bytes after b.
func (a *address) follows(b *address, bytes int) bool {
	return a.param == b.param && a.index == b.index && a.scale == b.scale && a.offset == b.offset+bytes
}

func (i *instruction) loads() bool { return i.at != nil && len(i.results) > 0 }

func (i *instruction) stores() bool { return i.at != nil && len(i.results) == 0 && len(i.operands) > 0 }

// reads returns the registers whose values the instruction needs.
func (i *instruction) reads() []*register {
	all := slices.Clone(i.operands)
	if i.opcode != nil && i.updates {
		all = append(all, i.results...)
	}
	if i.at != nil {
		all = append(all, i.at.base, i.at.index)
	}
	return slices.DeleteFunc(all, func(r *register) bool { return r == nil })
}

// all yields the instructions of a block in order, each loop before those within it.
func (b *block) all() iter.Seq[*instruction] {
	return func(yield func(*instruction) bool) {
		for _, i := range b.code {
			if !yield(i) {
				return
			}
			if i.loop == nil {
				continue
			}
			for inner := range i.loop.all() {
				if !yield(inner) {
					return
				}
			}
		}
	}
}

// blocks returns the body and every loop.
func (f *function) blocks() []*block {
	blocks := []*block{f.body}
	for i := range f.body.all() {
		if i.loop != nil {
			blocks = append(blocks, i.loop)
		}
	}
	return blocks
}

// readers returns the instructions that read each register.
func (f *function) readers() map[*register][]*instruction {
	readers := map[*register][]*instruction{}
	for i := range f.body.all() {
		for _, r := range i.reads() {
			readers[r] = append(readers[r], i)
		}
	}
	return readers
}

// remove deletes instructions from the block.
func (b *block) remove(gone map[*instruction]bool) {
	b.code = slices.DeleteFunc(b.code, func(i *instruction) bool { return gone[i] })
}

// mayOverlap reports whether two accesses may touch the same memory. The arguments of a routine
// can overlap, if they have the same type.
func (f *function) mayOverlap(a, b *instruction) bool {
	p, q := a.at, b.at
	switch {
	case p.param == f.constants() || q.param == f.constants():
		return false
	case p.param != q.param || p.index != nil || q.index != nil:
		return f.Params[p.param].Type == f.Params[q.param].Type
	}
	end := func(i *instruction) int { return i.at.offset + i.size*max(len(i.results), len(i.operands)) }
	return p.offset < end(b) && q.offset < end(a)
}

// blocksLoad reports whether a load must stay after an earlier instruction.
func (f *function) blocksLoad(earlier, load *instruction) bool {
	return earlier.loop != nil || earlier.stores() && f.mayOverlap(earlier, load)
}

// laterLoad returns the first load after position k that is wanted and could be moved up to k, or nil.
func (f *function) laterLoad(code []*instruction, k, reach int, wanted func(*instruction) bool) *instruction {
	for j := k + 1; j < min(len(code), k+1+reach); j++ {
		load := code[j]
		if load.loads() && wanted(load) {
			if slices.ContainsFunc(code[k+1:j], func(between *instruction) bool { return f.blocksLoad(between, load) }) {
				return nil
			}
			return load
		}
	}
	return nil
}
