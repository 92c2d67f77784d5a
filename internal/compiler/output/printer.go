package output

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sketchgen/sketchgen/internal/describe"
)

// A printer collects the lines of one generated function. gofmt indents them later.
type printer struct {
	lines     []string
	scopes    []map[string]string // the variables of each open block, with a note of what they hold
	constants []namedConstant
}

type namedConstant struct{ base, name, value, doc string }

// width is how many columns a line may have, with a tab as 4.
const width = 110

func newPrinter() *printer { return &printer{scopes: []map[string]string{{}}} }

func (p *printer) linef(format string, args ...any) {
	p.lines = append(p.lines, fmt.Sprintf(format, args...))
}

// paragraph starts one with a comment.
func (p *printer) paragraph(text string) {
	if n := len(p.lines); n > 0 && !strings.HasSuffix(p.lines[n-1], "{") && !strings.HasPrefix(p.lines[n-1], "//") {
		p.linef("")
	}
	p.linef("// %s", strings.Join(describe.Wrap(text, width-4*len(p.scopes)-3), "\n// "))
}

// block prints a statement that ends in a block.
func (p *printer) block(head string, body func()) {
	p.linef("%s {", head)
	p.scopes = append(p.scopes, map[string]string{})
	body()
	p.scopes = p.scopes[:len(p.scopes)-1]
	p.linef("}")
}

// call prints the start of a statement and then arguments in brackets, over several lines if need be.
func (p *printer) call(start string, args ...string) {
	room := width - 4*len(p.scopes)
	if line := start + "(" + strings.Join(args, ", ") + ")"; utf8.RuneCountInString(line) <= room {
		p.linef("%s", line)
		return
	}
	p.linef("%s(", start)
	line := ""
	for _, arg := range args {
		if line != "" && utf8.RuneCountInString(line+arg) >= room-4 {
			p.linef("%s", line)
			line = ""
		}
		line += arg + ", "
	}
	p.linef("%s\n)", line)
}

func (p *printer) scope() map[string]string { return p.scopes[len(p.scopes)-1] }

// assign returns the start of a statement that sets a variable, and declares it if this block has not.
func (p *printer) assign(variable string) string {
	if _, declared := p.scope()[variable]; declared {
		return variable + " = "
	}
	p.scope()[variable] = ""
	return variable + " := "
}

// constant returns the name of a constant of this function. If base is taken by another value, it gets a number.
func (p *printer) constant(base, value, doc string) string {
	c, others := namedConstant{base, base, value, doc}, 0
	for _, known := range p.constants {
		if known.base == base && known.value == value {
			return known.name
		}
		if known.base == base {
			others++
		}
	}
	if others > 0 {
		c.name = fmt.Sprint(base, others+1)
	}
	p.constants = append(p.constants, c)
	return c.name
}

// function returns the whole declaration.
func (p *printer) function(doc, signature string) string {
	var constants []string
	for i, c := range p.constants {
		line := c.name + " = " + c.value
		if c.doc != "" && !slices.ContainsFunc(p.constants[:i], func(earlier namedConstant) bool { return earlier.doc == c.doc }) {
			line += " // " + c.doc
		}
		constants = append(constants, line)
	}
	switch len(constants) {
	case 0:
	case 1:
		constants = []string{"const " + constants[0]}
	default:
		constants = slices.Concat([]string{"const ("}, constants, []string{")"})
	}
	if len(constants) > 0 && len(p.lines) > 0 && strings.HasPrefix(p.lines[0], "//") {
		constants = append(constants, "")
	}
	return fmt.Sprintf("%s\n%s {\n%s\n}\n", comment(doc), signature, strings.Join(append(constants, p.lines...), "\n"))
}

// funcSignature joins parameters, each a name and a type, and names a type once where neighbours share it.
func funcSignature(start string, params [][2]string) string {
	var parts []string
	for i, p := range params {
		if i+1 < len(params) && params[i+1][1] == p[1] {
			parts = append(parts, p[0])
		} else {
			parts = append(parts, p[0]+" "+p[1])
		}
	}
	p := &printer{}
	p.call(start, parts...)
	return strings.Join(p.lines, "\n")
}
