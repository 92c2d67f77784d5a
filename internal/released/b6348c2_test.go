package released

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

const second = "testdata/b6348c2"

func TestTrainedSketcherStillVerifies(t *testing.T) {
	if err := verify.Check(must(spec.Load(second + "/sales.yaml"))[0], NewSalesSeeded).Err(); err != nil {
		t.Error(err)
	}
}

// The table has 2 and 2.0, NA and "", True and TRUE, which these models tell apart.
func TestTrainedModelsBehaveTheSame(t *testing.T) {
	testenv.Long(t)
	dir, tool := t.TempDir(), filepath.Join(t.TempDir(), "sketchgen.exe")
	t.Setenv("SKETCHGEN_CACHE", t.TempDir())
	if err := os.CopyFS(dir, os.DirFS(second)); err != nil {
		t.Fatal(err)
	}
	run(t, ".", "go", "build", "-o", tool, "../../cmd/sketchgen")

	for stored, flags := range map[string]string{"open": "-probabilities", "sales": "", "exported": ""} {
		got := run(t, dir, tool, strings.Fields("predict "+stored+".yaml later.csv "+flags)...)
		requireAlike(t, got, stored+".later.csv")
	}
	if report := run(t, dir, tool, "predict", "open.yaml", "shops.csv", "-label", "open", "-json"); !strings.Contains(report, `"accuracy": 0.8666`) {
		t.Errorf("the accuracy was 0.8667, but the report ends in %s", report[len(report)-100:])
	}

	run(t, dir, tool, "apply", "points.yaml", "points.csv", "-codes", "-o", "again.npy")
	requireSameCodes(t, must(os.ReadFile(filepath.Join(dir, "again.npy"))), must(os.ReadFile(second+"/points.codes.npy")))

	run(t, dir, "go", "mod", "init", "user.example")
	run(t, dir, tool, "gen", "open.yaml", "sales.yaml", "exported.yaml", "points.yaml")
	requireAlike(t, run(t, dir, "go", "run", "."), "main.out")

	// That export has no fingerprint, but still refuses another kernel or other landmarks.
	for _, command := range []string{"predict exported.yaml later.csv -gamma 0.6", "gen exported.yaml -landmarks swapped.npy"} {
		points := must(modelfile.Read(filepath.Join(dir, "exported.landmarks.npy"), 2)).Rows
		slices.Reverse(points)
		if err := os.WriteFile(filepath.Join(dir, "swapped.npy"), data.NPYMatrix(points), 0o600); err != nil {
			t.Fatal(err)
		}
		cmd := exec.CommandContext(t.Context(), tool, strings.Fields(command)...)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err == nil || !strings.Contains(string(out), "were fitted to other landmarks") {
			t.Errorf("%s gives %v: %.200s", command, err, out)
		}
	}

	// The release's files are train's own, and so it may replace them.
	run(t, dir, tool, strings.Fields("train shops.csv -label sales -drop open -kernel gaussian -output 12 -variance sales.variance.npy -o sales.yaml")...)
}

// requireSameCodes compares two files of the codes of Points. The header and the levels must be equal. A gain
// or a length is a float32 sum, whose last bits depend on the order in which a back end adds.
func requireSameCodes(t *testing.T, got, want []byte) {
	t.Helper()
	const header = 128
	type code struct {
		Levels  [6]byte
		Numbers [2]float32
	}
	var is, was [24]code
	if len(got) != header+binary.Size(is) || !bytes.Equal(got[:header], want[:header]) {
		t.Fatalf("the file of codes has %d bytes, and starts with %.128q", len(got), got)
	}
	must(binary.Decode(got[header:], binary.LittleEndian, &is))
	must(binary.Decode(want[header:], binary.LittleEndian, &was))
	near := func(a, b float32) bool { return math.Abs(float64(a/b-1)) <= 4*0x1p-23 }
	for i := range was {
		if is[i].Levels != was[i].Levels || !slices.EqualFunc(is[i].Numbers[:], was[i].Numbers[:], near) {
			t.Errorf("code %d was %v, but today's is %v", i, was[i], is[i])
		}
	}
}

// run returns the standard output of a command that must succeed.
func run(t *testing.T, dir, name string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return string(out)
}

// requireAlike compares a text with a stored one: words exactly, and numbers to the rounding of float32.
func requireAlike(t *testing.T, text, stored string) {
	t.Helper()
	words := func(text string) []string {
		return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,[]\n", r) })
	}
	got, want := words(text), words(string(must(os.ReadFile(filepath.Join(second, stored)))))
	if len(got) != len(want) {
		t.Fatalf("%s has %d words, but today's output has %d:\n%s", stored, len(want), len(got), text)
	}
	for i := range want {
		is, isErr := strconv.ParseFloat(got[i], 64)
		was, wasErr := strconv.ParseFloat(want[i], 64)
		near := isErr == nil && wasErr == nil && math.Abs(is-was) <= 1e-4*(1+math.Abs(was))
		if got[i] != want[i] && !near {
			t.Fatalf("word %d of %s is %s, but today's is %s", i+1, stored, want[i], got[i])
		}
	}
}
