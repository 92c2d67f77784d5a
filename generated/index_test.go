package generated_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

const dim = generated.NotesInputDim

func ExampleNotesIndex() {
	index := generated.NewNotes().NewIndex()
	for id, vector := range [][dim]float32{{1, 0}, {3, 4}, {0, 1}, {-1, 0}} {
		if err := index.Add(uint64(id), vector[:]); err != nil {
			fmt.Println(err)
		}
	}
	index.Delete(0)

	ids, distances, query := make([]uint64, 2), make([]float32, 2), [dim]float32{1, 0}
	n, err := index.Search(ids, distances, query[:], func(id uint64) bool { return id != 2 })
	fmt.Printf("%d %.2f %v\n", ids[:n], distances[:n], err)
	// Output: [1 3] [0.40 2.00] <nil>
}

// A cloud draws vectors near some of 12 dimensions.
type cloud struct {
	*rand.Rand
	axes [12][dim]float32
}

func newCloud() *cloud {
	c := &cloud{Rand: rand.New(rand.NewPCG(1, 2))}
	for k := range c.axes {
		c.axes[k] = [dim]float32(c.near(make([]float32, dim), 1))
	}
	return c
}

// near returns x with noise in every dimension.
func (c *cloud) near(x []float32, noise float32) []float32 {
	x = slices.Clone(x)
	for j := range x {
		x[j] += noise * float32(c.NormFloat64())
	}
	return x
}

func (c *cloud) draw() []float32 {
	x := make([]float32, dim)
	for k := range c.axes {
		along := float32(c.NormFloat64())
		for j, v := range &c.axes[k] {
			x[j] += along * v
		}
	}
	return x
}

// around returns a source of vectors near so many fixed ones.
func (c *cloud) around(count int, noise float32) func() []float32 {
	centers := make([][]float32, count)
	for i := range centers {
		centers[i] = c.draw()
	}
	return func() []float32 { return c.near(centers[c.IntN(count)], noise) }
}

func filled(t *testing.T, rows int, draw func() []float32) *generated.NotesIndex {
	t.Helper()
	index := generated.NewNotes().NewIndex()
	for id := range uint64(rows) {
		if err := index.Add(id, draw()); err != nil {
			t.Fatal(err)
		}
	}
	return index
}

func build(t *testing.T, index *generated.NotesIndex) {
	t.Helper()
	if err := index.Build(t.Context(), 0.95); err != nil {
		t.Fatal(err)
	}
}

// recallOf compares searches for 10 rows with searches for all of them, which the generated tests hold to a plain map.
func recallOf(t *testing.T, index *generated.NotesIndex, query func() []float32, allow func(uint64) bool) float64 {
	t.Helper()
	const queries = 150
	ids, all, found, hits := make([]uint64, index.Len()), make([]float32, index.Len()), make([]float32, 10), 0
	for range queries {
		y := query()
		_, allErr := index.Search(ids, all, y, allow)
		n, err := index.Search(ids[:10], found, y, allow)
		if err := errors.Join(allErr, err); err != nil || n != 10 {
			t.Fatal(n, err)
		}
		hits += len(slices.DeleteFunc(slices.Clone(found), func(d float32) bool { return d > all[9] }))
	}
	return float64(hits) / (10 * queries)
}

func TestSlowIndexKeepsItsRecallOnHardData(t *testing.T) {
	testenv.Slow(t)
	const rows = 8000
	c := newCloud()
	tight, small, copies := c.around(10, 0.01), c.around(400, 0.01), c.around(400, 0)
	// Few dimensions with long tails give lists of very unequal spreads.
	tailed := func() []float32 {
		x := slices.Clone(c.axes[0][:])
		for k := 1; k < 4; k++ {
			along := float32(math.Exp(2*c.NormFloat64()) / 100)
			for j, v := range &c.axes[k] {
				x[j] += along * v
			}
		}
		return x
	}
	for _, data := range []struct {
		name        string
		rows, query func() []float32
	}{
		{"tight clusters", tight, tight}, {"tight clusters, from afar", tight, c.draw},
		{"near copies", small, small}, {"near copies, from afar", small, c.draw},
		{"long tails", tailed, tailed},
		{"copies", copies, c.draw}, {"30 different rows", c.around(30, 0), c.draw}, {"one row", c.around(1, 0), c.draw},
	} {
		index := filled(t, rows, data.rows)
		if err := index.Build(t.Context(), 0.99); err != nil {
			t.Fatal(err)
		}
		side := make([]bool, rows) // a filter that follows the vectors
		for id := range side {
			side[id] = id < 10 || index.Vector(uint64(id))[0] > 0.04
		}
		for filter, allow := range map[string]func(uint64) bool{
			"all rows": nil, "one row in 100": func(id uint64) bool { return id%100 == 0 }, "one side": func(id uint64) bool { return side[id] },
		} {
			if recall := recallOf(t, index, data.query, allow); recall < 0.98 {
				t.Errorf("%s, among %s: the recall is %.3f", data.name, filter, recall)
			}
		}
	}
}

