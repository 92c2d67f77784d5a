package plan_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/plantest"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/draw"
)

const lanes = 4

func newBuilder(inputs, outputs int, sources ...plan.Source) *plan.Builder {
	t := machine.Scalar(machine.Float64)
	t.Lanes, t.Streams = lanes, true
	return plan.NewBuilder(t, inputs, outputs, append(sources, plan.Row)...)
}

// sum sets n floats of the first argument to the sum of the others.
func sum(b *plan.Builder, n int, args ...plan.Ref) {
	b.Call(stage.Sum{Len: n, Terms: len(args) - 1, Lanes: lanes}, args...)
}

func features(p *plan.Plan, x ...float64) []float64 {
	dst := make([]float64, p.Output.Len)
	plantest.New[float64](p, 7, nil).Run(p.Program(plan.Row, plan.Store{}), plantest.Source[float64]{}, dst, x)
	return dst
}

func TestCallProvesWhatAStageTouches(t *testing.T) {
	for _, test := range []struct {
		want string
		body func(b *plan.Builder, dst, x plan.Ref)
	}{
		{"<nil>", func(b *plan.Builder, dst, x plan.Ref) { sum(b, 4, dst.Plus(4), x.Plus(4)) }},
		{"does not fit", func(b *plan.Builder, dst, x plan.Ref) { sum(b, 4, dst.Plus(5), x) }},
		{"does not fit", func(b *plan.Builder, dst, x plan.Ref) { sum(b, 4, dst, x.Plus(-1)) }},
		{"does not fit", func(b *plan.Builder, dst, x plan.Ref) {
			b.Loop(3, func(i plan.Index) { sum(b, 3, dst, x.Add(i.Times(3))) })
		}},
		{"does not fit", func(b *plan.Builder, dst, _ plan.Ref) { sum(b, 4, dst, b.Buffer(machine.Uint64, "words", "", 8)) }},
		{"takes 1 arguments", func(b *plan.Builder, dst, x plan.Ref) { b.Call(stage.Sum{Len: 4, Lanes: lanes}, dst, x) }},
		{"may only read", func(b *plan.Builder, _, x plan.Ref) { sum(b, 4, x) }},
		{"may only read", func(b *plan.Builder, _, _ plan.Ref) { sum(b, 4, b.Table(b.Float, "table", "", 4)) }},
		{"<nil>", func(b *plan.Builder, _, _ plan.Ref) {
			b.InSetup(func() { sum(b, 4, b.Table(b.Float, "table", "", 4)) })
		}},
	} {
		got := func() (fault any) {
			defer func() { fault = recover() }()
			b := newBuilder(8, 8)
			test.body(b, b.Output.Start(), b.Input.Start())
			return nil
		}()
		if !strings.Contains(fmt.Sprint(got), test.want) {
			t.Errorf("got %v, want %s", got, test.want)
		}
	}
}

func TestEachTurnAndPartHasItsOwnTable(t *testing.T) {
	b := newBuilder(1, 3*2*2)
	b.Loop(3, func(i plan.Index) {
		b.Part(plan.Text{Format: "leaf/%d", Numbers: []plan.Index{i}}, func() {
			b.Chunks(4, 2, func(at plan.Index, n int) {
				table := b.Table(b.Float, "units", "", n)
				b.Fill(helper.PutReals(table, helper.Stream(b.Stream("at/%d", at)).Units(n)))
				sum(b, n, b.Output.Start().Add(i.Times(4)).Add(at), table)
			})
		})
	})
	var want []float64
	for i := range 6 {
		want = append(want, draw.NewStream(draw.Subseed(7, fmt.Sprint("leaf/", i/2)), fmt.Sprint("at/", i%2*2)).Units(2)...)
	}
	p := b.Finish()
	if got := features(p, 0); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if len(p.Tables) != 1 || p.Tables[0].Name != "leafUnits" || plan.Bytes(p.Tables) != 128 {
		t.Errorf("the tables are %+v", p.Tables)
	}
}

func TestSharedAndConstantTablesAreFilledOnce(t *testing.T) {
	b := newBuilder(1, 6)
	var shared plan.SharedTables
	for i := range 2 {
		dst := b.Output.Start().Plus(3 * i)
		b.Sharing(&shared, func() {
			for k := range 2 {
				table := b.Table(b.Float, "table", "", 1)
				b.Fill(helper.Set(table, float64(10*i+k+1)))
				sum(b, 1, dst.Plus(k), table)
			}
		})
		sum(b, 1, dst.Plus(2), b.Constants("key", "constant", "", 1, func(r plan.Ref) plan.Helper { return helper.Set(r, float64(i+3)) }))
	}
	p := b.Finish()
	if got, want := features(p, 0), []float64{1, 2, 3, 1, 2, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	var names []string
	for _, a := range p.Tables {
		names = append(names, a.Name)
	}
	if want := []string{"table1", "table2", "constant"}; !slices.Equal(names, want) {
		t.Errorf("the tables are %v, want %v", names, want)
	}
}

func TestStepsGoToTheirPrograms(t *testing.T) {
	b := newBuilder(8, 8, plan.SparseRow)
	dst := b.Output.Start()
	b.Loop(2, func(plan.Index) {
		sum(b, 1, dst)
		b.Only(plan.Row, func() { sum(b, 2, dst) })
		b.Only(plan.SparseRow, func() {
			sum(b, 3, dst)
			b.Only(plan.Row, func() { sum(b, 4, dst) })
		})
		b.ForBlocks(func() { sum(b, 5, dst) })
		b.InSetup(func() { sum(b, 6, b.Buffer(b.Float, "work", "", 6)) })
	})
	p := b.Finish()
	for want, steps := range map[string][]plan.Step{
		"2×1 2×2 ": p.Program(plan.Row, plan.Store{}).Steps, "2×1 2×3 ": p.Program(plan.SparseRow, plan.Store{}).Steps, "2×6 ": p.Setup,
	} {
		got := ""
		plan.EachCall(steps, func(c plan.Call, times int) { got += fmt.Sprintf("%d×%d ", times, c.Stage.(stage.Sum).Len) })
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if routines := p.Routines("a", "Z"); !p.SetupUsesScratch() || len(routines) != 4 || routines[3].Name != "aClear4Z" {
		t.Errorf("the setup uses scratch: %t; the routines are %v", p.SetupUsesScratch(), routines)
	}
}
