package learn_test

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/learn"
)

// The checksum is mended after each change, so that the fuzzer gets past it.
func FuzzAccumulator(f *testing.F) {
	s, x := learn.Identity[float64](2, "f"), []float64{1, 2, 3, 5, 8, 1}
	regression, classifier := learn.NewAccumulator(s), learn.NewAccumulator(s)
	if regression.Add(x, x[:3]) != nil || classifier.AddClasses(x, []string{"a", "b", "a"}) != nil {
		f.Fatal("the rows were refused")
	}
	for _, a := range []*learn.Accumulator[float64]{regression, classifier, learn.NewAccumulator(s)} {
		stored := must(a.MarshalBinary())
		f.Add(stored[:len(stored)-4])
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		a := learn.NewAccumulator(s)
		if a.UnmarshalBinary(binary.LittleEndian.AppendUint32(slices.Clone(content), crc32.ChecksumIEEE(content))) != nil {
			return
		}
		if err := learn.NewAccumulator(s).UnmarshalBinary(must(a.MarshalBinary())); err != nil {
			t.Errorf("what was read cannot be read again: %v", err)
		}
		if m, err := a.Solve(1); err == nil && (len(m.Weights) == 0 || slices.ContainsFunc(slices.Concat(m.Weights...), func(w float64) bool { return w-w != 0 })) {
			t.Errorf("there is no error, but the weights are %v", m.Weights)
		}
	})
}
