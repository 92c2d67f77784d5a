package portable

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func TestBodies(t *testing.T) {
	for s, want := range map[stage.Stage]string{
		// A butterfly takes over the names of its operands.
		stage.Butterflies{Radix: 2, Live: 2, Stride: 8, Width: 8}: `for i := range 8 {
x0 := data[i]
x1 := data[i+8]
x0, x1 = x0 + x1, x0 - x1
data[i] = x0
data[i+8] = x1
}`,
		// dst may be a, so both parts are computed before either is stored.
		stage.Multiply{Len: 1, DstGap: 1, AGap: 1, BGap: 1}: `aRe, aIm := a[0], a[1]
bRe, bIm := b[0], b[1]
dst[0], dst[1] = float32(aRe * bRe) - aIm * bIm, float32(aRe * bIm) + aIm * bRe`,
		// Where two loops move through an array, its elements are reached through a window.
		stage.Outer{Rows: 2, Len: 8, Gap: 9, Lanes: 1}: `for i := range 2 {
factor := a[i]
for j := range 2 {
dstAt := (*[4]float32)(dst[9*i+4*j:])
dstAt[0] = float32(factor * b[4*j])
dstAt[1] = float32(factor * b[4*j+1])
dstAt[2] = float32(factor * b[4*j+2])
dstAt[3] = float32(factor * b[4*j+3])
}
}`,
		// Folding keeps the order of the additions.
		stage.SumSquares{Len: 4}: `var sum0, sum1, sum2, sum3 float32
input := x[0]
sum0 += input * input
input = x[1]
sum1 += input * input
input = x[2]
sum2 += input * input
input = x[3]
sum3 += input * input
sum[0] = sum0 + sum1 + (sum2 + sum3)`,
	} {
		got, err := Body(machine.Scalar(machine.Float32), s)
		if err != nil || got != want {
			t.Errorf("%s: got %v and\n%s\nwant\n%s", s.Name(), err, got, want)
		}
	}
}

func TestOperationsOnLanesAreRefused(t *testing.T) {
	s := stage.Hadamard{Len: 2, Size: 2, Count: 1, Pairs: true, Lanes: 1, Radix: 8}
	_, err := Body(machine.Scalar(machine.Float32), s)
	if !strings.Contains(fmt.Sprint(err), "needs Duplicate") {
		t.Errorf("got %v, want a refusal of Duplicate", err)
	}
}