func TestSlowIndexKeepsItsRecallUntilItIsBuiltAgain(t *testing.T) {
	testenv.Slow(t)
	c := newCloud()
	index := filled(t, 8000, c.draw)
	build(t, index)
	other := &cloud{Rand: c.Rand}
	for k := range other.axes {
		other.axes[k] = [dim]float32(c.near(c.axes[k][:], 3))
	}
	topics := other.around(5, 3)
	for _, change := range []struct {
		name        string
		from, to    uint64
		rows, query func() []float32
		stale       bool
	}{
		{"a few more", 8000, 9000, c.draw, c.draw, false},
		{"a new topic", 9000, 9100, topics, topics, false},
		{"another subject", 9100, 11500, other.draw, other.draw, true},
		{"most are deleted", 500, 14000, nil, c.draw, true},
	} {
		for id := change.from; id < change.to; id++ {
			if change.rows == nil {
				index.Delete(id)
			} else if err := index.Add(id, change.rows()); err != nil {
				t.Fatal(err)
			}
		}
		if recall := recallOf(t, index, change.query, nil); recall < 0.93 || index.Stale() != change.stale {
			t.Errorf("%s: the recall is %.3f, and Stale is %v", change.name, recall, index.Stale())
		}
	}
}

func liveBytes() int {
	runtime.GC()
	runtime.GC() // which empties the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestSlowIndexTakesLittleMemoryAndGivesItBack(t *testing.T) {
	testenv.Slow(t)
	const rows, row, chunks = 200_000, generated.NotesCodeSize + 2*dim, 2 << 20
	c, before := newCloud(), liveBytes()
	index := filled(t, rows, c.around(5000, 1))
	build(t, index)
	for _, left := range []int{rows, rows / 10, 0} {
		for id := left; id < rows; id++ {
			index.Delete(uint64(id))
		}
		if got, most := liveBytes()-before, left*(row+40)+chunks+min(rows-left, 1)<<20; got > most {
			t.Errorf("%d rows take %d bytes, want at most %d", left, got, most)
		}
	}
	build(t, index)
	if got := liveBytes() - before; got > 200_000 || index.Len() != 0 {
		t.Errorf("an empty index takes %d bytes after Build", got)
	}
}

// A countdown is a context that ends when it has been asked so often.
type countdown struct {
	context.Context
	left chan struct{}
}

func (c countdown) Err() error {
	select {
	case c.left <- struct{}{}:
		return nil
	default:
		return context.Canceled
	}
}

func TestSlowIndexIsUnchangedByABuildThatEnds(t *testing.T) {
	testenv.Slow(t)
	index := filled(t, 1200, newCloud().draw)
	before := contentOf(t, index)
	for asked := 0; ; asked += 1 + asked/3 {
		err := index.Build(countdown{t.Context(), make(chan struct{}, asked)}, 0.9)
		if err == nil && asked > 1000 {
			break
		}
		if !errors.Is(err, context.Canceled) || !slices.Equal(contentOf(t, index), before) {
			t.Fatalf("a Build that ends at question %d gives %v, or changes the index", asked, err)
		}
	}
}

// A search that is under way holds up neither Len nor Save.
func TestIndexIsSavedDuringASearch(t *testing.T) {
	c, path := newCloud(), t.TempDir()+"/index"
	index := filled(t, 1, c.draw)
	n, err := index.Search(make([]uint64, 1), make([]float32, 1), c.draw(), func(uint64) bool {
		saved := make(chan error, 1)
		go func() { saved <- index.Save(path) }()
		select {
		case err := <-saved:
			return err == nil && index.Len() == 1
		case <-time.After(time.Minute):
			return false
		}
	})
	if n != 1 || err != nil {
		t.Errorf("Save waits or fails: the search finds %d rows, with the error %v", n, err)
	}
}

func TestIndexErrorsGiveThePlaceAndTheCause(t *testing.T) {
	index, good := generated.NewNotes().NewIndex(), newCloud().draw()
	zero := float32(0)
	bad := slices.Replace(slices.Clone(good), 5, 6, 0/zero)
	for want, err := range map[string]error{
		"the vector of id 7 has 383 numbers, but needs 384":          index.Add(7, good[1:]),
		"the vector of id 7 is all zeros":                            index.Add(7, make([]float32, dim)),
		"vector 1 of the batch, of id 9, has NaN at position 5":      index.AddBatch([]uint64{8, 9}, slices.Concat(good, bad)),
		"vectors has length 384, but needs 768":                      index.AddBatch([]uint64{8, 9}, good),
		"query 0 of the batch has NaN at position 5":                 index.SearchBatch(nil, nil, []int{0}, bad, nil),
		"the recall is 95: ask for one above 0 and at most 1, such ": index.Build(t.Context(), 95),
		"missing/index is not saved":                                 index.Save(t.TempDir() + "/missing/index"),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if index.Len() != 0 {
		t.Error("a refused call added a row")
	}
}

func TestIndexTakesVectorsOfAnySize(t *testing.T) {
	index, x := generated.NewNotes().NewIndex(), newCloud().draw()
	for id, size := range []float32{1e-38, 1e-25, 1e-12, 1e12} {
		scaled := slices.Clone(x)
		for j := range scaled {
			scaled[j] *= size
		}
		ids, distances := make([]uint64, 4), make([]float32, 4)
		addErr := index.Add(uint64(id), scaled)
		n, err := index.Search(ids, distances, scaled, nil)
		if err := errors.Join(addErr, err); err != nil || n != id+1 || slices.Max(distances) > 1e-6 {
			t.Errorf("at the size %g, the distances are %g, with the error %v", size, distances[:n], err)
		}
	}
}
