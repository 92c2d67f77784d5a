package support

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestSlotsFollowAMap(t *testing.T) {
	var s Slots
	var ids []uint64
	random, known := rand.New(rand.NewPCG(1, 2)), map[uint64]int{}
	for _, size := range []int{3, 0, 40_000, 100, 20_000, 0} {
		for len(ids) != size {
			if id := random.Uint64N(1<<17) << 40; len(ids) < size == (random.IntN(4) > 0) || len(ids) == 0 {
				slot, ok := known[id]
				if got := s.Find(id); ok && got != slot || !ok && got != -1 {
					t.Fatalf("the id %d is in slot %d, want %d, %v", id, got, slot, ok)
				}
				if !ok {
					s.Append(id)
					known[id], ids = len(ids), append(ids, id)
				}
				continue
			}
			slot, last := random.IntN(len(ids)), len(ids)-1
			s.Remove(slot)
			known[ids[last]] = slot
			delete(known, ids[slot])
			ids[slot], ids = ids[last], ids[:last]
		}
		for slot, id := range ids {
			if s.Find(id) != slot || s.ID(slot) != id {
				t.Fatalf("slot %d has the id %d, want %d, which is found in slot %d", slot, s.ID(slot), id, s.Find(id))
			}
		}
		if s.Len() != size || s.heads.Len() > size+1 || s.heads.Len() < size/2 {
			t.Errorf("for %d ids, Len is %d and there are %d chains", size, s.Len(), s.heads.Len())
		}
	}
}

func TestShelfHasLittleToSpare(t *testing.T) {
	var s Shelf[[1000]int32]
	for _, size := range []int{1, 5000, 300, 257, 1000, 3, 0} {
		for s.Len() < size {
			s.Grow()[999] = int32(s.Len() - 1)
		}
		for s.Len() > size {
			s.Shrink()
		}
		room := 0
		for _, chunk := range s.chunks {
			room += len(chunk)
		}
		if room > min(4*size+3, size+384) || size > 0 && (s.At(size - 1)[999] != int32(size-1) || s.At(size / 2)[999] != int32(size/2)) {
			t.Errorf("%d items have room for %d, or have changed", size, room)
		}
	}
}

func TestShortlistKeepsTheNearest(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var list Shortlist
	for _, room := range []int{1, 2, 10, 33, 500} {
		list.Reset(room)
		var all []float32
		for item := range 200 {
			all = append(all, float32(random.IntN(100)-50)/4)
			if all[item] < list.Bound {
				list.Admit(all[item], item)
			}
		}
		slices.Sort(list.Pairs)
		want := slices.Sorted(slices.Values(all))[:min(room, len(all))]
		if !slices.EqualFunc(list.Pairs, want, func(p Pair, d float32) bool { return p.Distance() == d && all[p.Item()] == d }) {
			t.Errorf("with room for %d, it keeps %x, want %v", room, list.Pairs, want)
		}
	}
}

func TestHalvesRoundToTheNearest(t *testing.T) {
	const length = 0x1p14 // which leaves the numbers unscaled
	for half := range uint16(0x7800) {
		low, high := FromHalf(half), FromHalf(half+1)
		middle, got := (low+high)/2, make([]uint16, 4)
		exponent := ToHalves(got, []float32{-low, math.Nextafter32(middle, 0), middle, math.Nextafter32(middle, high)}, length)
		if want := []uint16{half | 0x8000, half, half + half%2, half + 1}; exponent != 0 || !slices.Equal(got, want) {
			t.Fatalf("from %g to %g, the halves are %x × 2^%d, want %x", low, high, got, exponent, want)
		}
	}
	if FromHalf(0x3c00) != 1 || FromHalf(0xc500) != -5 || FromHalf(1) != 0x1p-24 {
		t.Error("the halves are not those of IEEE 754")
	}
	for _, size := range []float32{1e-35, 1e-8, 7e4, 1e15} {
		var got [1]uint16
		exponent := ToHalves(got[:], []float32{size}, float64(size))
		if ratio := math.Ldexp(float64(FromHalf(got[0])), int(exponent)) / float64(size); math.Abs(ratio-1) > 0x1p-11 {
			t.Errorf("%g is kept as %g times that", size, ratio)
		}
	}
}

