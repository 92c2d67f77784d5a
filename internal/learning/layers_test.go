// Package learning holds no code. Its test keeps the layers of its folders apart.
package learning

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers has the packages in the order that data moves. None may depend on a later one.
var layers = []string{
	"internal/linalg", "internal/prepare", "internal/data/typed", "internal/data/jsonl", "internal/data/parquet", "internal/data", "internal/data/spool",
	"internal/learning/loss", "internal/data/modelfile", "internal/learning/dataset", "internal/learning/survey", "internal/learning/relevance",
	"internal/learning/score", "internal/learning/feature", "internal/learning/landmarks", "internal/learning/solver", "internal/learning/ridge",
	"internal/learning/descent", "internal/learning/additive", "internal/learning/interval",
	"internal/learning/fit", "internal/learning/learningtest", "learn",
	"internal/compiler/output", "internal/runner", "internal/learning/compiled", "internal/learning/shards", "train",
}

func TestDataMovesOneWay(t *testing.T) {
	const module = "github.com/sketchgen/sketchgen/"
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}}|{{join .Imports " "}}|{{join .Deps " "}}`,
		"./...", "../data/...", "../linalg", "../prepare", "../reference", "../../learn", "../../train")
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(strings.ReplaceAll(string(out), module, "")) {
		parts := strings.Split(line, "|")
		name, imports, all := parts[0], strings.Fields(parts[1]), strings.Fields(parts[2])
		place := slices.Index(layers, name)
		switch {
		case name == "internal/reference":
			if i := slices.IndexFunc(all, func(p string) bool { return p == "internal/linalg" || strings.HasPrefix(p, "internal/compiler") }); i >= 0 {
				t.Errorf("the reference depends on %s, which it judges", all[i])
			}
		case name == "internal/learning":
		case place < 0:
			t.Errorf("%s has no place among the layers", name)
		case name != "internal/learning/compiled" && slices.Contains(imports, "internal/runner"):
			t.Errorf("%s imports the runner: ask package compiled", name)
		default:
			if i := slices.IndexFunc(all, func(p string) bool { return slices.Index(layers, p) > place }); i >= 0 {
				t.Errorf("%s depends on %s, which comes after it", name, all[i])
			}
		}
	}
}
