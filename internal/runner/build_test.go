package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func small(t *testing.T) []spec.Spec { return []spec.Spec{spectest.Parse(t, "-input 3 -output 4")} }

func saveMatrix(t *testing.T, path string, rows ...[]float64) {
	t.Helper()
	content, err := modelfile.File{Rows: rows}.Bytes()
	check(t, err)
	check(t, os.WriteFile(path, content, 0o666))
}

func TestKeyFollowsAllThatDecidesTheProgram(t *testing.T) {
	t.Chdir(t.TempDir())
	keyOf := func(flags string, o Options) string {
		key, err := keyOfSpecs(asBuilt([]spec.Spec{spectest.Parse(t, "-input 1 -output 2 "+flags)}, o))
		check(t, err)
		return key
	}
	var keys []string
	for _, flags := range []string{"", "-seed 1", "-precision float64", "-degree 3", "-normalize"} {
		keys = append(keys, keyOf(flags, Options{}))
	}
	for _, v := range []float64{1, 2} {
		saveMatrix(t, "m.npy", []float64{v, 0, 1})
		keys = append(keys, keyOf("-weights m.npy", Options{Weights: true}), keyOf("-kernel gaussian -scales m.npy", Options{}))
	}
	own, err := ownDigest()
	check(t, err)
	for i, key := range keys {
		if slices.Index(keys, key) < i || !strings.Contains(key, own) {
			t.Errorf("key %d repeats an earlier one, or leaves out the generator: %s", i, key)
		}
	}
	if keyOf("-weights m.npy", Options{}) != keys[0] || keyOf("-weights absent.npy", Options{Weights: true}) != keys[0] {
		t.Error("a model that is not compiled in changes the key")
	}
}

// Generating reads the file of scales again, so it fails once that is gone.
func TestCachedSketcherIsNotGeneratedAgain(t *testing.T) {
	testenv.Long(t)
	t.Chdir(t.TempDir())
	saveMatrix(t, "m.npy", []float64{1, 0, 1})
	specs := []spec.Spec{spectest.Parse(t, "-input 1 -output 2 -kernel gaussian -scales m.npy")}
	_, err := Build(t.Context(), specs, Options{})
	check(t, err)
	check(t, os.Remove("m.npy"))
	_, err = Build(t.Context(), specs, Options{})
	check(t, err)

	specs[0].Seed++
	_, err = Build(t.Context(), specs, Options{})
	if err == nil {
		t.Error("a sketcher that is not in the cache was built without its file")
	}
}

func TestBuildIgnoresTheUsersSettings(t *testing.T) {
	testenv.Long(t)
	plain, err := Build(t.Context(), small(t), Options{})
	check(t, err)
	want, err := digest(plain.command[0])
	check(t, err)

	settings := []string{
		"GOAMD64=v4", "GOARM64=v9.0", "GOEXPERIMENT=nosuchthing", "GOTOOLCHAIN=go1.99.0", "GOFIPS140=latest",
		"GOFLAGS=-tags=purego", "GOTMPDIR=/absent", "GOOS=plan9", "GOARCH=386", "GO111MODULE=off",
	}
	stored := filepath.Join(t.TempDir(), "env") // as "go env -w" writes it
	check(t, os.WriteFile(stored, []byte(strings.Join(settings, "\n")), 0o666))
	for name, env := range map[string][]string{"variables": settings, "stored": {"GOENV=" + stored}} {
		t.Run(name, func(t *testing.T) {
			for _, setting := range append(env, "SKETCHGEN_CACHE="+t.TempDir()) {
				name, value, _ := strings.Cut(setting, "=")
				t.Setenv(name, value)
			}
			program, err := Build(t.Context(), small(t), Options{})
			check(t, err)
			got, err := digest(program.command[0])
			check(t, err)
			if got != want {
				t.Error("the settings changed the program")
			}
		})
	}
}

func TestBuildNeedsNoHome(t *testing.T) {
	testenv.Long(t)
	cache := t.TempDir()
	for _, name := range []string{"HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "GOCACHE", "GOPATH", "SKETCHGEN_CACHE"} {
		t.Setenv(name, "")
	}
	if _, err := Build(t.Context(), small(t), Options{}); !strings.Contains(fmt.Sprint(err), "SKETCHGEN_CACHE") {
		t.Fatalf("the error is %v, want advice", err)
	}
	t.Setenv("SKETCHGEN_CACHE", cache)
	_, err := Build(t.Context(), small(t), Options{})
	check(t, err)
}

// A version manager puts a script on PATH, which picks a Go by the files of the current folder and by variables of its own.
func TestBuildSuitsAVersionManagerAndACacheProgram(t *testing.T) {
	testenv.Long(t)
	testenv.Command(t, "dash", "sh")
	project, tool := t.TempDir(), testenv.Command(t, "golang", "go")
	shim := fmt.Sprintf("#!/bin/sh\n[ -f .go-version ] && [ -n \"$GOENV_ROOT\" ] || { echo no version is set >&2; exit 1; }\nexec '%s' \"$@\"\n", tool)
	check(t, os.WriteFile(filepath.Join(project, "go"), []byte(shim), 0o777))
	check(t, os.WriteFile(filepath.Join(project, ".go-version"), nil, 0o666))
	t.Chdir(project)
	t.Setenv("PATH", project+string(filepath.ListSeparator)+os.Getenv("PATH"))
	t.Setenv("GOENV_ROOT", project)
	t.Setenv("GOCACHEPROG", "false")
	t.Setenv("SKETCHGEN_CACHE", t.TempDir())
	_, err := Build(t.Context(), small(t), Options{})
	check(t, err)
}
