package neon

import (
	"encoding/binary"
	"fmt"
	"sync"

	"golang.org/x/arch/arm64/arm64asm"
)

// reserved says why a routine may not use a register, or returns "".
func reserved(general bool, number int) string {
	if !general {
		return ""
	}
	return map[int]string{
		16: "the linker's", 17: "the linker's", 18: "the platform's", 27: "the assembler's",
		28: "the goroutine", 29: "the frame pointer", 30: "the return address", 31: "the stack pointer",
	}[number]
}

// decoder keeps sketchers that are generated at once apart: arm64asm.Decode writes to a global table.
var decoder sync.Mutex

func decode(word uint32) (arm64asm.Inst, error) {
	decoder.Lock()
	defer decoder.Unlock()
	return arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, word))
}

// check refuses a function that uses a reserved register or an extension that its target lacks, or has a word that is not the instruction that was meant.
func (f *function) check() error {
	for i := range f.body.all() {
		if i.opcode == nil {
			continue
		}
		for _, r := range append(i.reads(), i.results...) {
			if why := reserved(r.general, r.number); why != "" {
				return fmt.Errorf("%s uses R%d, which is %s", i.assembly(), r.number, why)
			}
		}
		if i.needs != 0 && i.needs != f.target.Extension {
			return fmt.Errorf("%s needs an extension that %s does not check for", i.assembly(), f.target.Name)
		}
		if i.word == 0 || i.needs != 0 { // The decoder knows no extension, so a test has LLVM check those.
			continue
		}
		decoded, err := decode(i.encode())
		if err != nil {
			return fmt.Errorf("the word for %s: %w", i.assembly(), err)
		}
		if got := arm64asm.GNUSyntax(decoded); got != i.assembly() {
			return fmt.Errorf("the word for %s is %s", i.assembly(), got)
		}
	}
	return nil
}
