package verify_test

import (
	"bytes"
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

var (
	specCount       = flag.Int("specs", 40, "how many random specs to build")
	firstSpec       = flag.Int("first", 0, "the seed of the first random spec")
	statisticSeeds  = flag.Int("draws", 2000, "how many seeds a test of a method's variance takes")
	statisticEffort = flag.Float64("effort", 0.4, "the effort for the statistics of each random spec; 0 leaves them out")
	sizeBits        = flag.Int("bits", 10, "log2 of the largest random input and output")
)

func TestMain(m *testing.M) { testenv.Main(m) }

// start builds specs into one program, and runs it for the rest of the test. Its
// checks leave large batches to TestSlowPlantedFaultsInEveryMethod and to the gallery.
func start(t *testing.T, specs []spec.Spec, o runner.Options) *runner.Process {
	t.Helper()
	o.FewRows = true
	return startInFull(t, specs, o)
}

func startInFull(t *testing.T, specs []spec.Spec, o runner.Options) *runner.Process {
	t.Helper()
	testenv.Long(t)
	program, err := runner.Build(t.Context(), specs, o)
	if err != nil {
		t.Fatal(err)
	}
	return launch(t, program)
}

func launch(t *testing.T, program *runner.Program) *runner.Process {
	t.Helper()
	process, err := program.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = process.Close() })
	return process
}

func backends(t *testing.T, p *runner.Process) []string {
	t.Helper()
	names, err := p.Backends(0)
	if err != nil {
		t.Fatal(err)
	}
	return names
}

// checkAll verifies every back end of every sketcher, and counts the checks that passed.
func checkAll(t *testing.T, p *runner.Process, passed map[string]int) {
	t.Helper()
	for i, s := range p.Specs {
		for n, backend := range backends(t, p) {
			effort := *statisticEffort
			if n > 0 { // Back ends that match the reference have the same statistics.
				effort = 0
			}
			report := p.Verify(i, backend, verify.Effort(effort))
			if err := report.Err(); err != nil {
				t.Errorf("%s on %s:\n%v", spectest.Label(s), backend, err)
			}
			for _, r := range report {
				if r.Status == verify.Passed && n == 0 {
					passed[r.Check]++
				}
			}
		}
	}
}

func randomSpecs(t *testing.T, first, count, bits int) []spec.Spec {
	specs := make([]spec.Spec, count)
	for i := range specs {
		specs[i] = spectest.Furnished(t, spectest.Specs(bits).Example(first+i))
	}
	return specs
}

// noCache makes a batch of any size take the path of a large one.
func noCache(_ int, f *output.Source) {
	f.Content = bytes.Replace(f.Content, []byte("const cache = 32 << 20"), []byte("const cache = 0"), 1)
}

func TestRandomSpecs(t *testing.T) {
	t.Parallel()
	passed := map[string]int{}
	for batch := range slices.Chunk(randomSpecs(t, *firstSpec, *specCount, *sizeBits), 50) {
		p := start(t, batch, runner.Options{Edit: noCache, Weights: true})
		checkAll(t, p, passed)
		if err := p.Close(); err != nil {
			t.Fatal(err)
		}
	}
	t.Logf("of %d specs, passed rather than skipped: %v", *specCount, passed)
	if passed["reference"] < *specCount || *statisticEffort > 0 && (2*passed["mean"] < *specCount || 3*passed["variance"] < *specCount) {
		t.Error("too many checks were skipped")
	}
}

