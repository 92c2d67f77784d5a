package asm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/printer"
)

// The most columns of text in a comment, and those of a heading in the table of registers.
const width, headingWidth = 114, 10

// print returns the text of a function whose registers have been allocated, under a
// header that gives its formula, what its registers hold and what a call costs.
func (m *writer) print() (string, error) {
	summary := fmt.Sprintf("%s %s.", m.routine.Name, m.routine.Stage)
	cost := fmt.Sprintf("%-*s%s; needs %s", headingWidth, "one call", m.counts().words(), strings.Join(m.fn.ISA, ", "))
	header := slices.Concat(
		wrap(strings.Fields(summary), " ", width),
		indented(strings.Split(m.routine.Stage.Formula(), "\n")),
		indented(append(m.legend(), cost)))
	comment := ""
	for _, line := range header {
		comment += strings.TrimRight("// "+line, " ") + "\n"
	}

	inDecimal(m.fn)
	text, err := printer.NewGoAsm(printer.Config{}).Print(&ir.File{Sections: []ir.Section{m.fn}})
	_, body, _ := strings.Cut(string(text), "\nTEXT ") // after avo's own header
	return "\n" + comment + "TEXT " + body, err
}

// wrap joins items into lines of at most so many columns.
func wrap(items []string, separator string, columns int) (lines []string) {
	for _, item := range items {
		last := len(lines) - 1
		if last >= 0 && len(lines[last]+separator+item) <= columns {
			lines[last] += separator + item
		} else {
			lines = append(lines, item)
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
