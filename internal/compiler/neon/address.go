package neon

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A base is a register that points into a parameter: so many bytes, and perhaps an
// index, after where the enclosing loops have moved that.
type base struct {
	*register
	address
}

// address gives every access a base. Each loop has its own pointer to each parameter that it moves
// through, so what follows a loop finds the outer pointers where they were.
func (f *function) address(spareBases int) {
	a := &addresser{function: f, spareBases: spareBases}
	pointers := make([]base, f.constants()+1)
	argument := 0
	for p := range pointers {
		name, symbol := "constants", "$"+poolSymbol(f.target)+"(SB)"
		if p < f.constants() {
			name = f.Params[p].Name
			symbol, argument = argumentSymbol(f.Params[p], argument), argument+argumentBytes(f.Params[p])
		}
		if _, used := lowestOffset(f.body, p); used {
			pointers[p] = base{&register{general: true, holds: name, role: pointer}, address{param: p}}
			a.code = append(a.code, &instruction{opcode: setSymbol, results: []*register{pointers[p].register}, symbol: symbol})
		}
	}
	a.block(f.body, pointers)
}

func argumentSymbol(p machine.Param, offset int) string {
	if p.Form == machine.Slice {
		return fmt.Sprintf("%s_base+%d(FP)", p.Name, offset)
	}
	return fmt.Sprintf("%s+%d(FP)", p.Name, offset)
}

func argumentBytes(p machine.Param) int {
	if p.Form == machine.Slice {
		return 24
	}
	return 8
}

// lowestOffset returns that of all accesses to a parameter in a block and its loops.
func lowestOffset(b *block, param int) (lowest int, used bool) {
	for i := range b.all() {
		if i.at != nil && i.at.param == param && (!used || i.at.offset < lowest) {
			lowest, used = i.at.offset, true
		}
	}
	return lowest, used
}

// An addresser rewrites one block.
type addresser struct {
	*function
	spareBases int
	code       []*instruction
	spare      []base // the latest first
}

func (a *addresser) block(b *block, pointers []base) {
	for _, i := range b.code {
		switch {
		case i.loop != nil:
			a.loop(i.loop, pointers)
		case i.at != nil:
			a.access(i, pointers[i.at.param])
		}
		a.code = append(a.code, i)
	}
	b.code = a.code
}

// loop sets up the counter and the pointers of a loop, and has each turn advance them.
func (a *addresser) loop(b *block, outer []base) {
	pointers, steps := slices.Clone(outer), make([]int, len(b.loop.Strides))
	for p, stride := range b.loop.Strides {
		if lowest, used := lowestOffset(b, p); used && stride != 0 {
			pointers[p], steps[p] = a.moved(outer[p], lowest), stride*a.Params[p].Type.Size()
			pointers[p].holds, pointers[p].role = outer[p].holds, pointer
		}
	}
	b.counter = &register{general: true, holds: b.loop.Noun + "s left", role: counter}
	a.code, a.spare = append(a.code, &instruction{opcode: setConstant, results: []*register{b.counter}, n: b.loop.Count}), nil

	(&addresser{function: a.function, spareBases: a.spareBases}).block(b, pointers)
	for p, step := range steps {
		if r := []*register{pointers[p].register}; step != 0 && !postIndex(b, r[0], step) {
			b.code = append(b.code, &instruction{opcode: addConstant, results: r, operands: r, n: step})
		}
	}
	b.code = append(b.code, &instruction{opcode: countDown, results: []*register{b.counter}})
}

// postIndex has the last access through a pointer advance it, and reports whether that could be done.
func postIndex(b *block, pointer *register, step int) bool {
	var last *instruction
	for i := range b.all() {
		if slices.Contains(i.reads(), pointer) {
			last = i
		}
	}
	if !slices.Contains(b.code, last) || last.at == nil || last.at.offset != 0 || last.at.index != nil {
		return false
	}
	fits := map[reach]bool{
		single: -256 <= step && step < 256,
		paired: reaches(last, step),
		exact:  len(last.operands) == 2 && step == 2*vectorBytes, // ST2 advances by what it stores.
	}
	if fits[last.reach] {
		last.at.advance = step
	}
	return fits[last.reach]
}

// moved returns a new base at the given offset.
func (a *addresser) moved(from base, offset int) base {
	to := base{&register{general: true}, from.address}
	i := &instruction{opcode: addConstant, results: []*register{to.register}, operands: []*register{from.register}, n: offset - from.offset}
	if i.n == 0 {
		i.opcode = copyPointer
	}
	a.code, to.offset = append(a.code, i), offset
	return to
}

// access makes the address of an instruction relative to a base that reaches it.
func (a *addresser) access(i *instruction, pointer base) {
	at := *i.at
	// A load or a store of a scalar can add an index, in place of an offset. Otherwise the base has to have it.
	addsIndex := at.index != nil && i.reach == single && i.size == at.scale
	want := at
	if addsIndex {
		want.index, want.scale = nil, 0
	}
	suits := func(b base) bool {
		offset := at.offset - b.offset
		return want.follows(&b.address, offset) && (offset == 0 || !addsIndex && reaches(i, offset))
	}
	b := pointer
	if k := slices.IndexFunc(a.spare, suits); k >= 0 && !suits(b) {
		b = a.spare[k]
	}
	if !suits(b) {
		if want.index != nil {
			b = a.indexed(b, want)
		}
		if !suits(b) {
			b = a.moved(b, at.offset)
		}
		a.spare = slices.Insert(a.spare[:min(len(a.spare), a.spareBases-1)], 0, b)
	}
	at.base, at.offset = b.register, at.offset-b.offset
	if !addsIndex {
		at.index = nil
	}
	i.at = &at
}

// indexed returns a new base, with the index of an address added.
func (a *addresser) indexed(from base, at address) base {
	to := base{&register{general: true}, from.address}
	to.index, to.scale = at.index, at.scale
	a.code = append(a.code, &instruction{
		opcode: addShifted, results: []*register{to.register}, operands: []*register{from.register, at.index},
		n: bits.TrailingZeros(uint(at.scale)),
	})
	return to
}

// reaches reports whether an instruction can encode an offset.
func reaches(i *instruction, offset int) bool {
	switch i.reach {
	case single:
		return -256 <= offset && offset < 256 || offset%i.size == 0 && 0 <= offset && offset < 4096*i.size
	case paired:
		return offset%i.size == 0 && -64*i.size <= offset && offset < 64*i.size
	case exact:
		return offset == 0
	}
	panic("neon: unknown reach")
}
