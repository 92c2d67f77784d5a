package output

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/plan"
)

// counter names the counter of a loop.
func counter(depth int) string {
	if letters := "ijklmn"; depth < len(letters) {
		return letters[depth : depth+1]
	}
	return fmt.Sprint("i", depth)
}

func index(i plan.Index) string {
	var sum string
	for _, t := range i.Terms {
		sum += map[bool]string{false: "+", true: "-"}[t.Stride < 0] + counter(t.Depth)
		if size := max(t.Stride, -t.Stride); size != 1 {
			sum += fmt.Sprint("*", size)
		}
		if t.Wrap != 0 {
			sum += fmt.Sprint("%", t.Wrap)
		}
	}
	if i.Const != 0 || sum == "" {
		return fmt.Sprint(i.Const, sum)
	}
	return strings.TrimPrefix(sum, "+")
}

// phrase returns a text for a comment, with the loops' counters in it.
func phrase(t plan.Text) string {
	text := t.Format
	for _, i := range t.Numbers {
		text = strings.Replace(text, "%d", index(i), 1)
	}
	return text
}

// array names an array in a method of a back end.
func (b *body) array(a *plan.Array) string {
	if a.Role == plan.Deferred {
		return b.deferredName(a) + "()"
	}
	return [...]string{plan.Argument: "", plan.Table: "t.", plan.Scratch: "w."}[a.Role] + a.Name
}

func (b *body) offset(r plan.Ref) string {
	if r.Im == 0 {
		return index(r.At)
	}
	im, rest := b.constant(r.Array.Name+"Im", fmt.Sprint(r.Im), "where the imaginary parts start"), r.At.Plus(-r.Im)
	if rest.IsZero() {
		return im
	}
	return strings.Replace(im+"+"+index(rest), "+-", "-", 1)
}

// slice returns the elements from r onwards.
func (b *body) slice(r plan.Ref) string {
	switch {
	case !r.At.IsZero():
		return fmt.Sprintf("%s[%s:]", b.array(r.Array), b.offset(r))
	case r.Array.Role == plan.Argument:
		return r.Array.Name
	}
	return b.array(r.Array) + "[:]"
}

func (b *body) span(s plan.Span) string {
	if s.At.IsZero() {
		return fmt.Sprintf("%s[:%d]", b.array(s.Array), s.Len)
	}
	return fmt.Sprintf("%s[:%d]", b.slice(s.Ref), s.Len)
}

// helper returns the function of a helper and its arguments. It prints any statements that they need first.
func (b *body) helper(h plan.Helper) (function string, args []string) {
	for _, arg := range h.Args {
		args = append(args, b.expr(arg))
	}
	if _, ok := h.Args[0].(plan.Stream); ok {
		return args[0] + "." + h.Func.Name, args[1:]
	}
	return b.private + h.Func.Name, args
}

func (b *body) expr(e plan.Expr) string {
	switch e := e.(type) {
	case plan.Constant:
		return b.literal(e)
	case plan.Index:
		return index(e)
	case plan.Ref:
		return b.slice(e)
	case plan.Span:
		return b.span(e)
	case plan.Seed:
		return "seed"
	case plan.Entries:
		return string(e)
	case plan.Embedded:
		return fmt.Sprintf("%sDecode[%s](%[1]s%[3]s)", b.private, map[bool]string{false: "float64", true: "float32"}[e.Single], e.Name)
	case plan.Axes:
		return fmt.Sprintf("%sDecodeBytes(%[1]sAxes)", b.private)
	case plan.Stream:
		return b.stream(e)
	case plan.Helper:
		function, args := b.helper(e)
		if e.Func.Variable == "" {
			return function + "(" + strings.Join(args, ", ") + ")"
		}
		variable := e.Func.Variable
		for n := 2; slices.Contains(b.awaited, variable); n++ {
			variable = fmt.Sprint(e.Func.Variable, n)
		}
		b.awaited = append(b.awaited, variable)
		b.call(b.assign(variable)+function, args...)
		return variable
	}
	panic(fmt.Sprintf("output: cannot print a %T", e))
}

func (b *body) literal(c plan.Constant) string {
	const longest = 8 // characters of a number that needs no name
	if c.Value == nil {
		return "nil"
	}
	text := fmt.Sprint(c.Value)
	if c.Name != "" && len(text) > longest {
		return b.constant(c.Name, text, "")
	}
	return text
}

func (b *body) stream(s plan.Stream) string {
	seed := "seed"
	for depth, part := range s.Within {
		variable := strings.Repeat("sub", depth) + "part"
		if identity := fmt.Sprint(s.Within[:depth+1]); b.scope()[variable] != identity {
			b.call(b.assign(variable)+b.private+"Subseed", seed, label(part))
			b.scope()[variable] = identity
		}
		seed = variable
	}
	return b.private + "NewStream(" + seed + ", " + label(s.Label) + ")"
}

func label(t plan.Text) string {
	if t.IsConstant() {
		return strconv.Quote(t.Value(nil))
	}
	args := []string{strconv.Quote(t.Format)}
	for _, i := range t.Numbers {
		args = append(args, index(i))
	}
	return "fmt.Sprintf(" + strings.Join(args, ", ") + ")"
}
