package generated_test

import (
	"math"
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/generated"
)

// Stored codes may be damaged. Any bytes must still be safe to decode, and be ranked by their distances.
func FuzzDamagedCodes(f *testing.F) {
	const size, count = generated.DocsCodeSize, 70 // more than a block of a scan
	s, q, sound := generated.NewDocs(), new(generated.DocsQuery), make([]byte, count*size)
	s.Query(q, wave(10))
	for i := range count {
		s.Encode((*[size]byte)(sound[i*size:]), wave(i))
	}
	f.Add([]byte{0xff, 0xff, 0xff, 0xff, 0, 0, 0x80, 0x7f}, uint8(0))
	f.Add([]byte{1, 0, 0, 0, 0xff, 0xff, 0x7f, 0xff, 9, 9}, uint8(69))
	f.Fuzz(func(t *testing.T, damage []byte, row uint8) {
		codes := slices.Clone(sound)
		code := (*[size]byte)(codes[int(row)%count*size:])
		copy(code[max(0, size-len(damage)):], damage) // The numbers of a code come last.
		s.Decode(new(embedding), code)
		s.CodeDistance(code, (*[size]byte)(sound))

		all, rows, nearest := make([]float32, count), make([]int, count), make([]float32, count)
		n, err := q.Nearest(rows, nearest, codes)
		if err != nil || q.Distances(all, codes) != nil {
			t.Fatal("the codes were refused")
		}
		isNaN := func(d float32) bool { return math.IsNaN(float64(d)) }
		if one, scanned := q.Distance(code), all[int(row)%count]; one != scanned && (!isNaN(one) || !isNaN(scanned)) {
			t.Errorf("Distance gives %g, but Distances %g", one, scanned)
		}
		all = slices.DeleteFunc(all, isNaN)
		if slices.Sort(all); !slices.Equal(nearest[:n], all) {
			t.Errorf("Nearest gives %v, want %v", nearest[:n], all)
		}
	})
}
