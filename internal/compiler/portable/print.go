package portable

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// A printer writes statements, and names their variables. A variable takes the name that
// it wants if the last holder of that name is no longer needed, so a butterfly reads
//
//	x0, x1 = x0+x1, x0-x1
//
// That changes nothing for the compiler, which gives each value a register of its own.
type printer struct {
	lines  []string
	params []machine.Param
	scopes []*scope // from the outermost
}

// A scope is a block that is being printed.
type scope struct {
	holders map[string]*variable
	lastUse map[*variable]int // the last statement of the block that mentions each variable
	current int               // the statement that is being printed
}

func printBody(block []*statement, params []machine.Param) string {
	p := &printer{params: params}
	p.block(block)
	return strings.Join(p.lines, "\n")
}

func (p *printer) block(block []*statement) {
	here := &scope{holders: map[string]*variable{}, lastUse: map[*variable]int{}}
	for i, s := range block {
		s.each(func(e *expr) { here.lastUse[e.variable] = i })
	}
	p.scopes = append(p.scopes, here)
	for i, s := range block {
		here.current = i
		switch {
		case s.comment != "":
			p.lines = append(p.lines, "// "+s.comment)
		case s.head != nil:
			p.lines = append(p.lines, s.head.String()+" {")
			p.block(s.block)
			p.lines = append(p.lines, "}")
		case s.declares != nil:
			p.declare(s)
		default:
			p.lines = append(p.lines, s.line())
		}
	}
	p.scopes = p.scopes[:len(p.scopes)-1]
}

func (p *printer) declare(s *statement) {
	here, isNew := p.scopes[len(p.scopes)-1], false
	for _, v := range s.declares {
		v.name = p.freeName(v)
		isNew = isNew || here.holders[v.name] == nil
		here.holders[v.name] = v
	}
	names := list(expressions(s.declares))
	var line string
	switch {
	case s.values == nil && isNew:
		line = "var " + names + " " + s.declares[0].typ
	case s.values == nil:
		line = names + " = " + strings.Repeat("0, ", len(s.declares)-1) + "0"
	case isNew:
		line = s.line()
	case list(s.values) == names: // a copy that takes the name of its original
		return
	case len(s.values) == 1 && s.values[0].operator != "" && s.values[0].operands[0].String() == names:
		line = names + " " + s.values[0].operator + "= " + s.values[0].operands[1].String()
	default:
		line = names + " = " + list(s.values)
	}
	p.lines = append(p.lines, line)
}

// freeName returns the wanted name, or that with a number or a letter after it.
func (p *printer) freeName(v *variable) string {
	name := v.wanted
	for n := 2; p.isTaken(name, v.typ); n++ {
		name = fmt.Sprint(v.wanted, n)
		if strings.TrimRight(v.wanted, "0123456789") != v.wanted {
			name = v.wanted + strconv.FormatInt(int64(9+n), 36) // x1b, x1c, …
		}
	}
	return name
}

func (p *printer) isTaken(name, typ string) bool {
	here := p.scopes[len(p.scopes)-1]
	if holder := here.holders[name]; holder != nil {
		return holder.typ != typ || here.lastUse[holder] > here.current
	}
	return slices.ContainsFunc(p.params, func(p machine.Param) bool { return p.Name == name }) ||
		slices.ContainsFunc(p.scopes, func(outer *scope) bool {
			holder := outer.holders[name]
			return holder != nil && outer.lastUse[holder] >= outer.current
		})
}
