package gen

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/internal/plan"
)

// backend is the code of one plan: its tables, their constructor, the calls
// that sketch a row, and the routines that they call.
type backend struct {
	*plan.Plan
	Type, New string // the struct of tables, and its constructor
	Code      string // Go declarations
	Text      string // assembly

	private  string
	routines map[plan.Stage]plan.Routine
}

func (k *sketcher) newBackend(t plan.Target) (*backend, error) {
	portable := t.Lanes == 1
	suffix := strings.ToUpper(t.Name)
	if portable {
		suffix = "Go"
	}
	b := &backend{
		Plan: plan.Lower(k.Spec, t), Type: k.Private + suffix, New: k.Private + "New" + suffix,
		private: k.Private, routines: map[plan.Stage]plan.Routine{},
	}
	routines := b.Routines(k.Private, suffix)
	for _, r := range routines {
		b.routines[r.Stage] = r
	}
	decls := []Code{b.tables(), b.constructor(), b.scratch(), b.run(), b.sketch()}

	var inAssembly []plan.Routine
	for _, r := range routines {
		doc := Comment(comment(r.Name + " " + r.Stage.String() + ".")).Line()
		signature := Func().Id(r.Name).ParamsFunc(func(g *Group) {
			for _, p := range r.Params {
				g.Id(p.Name).Add(arrayPointer(p.Len, p.Type))
			}
		})
		if portable || plan.InGo(r.Stage) {
			body, err := b.stage(r.Stage)
			if err != nil {
				return nil, err
			}
			decls = append(decls, doc.Add(signature).Block(body...))
		} else {
			inAssembly = append(inAssembly, r)
			decls = append(decls, doc.Comment("//go:noescape").Line().Add(signature))
		}
	}
	if !portable {
		text, err := asm.Emit(t, inAssembly)
		if err != nil {
			return nil, err
		}
		b.Text = string(text)
	}
	var err error
	b.Code, err = render(decls)
	return b, err
}

// render prints declarations without formatting them, which tidy does once.
func render(decls []Code) (string, error) {
	f := NewFile("p")
	f.NoFormat = true
	for _, d := range decls {
		f.Add(d).Line()
	}
	var b bytes.Buffer
	err := f.Render(&b)
	return strings.TrimPrefix(b.String(), "package p\n"), err
}

func (b *backend) tables() Code {
	return Comment(comment(fmt.Sprintf("%s holds the random tables, laid out for the back end %q.", b.Type, b.Name))).Line().
		Type().Id(b.Type).Add(structOf(b.Tables))
}

func (b *backend) scratch() Code {
	return Commentf("%sScratch is the working memory of one call.", b.Type).Line().
		Type().Id(b.Type + "Scratch").Add(structOf(b.Scratch)).Line().Line().
		Var().Id(b.Type + "Pool").Op("=").Id("sync.Pool").Values(Dict{
		Id("New"): Func().Params().Any().Custom(oneLine, Return(New(Id(b.Type+"Scratch")))),
	})
}

var oneLine = Options{Open: "{", Close: "}"}

// structOf declares arrays of whole cache lines. Go's allocator aligns such a
// struct to a cache line, which the assembly profits from but does not need.
func structOf(arrays []*plan.Array) Code {
	return StructFunc(func(g *Group) {
		for _, a := range arrays {
			g.Id(a.Name).Index(Lit(a.Padded())).Id(a.Type.String()).Comment(a.Doc)
		}
	})
}

// run sketches whole rows with one scratch.
func (b *backend) run() Code {
	in, out := b.Input.Len, b.Output.Len
	return Func().Params(Id("t").Op("*").Id(b.Type)).Id("run").Params(List(Id("dst"), Id("x")).Index().Id(b.Float.String())).Block(
		Id("w").Op(":=").Id(b.Type+"Pool").Dot("Get").Call().Assert(Op("*").Id(b.Type+"Scratch")),
		For(Empty(), Len(Id("x")).Op(">").Lit(0), List(Id("dst"), Id("x")).Op("=").List(from(Id("dst"), Lit(out)), from(Id("x"), Lit(in)))).Block(
			Id("t").Dot("sketch").Call(asArray(out, b.Float, Id("dst")), asArray(in, b.Float, Id("x")), Id("w")),
		),
		Id(b.Type+"Pool").Dot("Put").Call(Id("w")),
	)
}

// sketch runs the calls of the plan.
func (b *backend) sketch() Code {
	return Func().Params(Id("t").Op("*").Id(b.Type)).Id("sketch").Params(
		Id("dst").Add(arrayPointer(b.Output.Len, b.Float)),
		Id("x").Add(arrayPointer(b.Input.Len, b.Float)),
		Id("w").Op("*").Id(b.Type+"Scratch"),
	).Block(steps(b.Steps, 0, b.call)...)
}

func (b *backend) call(step plan.Step) Code {
	c, ok := step.(plan.Call)
	if !ok {
		return nil
	}
	r := b.routines[c.Stage]
	return Id(r.Name).CallFunc(func(g *Group) {
		for i, p := range r.Params {
			switch arg := c.Args[i]; {
			case p.Len < arg.Array.Padded():
				g.Add(asArray(p.Len, p.Type, slice(arg)))
			case arg.Array.Role == plan.Argument:
				g.Add(array(arg.Array))
			default:
				g.Op("&").Add(array(arg.Array))
			}
		}
	})
}

// steps returns the statements that leaf makes of steps, inside their loops.
// It drops a step for which leaf returns nil, and a loop that is left empty.
func steps(all []plan.Step, depth int, leaf func(plan.Step) Code) []Code {
	var statements []Code
	for _, step := range all {
		loop, ok := step.(plan.Loop)
		if !ok {
			statements = append(statements, leaf(step))
		} else if body := steps(loop.Body, depth+1, leaf); len(body) > 0 {
			statements = append(statements, For(counter(depth).Op(":=").Range().Lit(loop.Count)).Block(body...))
		}
	}
	return slices.DeleteFunc(statements, func(c Code) bool { return c == nil })
}
