package asm

import (
	"fmt"
	"slices"
	"strings"
)

// String returns the definitions of the constants. A DATA directive sets a single lane, so
// macros stand for many. They are undefined again, as another pool may follow in the file.
func (p *pool) String() string {
	var used []macro
	var short, long string
	for i, d := range p.data {
		symbol, four := p.symbols[i]+"<>", fourLanes(d.size)
		needs := []macro{four}
		if period := d.period(); period > 0 {
			repeat := repeatLanes(d, period)
			needs = append(needs, repeat)
			short += repeat.call(symbol, d.lanes[:period]...) + "\n"
		} else {
			long += "\n" + strings.Join(directives(d, symbol), "\n") + "\n"
		}
		for _, m := range needs {
			if !slices.Contains(used, m) {
				used = append(used, m)
			}
		}
	}
	var start, end string
	for _, m := range used {
		start, end = start+"\n"+m.definition+"\n", end+"#undef "+m.name+"\n"
	}
	return start + paragraph(short) + long + paragraph(end)
}

func paragraph(text string) string {
	if text == "" {
		return ""
	}
	return "\n" + text
}

// period returns 1 if all lanes are the same, 2 if they alternate, and otherwise 0.
func (d datum) period() int {
	for _, n := range []int{1, 2} {
		if slices.Equal(d.lanes[n:], d.lanes[:len(d.lanes)-n]) {
			return n
		}
	}
	return 0
}

// directives returns the lines that define a constant, four lanes at a time.
func directives(d datum, symbol string) (lines []string) {
	for first := 0; first < len(d.lanes); first += 4 {
		args := append([]string{fmt.Sprint(first * d.size)}, d.lanes[first:first+4]...)
		lines = append(lines, fourLanes(d.size).call(symbol, args...))
	}
	return append(lines, fmt.Sprintf("GLOBL %s(SB), RODATA|NOPTR, $%d", symbol, d.size*len(d.lanes)))
}

type macro struct{ name, definition string }

func newMacro(name, doc string, params, body []string) macro {
	m := macro{name: name}
	m.definition = fmt.Sprintf("// %s %s\n#define %s \\\n\t%s",
		name, doc, m.call("name", params...), strings.Join(body, "; \\\n\t"))
	return m
}

func (m macro) call(symbol string, args ...string) string {
	return fmt.Sprintf("%s(%s, %s)", m.name, symbol, strings.Join(args, ", "))
}

func fourLanes(size int) macro {
	params := []string{"at", "a", "b", "c", "d"}
	var body []string
	for i, lane := range params[1:] {
		body = append(body, fmt.Sprintf("DATA name+(at+%d)(SB)/%d, $(%s)", i*size, size, lane))
	}
	doc := fmt.Sprintf("sets four %d-bit lanes of a constant, from a byte offset on.", 8*size)
	return newMacro(fmt.Sprint("FOUR", 8*size), doc, params, body)
}

// repeatLanes returns the macro for constants like d, which repeat their first lane or their first two.
func repeatLanes(d datum, period int) macro {
	name, doc, params := "SPLAT", "defines a constant that has a in every lane.", []string{"a"}
	if period == 2 {
		name, doc, params = "ALTERNATE", "defines a constant that has a and b in turn.", []string{"a", "b"}
	}
	d.lanes = slices.Repeat(params, len(d.lanes)/period)
	return newMacro(fmt.Sprint(name, 8*d.size), doc, params, directives(d, "name"))
}