func TestChooseEffortMeetsTheRecallAndNoMore(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(probes, slack float64) (needs []Effort) {
		for range 10_000 {
			needs = append(needs, Effort{1 + int(probes*random.ExpFloat64()), 0.6 + random.Float32()/3, float32(slack + random.NormFloat64())})
		}
		return needs
	}
	all, beyond := draw(1, 1), draw(20, 0)
	for _, recall := range []float64{0.5, 0.9, 0.99} {
		e, ok := (&Needs{All: all, Beyond: beyond}).Choose(recall)
		worst := 1.0
		for _, set := range [][]Effort{all, beyond} {
			found := slices.DeleteFunc(slices.Clone(set), func(need Effort) bool {
				return need.Slack > e.Slack || need.Probes > e.Probes && need.Reach > e.PlainReach()
			})
			worst = min(worst, float64(len(found))/float64(len(set)))
		}
		if !ok || worst <= recall || 1-worst < 0.8*(1-recall) {
			t.Errorf("for %g, the effort %+v finds %g", recall, e, worst)
		}
	}
	if e, _ := (&Needs{all, beyond, slices.Repeat([]Effort{{Reach: 2}}, 1000)}).Choose(0.9); e.Reach != 2 {
		t.Errorf("sparse rows that need a reach of 2 get %g", e.Reach)
	}
	if _, ok := (&Needs{All: all, Beyond: beyond[:100]}).Choose(0.99); ok {
		t.Error("100 neighbours show a recall of 0.99")
	}
}

func TestFencesIgnoreOutliers(t *testing.T) {
	ratios := make([]float64, 100)
	for i := range ratios {
		ratios[i] = float64(99 - i)
	}
	ratios[0], ratios[5] = math.Inf(1), 1e30
	if inner, outer := Fences(ratios); inner != 150 || outer != 210 {
		t.Errorf("the fences are %g and %g", inner, outer)
	}
}

func TestRecordsFindSwappedRuns(t *testing.T) {
	const count, size = 7, 100_000 // three in a run
	var file bytes.Buffer
	var out Records
	out.WriteEach(&file, count, size, func(i int, record []byte) { record[size-1] = byte(i) })
	read := func(content []byte) (taken []byte, err error) {
		var in Records
		in.ReadEach(bytes.NewReader(content), count, size, func(i int, record []byte) error {
			taken = append(taken, byte(i), record[size-1])
			return nil
		})
		return taken, in.Err
	}
	whole, run := file.Bytes(), 3*size+4
	if taken, err := read(whole); err != nil || !bytes.Equal(taken, []byte{0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6}) || out.Bytes != RecordBytes(count, size) {
		t.Errorf("%d bytes give %v and %v", out.Bytes, taken, err)
	}
	if taken, err := read(slices.Concat(whole[run:2*run], whole[:run], whole[2*run:])); taken != nil || !strings.Contains(fmt.Sprint(err), "from 0 to 300004") {
		t.Errorf("swapped runs give %v and %v", taken, err)
	}
}

type writerTo func(w io.Writer) error

func (f writerTo) WriteTo(w io.Writer) (int64, error) { return 0, f(w) }

func TestReplaceFileIsWholeOrNotAtAll(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs links and permissions")
	}
	dir := t.TempDir()
	path, link, full := filepath.Join(dir, "file"), filepath.Join(dir, "link"), errors.New("the disk is full")
	if err := errors.Join(os.WriteFile(path, []byte("old"), 0o600), os.Symlink(path, link)); err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		failure error
		want    string
	}{{full, "old"}, {nil, "new"}} {
		err := ReplaceFile(link, writerTo(func(w io.Writer) error {
			_, err := io.WriteString(w, "new")
			return errors.Join(err, step.failure)
		}))
		content, _ := os.ReadFile(path)
		entries, _ := os.ReadDir(dir)
		info, _ := os.Stat(path)
		if !errors.Is(err, step.failure) || string(content) != step.want || len(entries) != 2 || info.Mode() != 0o600 {
			t.Errorf("got %v, and left %q with the mode %v among %v", err, content, info.Mode(), entries)
		}
	}
	if err := ReplaceFile(dir, new(bytes.Buffer)); !strings.Contains(fmt.Sprint(err), "not a plain file") {
		t.Errorf("replacing a folder gives %v", err)
	}
}