// Each line reaches a path of the planner or the emitters that small random sizes miss.
const boundaries = `
-input 1 -output 1 -degree 1 -field real
-input 1 -output 2 -degree 3 -coef0 1 -normalize
-input 3 -output 101 -degree 2 -field complex -precision float64
-input 16 -output 48 -degree 1 -field real
-input 16 -output 70 -degree 7 -coef0 1
-input 128 -output 1000 -degree 5 -field real -coef0 0.5
-input 31 -output 704 -degree 3 -coef0 1
-input 101 -output 10000 -degree 10 -law circle -sampling replace
-input 64 -output 12288 -degree 6 -field complex
-input 2048 -output 4100 -degree 3 -coef0 1 -normalize
-input 4096 -output 8192 -degree 2 -field real -coef0 1 -precision float64
-input 8192 -output 49152 -degree 4
-input 32768 -output 3 -degree 2 -field complex -coef0 1
-input 65536 -output 65537 -degree 2 -field real -normalize
-input 300001 -output 1000 -degree 2 -coef0 1 -precision float64
-input 5 -output 20000 -degree 64 -gamma 0.25 -coef0 0.75
-input 70000,3,5000 -output 96 -coef0 1 -normalize
-method shared -input 784 -output 4100 -degree 3 -coef0 1
-method shared -input 5 -output 70001 -degree 64 -gamma 0.25 -coef0 0.75 -field real -precision float64
-method shared -input 70000 -output 80000 -degree 3 -field complex -normalize
-method shared -input 2048 -output 16384 -degree 1 -coef0 1 -precision float64
-kernel ntk -base shared -input 784 -output 4096
-method tensorsketch -domain walsh -input 100 -output 131072 -degree 3 -coef0 1
-method tensorsketch -domain walsh -input 300000,7 -output 4 -field complex -precision float64
-method tensorsketch -domain walsh -input 2147483646 -output 4096 -hash polynomial -field real -normalize
-method countsketch -input 300000 -output 3 -coef0 1
-method tensorsketch -input 700 -output 8 -degree 3 -field ctr -coef0 1 -hash polynomial
-input 14812 -output 1 -normalize -compat sklearn -degree 9 -gamma 3 -coef0 7 -seed 1066284714
-method countsketch -input 9000 -output 70000 -field ctr -hash polynomial
-method tensorsketch -input 5000,100000 -output 64 -hash polynomial -field complex -coef0 1
-method tensorsketch -input 2147483646 -output 1000 -hash polynomial -coef0 1 -normalize
-method tensorsketch -input 50 -output 3072 -field complex
-method tensorsketch -input 100 -output 65536 -degree 3
-method tensorsketch -input 5000 -output 45000 -domain frequency -precision float64 -coef0 1
-method tensorsketch -input 30 -output 19683 -field complex
-method tensorsketch -input 30 -output 20011 -degree 4 -compat sklearn
-method tensorsketch -input 30 -output 20014 -field ctr -domain frequency
-input 9000 -output 100 -blocks 3 -complex_blocks all -coef0 1
-method dense -input 5200 -output 70 -degree 3 -coef0 1
-method dense -input 2049,3 -output 333 -field complex -law gaussian -normalize
-method dense -input 70000 -output 2 -degree 1 -field real -precision float64
-kernel matern12 -input 1500 -output 402
-kernel angular -method srht -input 5000 -output 20001
-method tree -degree 1000 -input 9 -output 512 -normalize -precision float64
-method squaring -degree 1023 -input 9 -output 16384 -normalize -field real -precision float64
-kernel imq -input 200 -draws 2 -modulation.degree 2 -modulation.coef0 1
-method nystrom -input 7 -landmarks 530x7 -kernel matern12
-method nystrom -input 2100 -landmarks 130x2100 -kernel rq -alpha 2 -modulation.coef0 1 -modulation.unit
`

func boundarySpecs(t *testing.T) []spec.Spec {
	var specs []spec.Spec
	for line := range strings.Lines(strings.TrimSpace(boundaries)) {
		specs = append(specs, spectest.Parse(t, line))
	}
	return specs
}

func TestSlowBoundarySizes(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	checkAll(t, start(t, boundarySpecs(t), runner.Options{Edit: noCache}), map[string]int{})
}

// requireStatistics checks the mean and the variance, and lets neither be skipped.
func requireStatistics(t *testing.T, lines ...string) {
	t.Helper()
	requireChecks(t, []string{"mean", "variance"}, lines...)
}

func requireChecks(t *testing.T, checks []string, lines ...string) {
	t.Helper()
	var specs []spec.Spec
	for _, line := range lines {
		specs = append(specs, spectest.Parse(t, line))
	}
	p := start(t, specs, runner.Options{})
	for i, s := range specs {
		for _, r := range p.Verify(i, backends(t, p)[0], verify.Seeds(*statisticSeeds)) {
			if r.Status == verify.Failed || slices.Contains(checks, r.Check) {
				t.Logf("%s: %s %s", s.Shape(), r.Check, r.Detail)
				if r.Status != verify.Passed {
					t.Errorf("%s: %v", s.Shape(), r)
				}
			}
		}
	}
}
