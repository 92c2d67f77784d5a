package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Group returns how an index interleaves its codes.
func Group(c *sketch.Code) stage.Group { return stage.Group{Fields: Fields(c), LooksUp: c.LooksUp()} }

// Row returns the type of the vectors that an index keeps. One that keeps only codes still has the centers of its lists.
func Row(h sketch.Codes) stage.Row {
	return stage.Row{Len: h.Tree.InputDim(), Halves: h.Index != sketch.KeepsFloat32}
}

// ofIndex returns the kernels of an index, if there is one.
func ofIndex(h sketch.Codes) (all []Comparison) {
	if h.Index == "" {
		return nil
	}
	const line, mostLines = 64, 48 // The processor fetches the rest of a longer row by itself.
	group, row := Group(h.Code), Row(h)
	stages := []stage.Stage{
		stage.Scan{Group: group, Probes: 1}, stage.Scan{Group: group, Probes: 4}, stage.Below{},
		stage.Exact{Row: row}, stage.Blend{Row: row},
	}
	if h.Metric == sketch.Dot {
		stages = append(stages, stage.Exact{Row: row, Product: true})
	}
	if h.Index == sketch.KeepsCodes {
		for _, probes := range []int{1, 4} {
			stages = append(stages, stage.Scan{Group: group, Probes: probes, Final: true, Form: DistanceForm(h.Code)})
		}
	}
	for _, s := range stages {
		all = append(all, Comparison{Stage: s, Wants: machine.DotProducts})
	}
	fetch := stage.Fetch{Lines: min(mostLines, ceilDiv(row.Bytes(), line)+1), Step: line / 4}
	return append(all, Comparison{fetch, machine.DotProducts, "Row"})
}

// IndexTasks returns the programs with which an index makes a code and a probe. It subtracts centers of
// its own, so they take a vector as it is. Those of the sketcher serve where they do the same.
func IndexTasks(h sketch.Codes) (encode, probe plan.Task) {
	switch {
	case h.Center != nil || h.Tree.Normalize:
		return plan.EncodeBare, plan.Probe
	case h.LooksUp():
		return plan.Encode, plan.Probe
	}
	return plan.Encode, plan.Query
}

func (c *coder) addIndexTasks(to rounder) {
	bare, head := *c, sketch.Codes{Tree: c.Rotation, Code: c.code}
	bare.code = head.Bare().Code
	bare.center, bare.measuredCenter, bare.halfSquare = plan.Ref{}, plan.Ref{}, plan.Ref{}
	to = to.of(&bare)

	encode, probe := IndexTasks(head)
	if encode != plan.Encode {
		c.Task(encode, "sets dst to the levels, the gain and the length of x as it is", c.bytes("dst", c.fields.Size), c.builder.Input,
			func(dst, x plan.Ref) { bare.encode(dst, x, to) })
	}
	if probe == plan.Query {
		return
	}
	group := Group(c.code)
	c.Task(probe, "prepares dst to scan an index for x as it is", c.bytes("dst", group.ProbeSize()), c.builder.Input, func(dst, x plan.Ref) {
		if group.LooksUp {
			plainCoder{&bare, c.segments[0]}.tabulate(dst, x, group)
		} else {
			to.roundQuery(dst, x)
		}
		bare.seal(dst.Plus(c.fields.NumbersAt()))
	})
}

// tabulate is roundQuery for a group that looks its sums up. Go counts bits instead, which gives the same sums.
func (c plainCoder) tabulate(dst, x plan.Ref, group stage.Group) {
	c.quantize(x, sketch.TableStep, grid{sketch.TableLimit, queryGrid.zero}, false)
	c.Phase("Lay the levels out to meet those of a code, and append the numbers.")
	starts := dst.Plus(c.fields.StartAt())
	if c.ByteLanes == 0 {
		c.layOut(dst, starts, c.only)
		return
	}
	c.Do(helper.TabulateQuery(dst.Plus(group.TablesAt()).First(2*group.LevelBytes()), starts, c.only.levels.First(c.only.Len)))
}
