package output

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/plan"
)

// checkPool requires that a back end adds up what the Go one does, as one template calls them all.
func (k *sketcher) checkPool(b *backend) error {
	if k.SparseOnly() {
		return nil
	}
	if b.Program(plan.Row, plan.Pool{}).Params[0].Len != k.PoolSums() || b.PoolsFeatures() != k.Portable.PoolsFeatures() {
		return fmt.Errorf("the back ends %s and go would pool different things: please report the spec", b.Name)
	}
	return nil
}

// PoolSums returns how many floats Pool adds up. All back ends have as many.
func (k *sketcher) PoolSums() int { return k.Portable.Program(plan.Row, plan.Pool{}).Params[0].Len }

// FinishesPool reports whether those have yet to be turned into features.
func (k *sketcher) FinishesPool() bool { return k.Portable.ProgramOf(plan.FinishPool) != nil }

// PoolBlock returns how many rows Pool sketches together, or 0 if it never stores their features.
func (k *sketcher) PoolBlock() int {
	const tile, floats = 12, 1 << 17 // whole tiles on every back end, within the second-level cache
	if !k.Portable.PoolsFeatures() {
		return 0
	}
	return tile * max(1, min(8, floats/tile/k.PoolSums()))
}

// PoolRun returns how many rows Pool adds up before it turns to float64.
func (k *sketcher) PoolRun() int {
	if k.Folded != nil { // Whitening magnifies the rounding of the sums up to a thousand times.
		return 4
	}
	return 256
}

// PoolRows returns how many the generated test adds up: several runs, unless that is slow or large.
func (k *sketcher) PoolRows() int {
	if k.Tree.Cycles() > 1e6 || k.InputDim() > 1<<13 {
		return 3
	}
	return 530
}
