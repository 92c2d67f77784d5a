package asm

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/printer"

	"github.com/sketchgen/sketchgen/internal/compiler/listing"
)

// print returns the text of a function whose registers have been allocated, under a
// header that gives its formula, what its registers hold and what a call costs.
func (m *writer) print() (string, error) {
	c := m.counts()
	cost := []string{listing.Cost(c.Operations, c.Loads, c.Stores), "needs " + strings.Join(m.fn.ISA, ", ")}
	comment := listing.Header(m.routine, append(m.legend(), listing.Row{Heading: "one call", Items: cost})...)

	inDecimal(m.fn)
	text, err := printer.NewGoAsm(printer.Config{}).Print(&ir.File{Sections: []ir.Section{m.fn}})
	_, body, _ := strings.Cut(string(text), "\nTEXT ") // after avo's own header
	return "\n" + comment + "TEXT " + body, err
}

// A decimal is a count or a distance, which avo would print in hexadecimal or with a plus sign.
type decimal int

func (d decimal) Asm() string { return fmt.Sprint("$", int(d)) }

func inDecimal(fn *ir.Function) {
	for _, i := range fn.Instructions() {
		shifts := strings.HasPrefix(i.Opcode, "VPSLL") || strings.HasPrefix(i.Opcode, "VPSR") || i.Opcode == "SHLQ"
		for k, op := range i.Operands {
			if n, ok := op.(operand.I32); ok {
				i.Operands[k] = decimal(n)
			}
			if n, ok := op.(imm); ok && shifts {
				i.Operands[k] = decimal(n)
			}
		}
	}
}
