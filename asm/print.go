package asm

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/printer"
)

// print returns the text of a function whose registers have been allocated, under a
// header that gives its formula, what its registers hold and what a call costs.
func (m *writer) print() (string, error) {
	var header []string
	header = append(header, wrap(m.routine.Name+" "+m.routine.Stage.String()+".")...)
	header = append(header, indented(strings.Split(m.routine.Stage.Formula(), "\n"))...)
	header = append(header, indented(m.legend())...)
	header = append(header, "", fmt.Sprintf("A call makes %s. It needs %s.", m.counts(), strings.Join(m.fn.ISA, ", ")))

	inDecimal(m.fn)
	text, err := printer.NewGoAsm(printer.Config{}).Print(&ir.File{Sections: []ir.Section{m.fn}})
	_, body, _ := strings.Cut(string(text), "\nTEXT ") // after avo's own header
	comment := ""
	for _, line := range header {
		comment += strings.TrimRight("// "+line, " ") + "\n"
	}
	return "\n" + comment + "TEXT " + body, err
}

// wrap breaks a sentence into lines that fit a screen.
func wrap(text string) (lines []string) {
	const width = 110
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(word) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// indented sets lines off as a paragraph.
func indented(lines []string) (paragraph []string) {
	for i, line := range lines {
		if i == 0 {
			paragraph = append(paragraph, "")
		}
		paragraph = append(paragraph, "  "+line)
	}
	return paragraph
}

// A decimal is a count or a distance, which avo would print in hexadecimal or with a plus sign.
type decimal int

func (d decimal) Asm() string { return fmt.Sprint("$", int(d)) }

func inDecimal(fn *ir.Function) {
	for _, i := range fn.Instructions() {
		shifts := strings.HasPrefix(i.Opcode, "VPSLL") || strings.HasPrefix(i.Opcode, "VPSRL") || i.Opcode == "SHLQ"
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
