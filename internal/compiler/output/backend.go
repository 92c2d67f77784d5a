package output

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// backend is the Go of one plan: its tables, their constructor, a method for each
// program, and the routines that those call.
type backend struct {
	*plan.Plan
	Type, New string // the struct of tables, and its constructor
	Code      string // the declarations

	private  string
	ordered  []stage.Routine
	routines map[stage.Stage]stage.Routine
}

func (k *sketcher) newBackend(t machine.Target, suffix string) (*backend, error) {
	b := &backend{
		Plan: lower.Plan(k.Model, t), Type: k.Private + suffix, New: k.Private + "New" + suffix,
		private: k.Private, routines: map[stage.Stage]stage.Routine{},
	}
	b.ordered = b.Routines(k.Private, suffix)
	for _, r := range b.ordered {
		b.routines[r.Stage] = r
	}

	decls := []string{b.tables(), b.constructor(), b.scratch()}
	for _, table := range b.Deferred {
		decls = append(decls, b.deferred(table))
	}
	for _, q := range b.Programs {
		if q.Batched != "" {
			decls = append(decls, b.batched(q))
		}
		decls = append(decls, b.method(q, k.variant.Timer))
	}
	for _, r := range b.ordered {
		decl, err := routineSource(t, r)
		if err != nil {
			return nil, err
		}
		decls = append(decls, decl)
	}
	b.Code = strings.Join(decls, "\n")
	return b, nil
}

func (b *backend) gathers() bool {
	return slices.ContainsFunc(b.ordered, func(r stage.Routine) bool { return stage.Gathering(b.Target, r.Stage) != nil })
}

func (b *backend) tables() string {
	return structOf(b.Type, fmt.Sprintf("holds the tables, laid out for the back end %q.", b.Name), b.Tables)
}

func (b *backend) scratch() string {
	return structOf(b.Type+"Scratch", "is the working memory of one call.", b.Scratch) +
		fmt.Sprintf("\nvar %sPool = sync.Pool{New: func() any { return new(%[1]sScratch) }}\n", b.Type)
}

// structOf declares arrays of whole cache lines. Go's allocator aligns such a
// struct to a cache line, which the assembly profits from but does not need.
func structOf(name, doc string, arrays []*plan.Array) string {
	text := comment(name+" "+doc) + "\ntype " + name + " struct {"
	for _, a := range arrays {
		text += fmt.Sprintf("\n%s [%d]%s // %s", a.Name, a.Padded(), a.Type, a.Doc)
	}
	return text + "\n}\n"
}

func (b *backend) constructor() string {
	p := b.newBody()
	p.linef("t := new(%s)", b.Type)
	if b.SetupUsesScratch() {
		p.linef("w := new(%sScratch)", b.Type)
	}
	p.steps(b.Setup)
	p.linef("return t")
	return p.function(b.New+" draws the tables for a seed.", fmt.Sprintf("func %s(seed uint64) *%s", b.New, b.Type))
}

// deferred declares the function that returns such a table.
func (b *backend) deferred(table plan.DeferredTable) string {
	p, name := b.newBody(), b.deferredName(table.Array)
	p.linef("%s := make([]%s, %d)", table.Room.Name, table.Type, table.Len)
	p.steps([]plan.Step{table.Fill})
	p.linef("return %s", table.Room.Name)
	doc := fmt.Sprintf("%s returns %s. The first call computes it, for all sketchers on this back end.", name, table.Doc)
	return strings.TrimSpace(p.function(doc, fmt.Sprintf("var %s = sync.OnceValue(func() []%s", name, table.Type))) + ")\n"
}

func (b *backend) deferredName(a *plan.Array) string {
	return b.Type + strings.ToUpper(a.Name[:1]) + a.Name[1:]
}

