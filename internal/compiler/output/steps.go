package output

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A body prints the steps of a program as the statements of a method. In it, t is the
// tables and w the scratch.
type body struct {
	*printer
	*backend
	loops   int
	awaited []string // the variables that the statement in hand has yet to read
	timer   string   // the function that is to time each call, if any
}

func (b *backend) newBody() *body { return &body{printer: newPrinter(), backend: b} }

func (b *body) steps(all []plan.Step) {
	for _, step := range all {
		switch step := step.(type) {
		case plan.Call:
			b.stage(step)
		case plan.Helper:
			b.awaited = nil
			start, args := b.helper(step)
			b.call(start, args...)
		case plan.Loop:
			b.loop(fmt.Sprintf("for %s := range %d", counter(b.loops), step.Count), func() { b.steps(step.Body) })
		case plan.Tiles:
			b.tiles(step)
		case plan.Nonzeros:
			b.nonzeros(step)
		case plan.Run:
			b.run(step)
		case plan.Phase:
			b.paragraph(phrase(step.Text))
		default:
			panic(fmt.Sprintf("output: cannot print a %T", step))
		}
	}
}

func (b *body) loop(head string, turn func()) {
	b.loops++
	b.block(head, turn)
	b.loops--
}

// stage calls a routine, or its twin on a processor that gathers fast.
func (b *body) stage(c plan.Call) {
	twin := stage.Gathering(b.Target, c.Stage)
	if twin == nil {
		b.routine(c.Stage, c)
		return
	}
	b.block("if "+b.private+"Gathers", func() {
		b.routine(twin, c)
		b.linef("} else {")
		b.routine(c.Stage, c)
	})
}

// routine makes a call with the routine of s, which is the call's own stage or its twin.
func (b *body) routine(s stage.Stage, c plan.Call) {
	r := b.routines[s]
	args := make([]string, len(c.Args))
	for i, arg := range c.Args {
		if r.Params[i].Form == machine.Slice {
			args[i] = b.slice(arg)
		} else {
			args[i] = fmt.Sprintf("&%s[%s]", b.array(arg.Array), b.offset(arg))
		}
	}
	if b.timer != "" {
		b.linef("%s(%q, func() { %s(%s) })", b.timer, c.Stage.Name(), r.Name, strings.Join(args, ", "))
		return
	}
	b.call(r.Name, args...)
}

func (b *body) run(r plan.Run) {
	var args []string
	for _, arg := range r.Args {
		args = append(args, b.slice(arg))
	}
	b.call("t."+r.Program.Name, append(args, "w")...)
}

func (b *body) tiles(t plan.Tiles) {
	row := counter(b.loops)
	if t.Rows == 1 {
		b.loop("for "+row+" := range rows", func() { b.steps(t.Body) })
		return
	}
	b.loop(fmt.Sprintf("for %s := 0; %[1]s < rows; %[1]s += %d", row, t.Rows), func() {
		b.block(fmt.Sprintf("if %s > rows-%d", row, t.Rows), func() {
			b.linef("%s = rows - %d // The last tile steps back to be whole.", row, t.Rows)
		})
		b.steps(t.Body)
	})
}

func (b *body) nonzeros(n plan.Nonzeros) {
	head := "for next := 0; ; "
	if n.Run > 0 {
		head = "for next, block := 0, 1; ; block++"
	}
	b.block(head, func() {
		b.call("next = "+b.private+"NextBlock", b.span(n.Index), b.span(n.Value), "index", "value", "next", fmt.Sprint(n.Start), fmt.Sprint(n.Len))
		b.block("if next < 0", func() {
			if n.Run > 0 {
				b.block(fmt.Sprint("if block > ", n.Run), func() { b.steps(n.Finish) })
			}
			b.linef("break")
		})
		b.steps(n.Body)
		if n.Run > 0 {
			b.block(fmt.Sprintf("if block%%%d == 0", n.Run), func() {
				b.paragraph("Set these sums aside, as longer ones would round too much.")
				b.steps(n.Spill)
			})
		}
	})
}
