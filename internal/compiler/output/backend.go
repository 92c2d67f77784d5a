package output

import (
	"bytes"
	"fmt"
	"strings"

	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/portable"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// backend is the code of one plan: its tables, their constructor, the calls
// that sketch a row, and the routines that they call.
type backend struct {
	*plan.Plan
	Type, New string // the struct of tables, and its constructor
	Code      string // Go declarations
	Text      string // assembly

	private  string
	routines map[stage.Stage]stage.Routine
}

func (k *sketcher) newBackend(t machine.Target) (*backend, error) {
	scalar := t.Lanes == 1
	suffix := strings.ToUpper(t.Name)
	if scalar {
		suffix = "Go"
	}
	b := &backend{
		Plan: plan.Lower(k.Spec, t), Type: k.Private + suffix, New: k.Private + "New" + suffix,
		private: k.Private, routines: map[stage.Stage]stage.Routine{},
	}
	if k.Model != nil && k.Model.Targets > 1 && b.Dense != nil {
		b.AddScorer(k.Model.Targets)
	}
	routines := b.Routines(k.Private, suffix)
	for _, r := range routines {
		b.routines[r.Stage] = r
	}
	decls := []Code{b.tables(), b.constructor(), b.scratch()}
	if b.Dense != nil {
		decls = append(decls, b.run(), b.row("sketch", b.Dense))
	}
	if b.Stream != nil {
		decls = append(decls, b.stream(), b.row("streamRow", b.Stream))
	}
	if b.Batch != nil {
		decls = append(decls, b.batch())
	}
	for _, s := range b.Scorers {
		decls = append(decls, b.score(s))
	}
	if b.Bits != nil {
		decls = append(decls, b.bits())
	}
	if b.Sparse != nil {
		decls = append(decls, b.sparse())
	}

	for _, r := range routines {
		doc := Comment(comment(r.Name + " " + r.Stage.String() + ".")).Line()
		if !scalar {
			decls = append(decls, doc.Comment("//go:noescape").Line().Add(signature(r)))
			continue
		}
		body, err := portable.Body(t, r.Stage)
		if err != nil {
			return nil, err
		}
		decls = append(decls, doc.Add(signature(r)).Block(body...))
	}
	if !scalar {
		text, err := asm.Emit(t, routines)
		if err != nil {
			return nil, err
		}
		b.Text = string(text)
	}
	var err error
	b.Code, err = render(decls)
	return b, err
}

func signature(r stage.Routine) *Statement {
	return Func().Id(r.Name).ParamsFunc(func(g *Group) {
		for _, p := range r.Params {
			g.Id(p.Name).Add(arrayPointer(p.Len, p.Type))
		}
	})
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
	return Comment(comment(fmt.Sprintf("%s holds the tables, laid out for the back end %q.", b.Type, b.Name))).Line().
		Type().Id(b.Type).Add(structOf(b.Tables))
}

func (b *backend) constructor() Code {
	body := []Code{Id("t").Op(":=").New(Id(b.Type))}
	if b.SetupScratch {
		body = append(body, Id("w").Op(":=").New(Id(b.Type+"Scratch")))
	}
	body = append(append(body, b.steps(b.Setup, 0)...), Return(Id("t")))
	return Func().Id(b.New).Params(Id("seed").Uint64()).Op("*").Id(b.Type).Block(body...)
}

func (b *backend) scratch() Code {
	return Commentf("%sScratch is the working memory of one call.", b.Type).Line().
		Type().Id(b.Type + "Scratch").Add(structOf(b.Scratch)).Line().Line().
		Var().Id(b.Type + "Pool").Op("=").Id("sync.Pool").Values(Dict{
		Id("New"): Func().Params().Any().Custom(Options{Open: "{", Close: "}"}, Return(New(Id(b.Type+"Scratch")))),
	})
}

// structOf declares arrays of whole cache lines. Go's allocator aligns such a
// struct to a cache line, which the assembly profits from but does not need.
func structOf(arrays []*plan.Array) Code {
	return StructFunc(func(g *Group) {
		for _, a := range arrays {
			g.Id(a.Name).Index(Lit(a.Padded())).Id(a.Type.String()).Comment(a.Doc)
		}
	})
}

func (b *backend) method(name string, params ...Code) *Statement {
	return Func().Params(Id("t").Op("*").Id(b.Type)).Id(name).Params(params...)
}

// withScratch returns a body in which w is a scratch from the pool.
func (b *backend) withScratch(statements ...Code) []Code {
	get := Id("w").Op(":=").Id(b.Type + "Pool").Dot("Get").Call().Assert(Op("*").Id(b.Type + "Scratch"))
	return append(append([]Code{get}, statements...), Id(b.Type+"Pool").Dot("Put").Call(Id("w")))
}

// run sketches whole rows with one scratch.
func (b *backend) run() Code {
	in, out := b.Input.Len, b.Output.Len
	blocks := Null()
	if b.Batch != nil {
		rows := Id(b.private+"Take").Call(Len(Id("x")).Op("/").Lit(in), Lit(b.Tile), Lit(b.Block))
		blocks = For(Id("rows").Op(":=").Add(rows), Id("rows").Op(">").Lit(0), Id("rows").Op("=").Add(rows)).Block(
			Id("t").Dot("batch").Call(Id("dst"), Id("x"), Id("rows"), Id("w")),
			List(Id("dst"), Id("x")).Op("=").List(from(Id("dst"), Id("rows").Op("*").Lit(out)), from(Id("x"), Id("rows").Op("*").Lit(in))),
		)
	}
	return b.method("run", b.rowsParams()).Block(b.withScratch(blocks, b.eachRow("sketch"))...)
}

// stream is run for a large batch that starts at a cache line.
func (b *backend) stream() Code {
	return b.method("stream", b.rowsParams()).Block(b.withScratch(append([]Code{b.eachRow("streamRow")}, b.steps(b.Flush, 0)...)...)...)
}

func (b *backend) rowsParams() Code { return List(Id("dst"), Id("x")).Index().Id(b.Float.String()) }

func (b *backend) eachRow(method string) Code {
	in, out := b.Input.Len, b.Output.Len
	return For(Empty(), Len(Id("x")).Op(">").Lit(0), List(Id("dst"), Id("x")).Op("=").List(from(Id("dst"), Lit(out)), from(Id("x"), Lit(in)))).Block(
		Id("t").Dot(method).Call(asArray(out, b.Float, Id("dst")), asArray(in, b.Float, Id("x")), Id("w")),
	)
}

func (b *backend) row(name string, program []plan.Step) Code {
	return b.method(name,
		Id("dst").Add(arrayPointer(b.Output.Len, b.Float)),
		Id("x").Add(arrayPointer(b.Input.Len, b.Float)),
		Id("w").Op("*").Id(b.Type+"Scratch"),
	).Block(b.steps(program, 0)...)
}

func (b *backend) sparse() Code {
	return b.method("sparse",
		Id("dst").Add(arrayPointer(b.Output.Len, b.Float)), Id("index").Index().Int32(), Id("value").Index().Id(b.Float.String()),
	).Block(b.withScratch(b.steps(b.Sparse, 0)...)...)
}

func (b *backend) batch() Code {
	return b.method("batch",
		b.rowsParams(), Id("rows").Int(), Id("w").Op("*").Id(b.Type+"Scratch"),
	).Block(b.steps(b.Batch, 0)...)
}

func (b *backend) bits() Code {
	sketch := Id("t").Dot("sketch").Call(asArray(b.Output.Len, b.Float, slice(b.Features)), Id("x"), Id("w"))
	return b.method("signBits",
		Id("dst").Add(arrayPointer((b.Output.Len+63)/64, machine.Uint64)), Id("x").Add(arrayPointer(b.Input.Len, b.Float)),
	).Block(b.withScratch(append([]Code{sketch}, b.steps(b.Bits, 0)...)...)...)
}

func (b *backend) score(s *plan.Scorer) Code {
	params := []Code{}
	for _, a := range []*plan.Array{s.Result, s.Weights, b.Input} {
		params = append(params, Id(a.Name).Add(arrayPointer(a.Len, b.Float)))
	}
	return b.method(fmt.Sprint("score", s.Result.Len), params...).Block(b.withScratch(b.steps(s.Steps, 0)...)...)
}
