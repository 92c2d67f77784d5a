package model

import (
	"cmp"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// A word is an encoded instruction.
type word uint32

// isVectorOp reports whether w is in the group that the architecture calls
// "Data Processing: Scalar Floating-Point and Advanced SIMD".
func (w word) isVectorOp() bool { return w>>25&7 == 7 }

// A step is an instruction that ran.
type step struct {
	word    word
	routine string
	entry   bool // it is the routine's first
}

// code is the part of an executable that is traced.
type code struct {
	steps  map[uint64]step // by address
	ranges []string        // of those addresses, as qemu's -dfilter takes them
	mark   uint64
}

var (
	// The rest of the runtime is left out, since its other threads would write to the same trace.
	traced = regexp.MustCompile(`^(main\.|math\.|runtime\.(memmove|memclr|duff))`)
	// What a symbol has beyond the name that a reader knows.
	decoration = regexp.MustCompile(`^main\.|[cC]ase\d+|\.abi0$`)
)

func readCode(path string) (_ *code, err error) {
	file, err := elf.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	section := file.Section(".text")
	text, err := section.Data()
	if err != nil {
		return nil, err
	}
	symbols, err := file.Symbols()
	if err != nil {
		return nil, err
	}
	symbols = slices.DeleteFunc(symbols, func(s elf.Symbol) bool { return elf.ST_TYPE(s.Info) != elf.STT_FUNC || s.Size == 0 })
	slices.SortFunc(symbols, func(a, b elf.Symbol) int { return cmp.Compare(a.Value, b.Value) })

	c := &code{steps: map[uint64]step{}}
	var start uint64
	for i, s := range symbols {
		if !traced.MatchString(s.Name) {
			continue
		}
		if s.Name == "main.mark" {
			c.mark = s.Value
		}
		name := decoration.ReplaceAllString(s.Name, "")
		for at := s.Value; at < s.Value+s.Size; at += 4 {
			c.steps[at] = step{word(binary.LittleEndian.Uint32(text[at-section.Addr:])), name, at == s.Value}
		}
		// Neighbours share a range, because qemu searches the ranges at every instruction.
		if i == 0 || !traced.MatchString(symbols[i-1].Name) {
			start = s.Value
		}
		if i == len(symbols)-1 || !traced.MatchString(symbols[i+1].Name) {
			c.ranges = append(c.ranges, fmt.Sprintf("%#x..%#x", start, s.Value+s.Size-1))
		}
	}
	return c, nil
}
