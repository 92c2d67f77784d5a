package verify

import (
	"github.com/sketchgen/sketchgen/internal/indexcheck"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// collection holds the index to a plain map with an exact search. That takes goroutines and files, so it runs in the sketcher's own process.
func (c checker) collection(h sketch.Codes) (string, error) {
	backend, err := c.backendName()
	if err != nil {
		return "", err
	}
	claims := indexcheck.Claims{
		Dim: c.InputDim(), Metric: string(h.Metric), Kept: string(h.Index), Normalize: c.Normalize,
		Flat: h.Flat(), Costly: h.CostlyToTry(backend == "go"),
	}
	check := func(claims indexcheck.Claims) error { return indexcheck.Check(c.sketcher.Sketcher, claims) }
	if remote, ok := c.sketcher.Sketcher.(elsewhere); ok {
		check = remote.CheckIndex
	}
	detail := "its writes, searches, recall and files agree with a plain map, during a Build too"
	if claims.Costly {
		detail = "its writes, searches and files agree with a plain map, on too few rows for lists"
	}
	return detail, check(claims)
}
