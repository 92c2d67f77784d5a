package verify_test

import (
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// TestPlantedFaults edits generated source, and wants each named check to object
// by itself. The statistical checks matter for a fault in package draw, which the
// reference would share.
func TestPlantedFaults(t *testing.T) {
	t.Parallel()
	faults := []struct {
		name, file, pattern, replacement string
		caughtBy                         []string
	}{
		{"none", ".go", `^`, ``, nil},
		{"one flipped sign", ".go", `\treturn t\n`, "t.signs[3] = -t.signs[3]; return t\n", []string{"reference"}},
		{"a flipped sign in the complex product", ".s", `VFNMADD231`, `VFMADD231`, []string{"reference"}},
		{"a lost √2", ".go", `1 / math.Sqrt2`, `1`, []string{"reference", "mean", "variance"}},
		{"a halved gamma", ".go", `weights\[i\] \*= scale`, `weights[i] *= scale * math.Sqrt(0.5)`, []string{"reference", "mean"}},
		{"a reused stream", ".go", `"sketchgen/%d/%s", seed, label`, `"%d%s", seed, label[9:]`, []string{"reference", "mean", "variance"}},
		{"rows drawn with replacement", ".go", `slots\[i\], slots\[j\] = .*`, `slots[i] = int32(s.below(n) + j*0)`, []string{"reference", "variance"}},
		{"an ignored seed", ".go", `"sketchgen/%d/%s", seed,`, `"sketchgen/%d/%s", 0,`, []string{"reference", "variance"}},
		{"a wrong exact kernel", ".go", `Pow\(gamma`, `Pow(gamma/2`, []string{"kernel"}},
		{"repeats that overwrite", ".go", `x\[at\] \+= `, `x[at] = `, []string{"calls"}},
		{"a changed input", ".go", `\ts.engine.run\(dst\[:\], x\[:\]\)\n\}`, "s.engine.run(dst[:], x[:]); x[1]++ }", []string{"calls"}},
		{"an added constant", ".go", `s.engine.run\(dst, x\)`, `s.engine.run(dst, x); dst[0]++`, []string{"reference", "homogeneity"}},
		{"a doubled score", ".go", `return result\[0\]`, `return 2 * result[0]`, []string{"calls"}},
		{"a stale fingerprint", ".go", `output=120`, `output=64`, []string{"fingerprint"}},
		{"a read past the input", ".s", `MOVQ +x\+8\(FP\), (\w+)`, "$0\n\tVMOVSS 128($1), X0", []string{"calls"}},
	}
	s := spectest.Parse(t, "-input 32 -output 120 -degree 2 -gamma 0.5")
	planted := make([]bool, len(faults))
	p := start(t, slices.Repeat([]spec.Spec{s}, len(faults)), runner.Options{Edit: func(i int, f *output.Source) {
		if pattern := regexp.MustCompile(faults[i].pattern); strings.HasSuffix(f.Name, faults[i].file) && pattern.Match(f.Content) {
			f.Content, planted[i] = pattern.ReplaceAll(f.Content, []byte(faults[i].replacement)), true
		}
	}})
	best := backends(t, p)[0]
	for i, fault := range faults {
		t.Run(fault.name, func(t *testing.T) {
			if !planted[i] {
				t.Fatal("the pattern matches nothing")
			}
			if fault.file == ".s" && (best == "go" || runtime.GOOS != "linux") {
				t.Skip("needs the assembly and guard pages")
			}
			report := p.Verify(i, best)
			if fault.caughtBy == nil && slices.ContainsFunc(report, func(r verify.Result) bool { return r.Status != verify.Passed }) {
				t.Errorf("want every check to pass: %v", report)
			}
			for _, check := range fault.caughtBy {
				if !slices.ContainsFunc(report, func(r verify.Result) bool { return r.Check == check && r.Status == verify.Failed }) {
					t.Errorf("the check %s missed it: %v", check, report)
				}
			}
		})
	}
}
