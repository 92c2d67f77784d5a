package neon

import (
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/listing"
)

// preemptibleFrame is the least frame for which the assembler adds a stack check, at which the runtime can stop a goroutine.
const preemptibleFrame = 128

// String returns the function, under a header that gives its formula, what its registers hold and what a call costs.
func (f *function) String() string {
	arguments := 0
	for _, p := range f.Params {
		arguments += argumentBytes(p)
	}
	var text strings.Builder
	f.body.print(&text)
	body := strings.ReplaceAll(text.String(), "\n\n\n", "\n\n")
	header := listing.Header(f.Routine, append(f.legend(), listing.Row{Heading: "one call", Items: []string{f.cost()}})...)
	return fmt.Sprintf("\n%sTEXT ·%s(SB), $%d-%d\n%s\tRET\n", header, f.Name, preemptibleFrame, arguments, body)
}

func (b *block) print(text *strings.Builder) {
	for k, i := range b.code {
		switch {
		case i.loop != nil:
			fmt.Fprintf(text, "\n%s:\n", i.loop.label)
			i.loop.print(text)
			fmt.Fprintf(text, "\t%-7s %s\n\n", "BNE", i.loop.label)
		case i.opcode == nil && k == 0:
			fmt.Fprintf(text, "\t// %s\n", i.comment)
		case i.opcode == nil:
			fmt.Fprintf(text, "\n\t// %s\n", i.comment)
		case i.word != 0:
			fmt.Fprintf(text, "\t%-7s $%#08x // %s\n", "WORD", i.encode(), i.assembly())
		default:
			mnemonic, operands, _ := strings.Cut(i.assembly(), " ")
			if i.at != nil && i.at.advance != 0 {
				mnemonic += ".P"
			}
			fmt.Fprintf(text, "\t%-7s %s\n", mnemonic, strings.TrimSuffix(operands+" // "+i.comment, " // "))
		}
	}
}

var placeholder = regexp.MustCompile(`\{\w+\}`)

// assembly fills in the text of the opcode.
func (i *instruction) assembly() string {
	letter := map[int]string{1: "B", 2: "H", 4: "S", 8: "D", 16: "Q"}[i.size]
	return placeholder.ReplaceAllStringFunc(i.text, func(name string) string {
		switch name = strings.Trim(name, "{}"); name {
		case "d", "e":
			return fmt.Sprint(i.results[name[0]-'d'].number)
		case "a", "b", "c":
			return fmt.Sprint(i.operands[name[0]-'a'].number)
		case "n":
			return fmt.Sprint(i.n)
		case "bits":
			return fmt.Sprint(i.bits)
		case "L":
			return letter
		case "l":
			return strings.ToLower(letter)
		case "T":
			return fmt.Sprint(letter, vectorBytes/i.size)
		case "t":
			return fmt.Sprint(vectorBytes/i.size, strings.ToLower(letter))
		case "U":
			return map[int]string{1: "BU", 2: "HU", 4: "WU", 8: "D"}[i.size]
		case "at":
			return i.at.String()
		case "symbol":
			return i.symbol
		}
		panic("neon: unknown placeholder in " + i.text)
	})
}

func (a *address) String() string {
	switch {
	case a.index != nil && a.scale == 1:
		return fmt.Sprintf("(R%d)(R%d)", a.base.number, a.index.number)
	case a.index != nil:
		return fmt.Sprintf("(R%d)(R%d<<%d)", a.base.number, a.index.number, bits.TrailingZeros(uint(a.scale)))
	case a.offset+a.advance != 0:
		return fmt.Sprintf("%d(R%d)", a.offset+a.advance, a.base.number)
	}
	return fmt.Sprintf("(R%d)", a.base.number)
}

// legend says what the registers hold. One that has finished with its role may serve for other values, which it leaves out.
func (f *function) legend() []listing.Row {
	var all []*register
	for i := range f.body.all() {
		all = append(all, i.results...)
	}
	listed := map[string]bool{}
	var rows []listing.Row
	for _, role := range []role{pointer, counter, held, working} {
		row := listing.Row{Heading: [...]string{"working", "pointers", "counters", "held"}[role]}
		var names []string
		holders := map[string][]*register{}
		for _, r := range all {
			name := " = " + r.holds
			if role == working {
				name = ""
			}
			if r.role != role || role == working && listed[r.String()] {
				continue
			}
			if holders[name] == nil {
				names = append(names, name)
			}
			holders[name], listed[r.String()] = append(holders[name], r), true
		}
		for _, name := range names {
			row.Items = append(row.Items, ranges(holders[name])+name)
		}
		rows = append(rows, row)
	}
	return rows
}

func (r *register) String() string {
	if r.general {
		return fmt.Sprint("R", r.number)
	}
	return fmt.Sprint("V", r.number)
}

// ranges lists registers, as in "R1, V0-V7, V9".
func ranges(registers []*register) string {
	var parts []string
	for _, general := range []bool{true, false} {
		has := func(n int) bool {
			return slices.ContainsFunc(registers, func(r *register) bool { return r.general == general && r.number == n })
		}
		for n := range 32 {
			switch name := (&register{general: general, number: n}).String(); {
			case has(n) && !has(n-1):
				parts = append(parts, name)
			case has(n) && !has(n+1):
				parts[len(parts)-1] += "-" + name
			}
		}
	}
	return strings.Join(parts, ", ")
}

// cost counts the vector operations of one call, and the registers that it loads and stores.
func (f *function) cost() string {
	var operations, loads, stores int
	var count func(b *block, times int)
	count = func(b *block, times int) {
		for _, i := range b.code {
			switch {
			case i.loop != nil:
				count(i.loop, times*i.loop.loop.Count)
			case i.stores():
				stores += times * len(i.operands)
			case i.loads():
				loads += times * len(i.results)
			case len(i.results) > 0 && !i.results[0].general:
				operations += times
			}
		}
	}
	count(f.body, 1)
	return listing.Cost(operations, loads, stores)
}
