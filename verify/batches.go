package verify

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/batches"
	"github.com/sketchgen/sketchgen/internal/indexcheck"
	"github.com/sketchgen/sketchgen/spec"
)

// elsewhere is a sketcher in another process, as the command verify drives it.
type elsewhere interface {
	Has(method string) bool
	CheckBatches(batches.Load) (tried string, err error)
	CheckIndex(indexcheck.Claims) error
}

// batches checks the calls on many rows, as many as take a moment on this back end.
func (c checker) batches(backend string) (tried string, err error) {
	p, work := c.probes(), c.tree.Cycles()
	load := batches.Load{X: slices.Concat(p.dense(), p.dense()), Workers: []int{3}}

	// A worker takes at most so many rows at a time.
	numbers := float64(c.width + c.Output)
	share := max(1, (1<<17)/(float64(max(1, c.Degree))*numbers))
	if c.keepsMatrix() {
		share = max(share, 264)
	}
	rows := 12.5 * share
	if rows*work > 1<<25 {
		rows = 2.5 * share
	}
	if backend == "go" {
		work *= 8
	}
	if rows*work <= 1<<24 {
		load.Workers = []int{0, 1, 3}
	}
	load.Rows = int(max(3, min(rows, (1<<31)/work, (1<<26)/numbers)))
	load.Shared = float64(load.Rows) > share

	// Only rows of whole cache lines can bypass the cache.
	rowBytes := c.featureFloats() * 4
	if c.Precision == spec.Float64 {
		rowBytes *= 2
	}
	large := float64(batches.Cache/rowBytes + 1)
	load.Large, load.Whole = rowBytes%64 == 0, large*work <= 1<<31 && large*float64(c.width) <= 1<<28

	remote, ok := c.sketcher.Sketcher.(elsewhere)
	if ok {
		return remote.CheckBatches(load)
	}
	return batches.Check(c.sketcher.Sketcher, load)
}
