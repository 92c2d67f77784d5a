package spectest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/spec"
)

// Tables saves tables with so many sums for all used columns, and returns the path. They have most keys of the first rows of [prepare.Example].
func Tables(t testing.TB, columns []spec.Column, sums int) string {
	t.Helper()
	all := &prepare.Tables{Columns: prepare.Names(columns), Units: slices.Repeat([]float64{1}, sums), Loss: "squared"}
	var crossed []prepare.Side
	for i, c := range columns {
		kind := prepare.KindOf(c)
		for k := 0; k < len(kind.Parts()) && !c.Unused; k++ {
			a, side := prepare.Axis{Column: i, Part: kind.Parts()[k]}, prepare.Side{Axis: len(all.Axes)}
			switch {
			case c.Words:
				a.Bits = 12
			case kind.Info().Ordered:
				a.Edges = []float64{-1.25, 0.3, 0.7, 2.5, 4.5, 30.5, 400.5}[:(7+3*k)%8]
			}
			all.Axes, all.Tables = append(all.Axes, a), append(all.Tables, prepare.Table{Sides: []prepare.Side{side}})
			if side.Shift = min(1, len(a.Edges)); !c.Words && len(crossed) < 3 {
				crossed = append(crossed, side)
			}
		}
	}
	if crossed != nil {
		all.Tables = append(all.Tables, prepare.Table{Sides: crossed})
	}
	for i := range all.Tables {
		table := &all.Tables[i]
		table.Keys = exampleKeys(all.Axes, table.Sides, columns)
		table.Len = len(table.Keys)
		for k := range table.Len * sums {
			table.Values = append(table.Values, float32(math.Sin(float64(i+k*k+1))/4))
		}
	}
	return Save(t, modelfile.TablesFile(all))
}

func exampleKeys(axes []prepare.Axis, sides []prepare.Side, columns []spec.Column) (keys []uint32) {
	for n := range 24 {
		numbers, texts := prepare.Example(columns, n, float64(n)/3-4)
		if first := axes[sides[0].Axis]; first.Bits > 0 {
			first.EachToken(texts[first.Column], func(key uint32, _ float64) { keys = append(keys, key) })
		} else if n != 1 { // That row has what no column knows.
			keys = append(keys, prepare.Key(sides, func(axis int) uint32 {
				a, c := axes[axis], columns[axes[axis].Column]
				return a.Cell(c, prepare.KindOf(c).Reading(c, a.Part)(numbers[a.Column], texts[a.Column]))
			}))
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// Interval returns one whose widths go by the prediction and by the first input.
func Interval() *modelfile.Interval {
	steps := func(input int, size float64) modelfile.Steps {
		return modelfile.Steps{Input: input, Edges: []float64{-0.4, 0.1, 0.9}, Values: []float64{-size, 0, size, 2 * size}}
	}
	return &modelfile.Interval{
		Share: 0.9, Below: modelfile.Width{Constant: 1, Steps: []modelfile.Steps{steps(-1, 0.5), steps(0, 0.3)}},
		Above: modelfile.Width{Constant: -1, Steps: []modelfile.Steps{steps(0, -0.4)}},
	}
}

// addTables gives a spec columns of every kind that only tables read, and others that make its remaining inputs.
func addTables(t testing.TB, s *spec.Spec, random *rand.Rand) {
	t.Helper()
	sums := 1 + random.IntN(min(3, s.InputDim()))
	only := []spec.Column{
		{Name: "note", Words: true}, {Name: "shop", NoInput: true, Categories: []string{"north", "2"}, ByValue: true},
		{Name: "count", NoInput: true, GapNumbers: []float64{-9}}, {Name: "when", NoInput: true, Date: "ymd", Scale: 100},
	}
	if s.InputDim()-sums >= 7 {
		only[3] = spec.Column{Name: "when", Date: "ymd", Scale: 100, Yearly: 0.5, Weekly: 1, Daily: 2}
	}
	s.Prepare = columns(random, s.InputDim()-sums-prepare.Inputs(only))
	if random.IntN(3) > 0 {
		serve(random, s.Prepare)
	}
	for _, c := range only {
		if s.Prepare != nil && s.Prepare[0].Name == "" {
			c.Name = ""
		}
		if c.Inputs() > 0 || random.IntN(4) > 0 || s.Prepare == nil {
			s.Prepare = append(s.Prepare, c)
		}
	}
	s.Tables = Tables(t, s.Prepare, sums)
}