// paramsOf returns the names and types of what a program's sink and source need.
func (b *backend) paramsOf(q *plan.Program) (params [][2]string) {
	for _, a := range q.Params {
		params = append(params, [2]string{a.Name, "[]" + a.Type.String()})
	}
	switch q.Source {
	case plan.Row:
		return params
	case plan.SparseRow:
		return append(params, [2]string{"index", "[]int32"}, [2]string{"value", "[]" + b.Float.String()})
	case plan.Block:
		return append(params, [2]string{"rows", "int"})
	}
	panic(fmt.Sprint("output: no parameters for the source ", q.Source))
}

func (b *backend) signature(name string, params [][2]string) string {
	return funcSignature(fmt.Sprintf("func (t *%s) %s", b.Type, name), params)
}

// withScratch prints statements in which w is a scratch from the pool.
func (p *body) withScratch(statements func()) {
	p.linef("w := %sPool.Get().(*%[1]sScratch)", p.Type)
	statements()
	p.linef("%sPool.Put(w)", p.Type)
}

// method declares the steps of a program.
func (b *backend) method(q *plan.Program, timer Timer) string {
	p, params := b.newBody(), b.paramsOf(q)
	if q.Source == plan.Row && q.Task == "" && (q.Sink == nil || q.Sink == plan.Store{}) {
		p.timer = timer.Func
	}
	switch {
	case q.Inner || q.Batched != "":
		params = append(params, [2]string{"w", "*" + b.Type + "Scratch"})
		p.steps(q.Steps)
	case q.NoScratch:
		p.steps(q.Steps)
	default:
		p.withScratch(func() { p.steps(q.Steps) })
	}
	return p.function(q.Name+" "+q.Doc+".", b.signature(q.Name, params))
}

// batched declares the entry point that runs a program on every row of a batch, with one scratch.
func (b *backend) batched(q *plan.Program) string {
	p := b.newBody()
	doc, signature := fmt.Sprintf("%s is %s for any number of rows.", q.Batched, q.Name), b.signature(q.Batched, b.paramsOf(q))
	if q.Sink == (plan.Pool{}) { // All rows go to the same sums.
		p.linef("const in = %d // floats in a row", q.Params[1].Len)
		p.withScratch(func() {
			p.block("for ; len(x) > 0; x = x[in:]", func() { p.call("t."+q.Name, "sums", "x[:in]", "w") })
		})
		return p.function(doc, signature)
	}
	p.linef("const in, out = %d, %d // floats in a row", b.Input.Len, b.Output.Len)
	p.withScratch(func() {
		if blocks := b.Program(plan.Block, q.Sink); blocks != nil {
			p.block("for", func() {
				left := "len(x)/in"
				if b.WholeTiles {
					left += fmt.Sprintf("/%d*%[1]d", b.Tile)
				}
				p.linef("rows := %sTake(%s, %d, %d)", b.private, left, b.Tile, b.Block)
				p.block("if rows == 0", func() { p.linef("break") })
				p.call("t."+blocks.Name, "dst", "x", "rows", "w")
				p.linef("dst, x = dst[rows*out:], x[rows*in:]")
			})
		}
		p.block("for ; len(x) > 0; dst, x = dst[out:], x[in:]", func() { p.call("t."+q.Name, "dst[:out]", "x[:in]", "w") })
		p.steps(q.Last)
	})
	return p.function(doc, signature)
}

// An entry is a method that the sketcher calls on whichever back end it has.
type entry struct {
	Name, Params, Args string
	Fallback           string // the entry for a back end that lacks this one
}

func (b *backend) entries() (all []entry) {
	for _, q := range b.Programs {
		if q.Inner {
			continue
		}
		e, params := entry{Name: q.Name, Fallback: q.Fallback}, b.paramsOf(q)
		if q.Batched != "" {
			e.Name = q.Batched
		}
		var args []string
		for _, p := range params {
			args = append(args, p[0])
		}
		e.Params, e.Args = funcSignature("", params), "("+strings.Join(args, ", ")+")"
		all = append(all, e)
	}
	return all
}

// Has reports whether the back end has an entry point.
func (b *backend) Has(name string) bool {
	return slices.ContainsFunc(b.entries(), func(e entry) bool { return e.Name == name })
}
