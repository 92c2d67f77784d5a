package plan_test

import (
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/plantest"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

const width = 80

// stores has programs that write their features in each way that a sink must allow for.
var stores = map[string]func(b *plan.Builder, dst, x plan.Ref){
	"at once": func(b *plan.Builder, dst, x plan.Ref) { sum(b, width, dst, x) },
	"in a loop": func(b *plan.Builder, dst, x plan.Ref) {
		b.Chunks(width, 24, func(at plan.Index, n int) { sum(b, n, dst.Add(at), x.Add(at), x) })
	},
	"in place": func(b *plan.Builder, dst, x plan.Ref) {
		sum(b, width, dst, x)
		sum(b, width, dst, dst, x)
	},
	"by a helper": func(b *plan.Builder, dst, x plan.Ref) {
		sum(b, width-1, dst, x)
		b.Do(helper.Set(dst.Plus(width-1), 5))
	},
	"after much work": func(b *plan.Builder, dst, x plan.Ref) {
		work := b.Buffer(b.Float, "work", "", width)
		sum(b, width, work)
		for range 4 {
			b.Phase("Add x.")
			sum(b, width, work, work, x)
		}
		b.Phase("Interleave.")
		b.Call(stage.Zip{Len: width, Lanes: lanes}, dst, work, work.Plus(width/2))
	},
}

func TestSinksAgreeWithTheStoredFeatures(t *testing.T) {
	// Small integers make all sums exact.
	x, weights := make([]float64, width), make([]float64, 3*width)
	for i := range weights {
		x[i%width], weights[i] = float64(i*i%7-2), float64(i*i%11-5)
	}
	for name, store := range stores {
		b := newBuilder(width, width)
		store(b, b.Output.Start(), b.Input.Start())
		plain := features(b.Plan, x...)
		p := b.Finish(plan.Score{Targets: 1}, plan.Score{Targets: 3}, plan.Bits{}, plan.Bypass{})
		s := plantest.New[float64](p, 0, nil)
		run := func(sink plan.Sink, args ...any) {
			for range 2 { // The second run finds the scratch used.
				s.Run(p.Program(plan.Row, sink), plantest.Source[float64]{}, append(args, x)...)
			}
		}

		wantScores, wantBits := make([]float64, 3), make([]uint64, 2)
		for i, w := range weights {
			wantScores[i/width] += w * plain[i%width]
			if i < width && plain[i] > 0 {
				wantBits[i/64] |= 1 << (i % 64)
			}
		}
		for _, targets := range []int{1, 3} {
			got := slices.Repeat([]float64{9}, targets)
			run(plan.Score{Targets: targets}, got, weights)
			if !slices.Equal(got, wantScores[:targets]) {
				t.Errorf("%s: the scores are %v, want %v", name, got, wantScores[:targets])
			}
		}
		bits := []uint64{9, 9}
		run(plan.Bits{}, bits)
		if !slices.Equal(bits, wantBits) {
			t.Errorf("%s: the bits are %x, want %x", name, bits, wantBits)
		}

		bypass := p.Program(plan.Row, plan.Bypass{})
		if (bypass != nil) != (name == "after much work") {
			t.Errorf("%s: bypasses the cache: %t", name, bypass != nil)
		}
		for _, q := range []*plan.Program{p.Program(plan.Row, plan.Store{}), bypass} {
			if q == nil {
				continue
			}
			got := make([]float64, width)
			run(q.Sink, got)
			if !slices.Equal(got, plain) {
				t.Errorf("%s: %s gives %v, want %v", name, q.Name, got, plain)
			}
		}
	}
}

func TestOnlyAlignedStoresBypassTheCache(t *testing.T) {
	b := newBuilder(width, width)
	for _, part := range [][2]int{{0, 42}, {42, 38}} {
		b.Call(stage.Zip{Len: part[1], Lanes: lanes}, b.Output.Start().Plus(part[0]), b.Input.Start(), b.Input.Start())
	}
	q := b.Finish(plan.Bypass{}).Program(plan.Row, plan.Bypass{})
	var names []string
	plan.EachCall(slices.Concat(q.Steps, q.Last), func(c plan.Call, _ int) { names = append(names, c.Stage.Name()) })
	if want := []string{"Prefetch", "Prefetch", "StreamedInterleave", "Interleave", "Fence"}; !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}
