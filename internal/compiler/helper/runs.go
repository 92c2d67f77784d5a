package helper

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

// The functions of this file fill the tables of the stage RunProduct.

var (
	putLeads         = plan.FuncOf(support.PutLeads[uint16], support.PutLeads[uint32])
	putHands         = plan.FuncOf(support.PutHands[uint16], support.PutHands[uint32])
	putPermutedHands = plan.FuncOf(support.PutPermutedHands[uint16], support.PutPermutedHands[uint32])
	putTurns         = plan.FuncOf(support.PutTurns[uint32], support.PutTurns[uint64])
)

// PutLeads stores hands that are not turned.
func PutLeads(dst plan.Ref, pitch int, runs Ints) plan.Helper {
	return call(putLeads, dst, is(pitch), runs.Expr)
}

// PutHands stores hands for a spectrum that has each run twice.
func PutHands(dst plan.Ref, gap, pitch int, runs, turns Ints) plan.Helper {
	return call(putHands, dst, is(gap), is(pitch), runs.Expr, turns.Expr)
}

// PutPermutedHands stores hands for a target that turns runs of n entries in its registers.
func PutPermutedHands(dst plan.Ref, gap, n int, runs, turns Ints) plan.Helper {
	return call(putPermutedHands, dst, is(gap), is(n), runs.Expr, turns.Expr)
}

// PutTurns stores the order of n entries for each turn.
func PutTurns(dst plan.Ref, n int) plan.Helper { return call(putTurns, dst, is(n)) }
