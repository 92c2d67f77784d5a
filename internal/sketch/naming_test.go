package sketch_test

import (
	"cmp"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// mostFiles may name a method: its definition, its lowering and its reference, the list
// of methods, the words of package spec, and one more.
const mostFiles = 6

// plainWords are the methods whose names have another use, as in "a dense row", "YAML
// anchors" or "a CountSketch for each factor". Each has a pattern for the identifiers that stand for it.
var plainWords = map[sketch.Method]string{
	"exact":       `spec\.Exact\b|\bExact +Method|exactName|\bMonomials\b`,
	"given":       `spec\.Given\b|\bGiven +Method|givenName`,
	"anchors":     `\bAnchors\b`,
	"countsketch": `countsketch|spec\.CountSketch|\bCountSketch +Method`,
	"dense":       `spec\.Dense\b|\bDense +Method|denseName|[dD]enseProduct`,
	"orthogonal":  `\bOrthogonal\b`,
	"tree":        `(spec|sketch)\.Tree\b[^(]|\bTree +Method|treeName|\bTree\(Tree|[=:,] Tree\b[^(]|case Tree`,
	"rotation":    `(spec|sketch)\.Rotation\b|\bRotation +Method|rotationName|\(Rotation\)`,
	"shared":      `spec\.Shared\b|\bShared +Method|sharedName|[sS]haredProduct`,
	"series":      `SeriesMethod|\bSeries\b`,
}

// naming returns a pattern for any mention of a method, in code, in a message or in a comment.
func naming(m sketch.Method) *regexp.Regexp {
	name := string(m)
	identifiers := cmp.Or(plainWords[m], "(?i:"+name+")")
	return regexp.MustCompile(identifiers + `|(Name: +|Method = )"` + name + `"|\b(method|base):? ` + name + `\b`)
}

func TestFewFilesNameAMethod(t *testing.T) {
	sources := productSources(t)
	for _, method := range allMethods() {
		var files []string
		pattern := naming(method)
		for path, text := range sources {
			if pattern.MatchString(text) {
				files = append(files, path)
			}
		}
		slices.Sort(files)
		t.Logf("%s: %d %v", method, len(files), files)
		if len(files) > mostFiles {
			t.Errorf("%d files name the method %s: let all but %d ask its definition", len(files), method, mostFiles)
		}
		if !slices.Contains(files, "spec/words.go") {
			t.Errorf("spec/words.go has no constant for the method %s", method)
		}
	}
}

// productSources returns the text of the module's Go files and templates, by path. It leaves out
// tests, benchmarks, examples and generated code.
func productSources(t *testing.T) map[string]string {
	t.Helper()
	others := []string{"generated", "examples", "internal/papers", "internal/released", "internal/spectest", "internal/speed"}
	module, sources := os.DirFS("../.."), map[string]string{}
	err := fs.WalkDir(module, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (slices.Contains(others, path) || entry.Name() == "testdata" || entry.Name() == ".git"):
			return fs.SkipDir
		case strings.HasSuffix(path, "_test.go"), !strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, ".tmpl"):
			return nil
		}
		text, err := fs.ReadFile(module, path)
		if !strings.HasPrefix(string(text), "// Code generated") {
			sources[path] = string(text)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return sources
}
