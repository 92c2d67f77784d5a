package verify_test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// A methodFault is an edit of one method, or of one path through it.
type methodFault struct {
	name, flags, pattern, replacement string
	only                              string // the back end that it is in, if not all
}

const (
	plain     = "-input 3 -output 6"
	streamed  = "-input 16 -output 64"
	longInput = "-input 40000 -output 64 -degree 1" // Its batch past the cache would be 21 GB.
	signs     = "-input 3 -output 5 -kernel angular -method srht"
	hashed    = "-input 20000000 -output 4 -method countsketch -hash polynomial"
	coded     = "-input 70 -method rotation -bits 4"
	onAxes    = "-method rotation -axes 5+20+40x70"
	indexed   = "-input 70 -method rotation -bits 1 -index float16"
	ofCodes   = "-input 70 -method rotation -bits 4 -metric dot -index codes"
	landmarks = "-input 3 -method nystrom -kernel gaussian -landmarks 20x3"
	named     = "-output 6 -prepare [{column:␣a,curve:␣[[0,0],[1,3],[4,4]],gap:␣2,flag:␣3},{column:␣b,categories:␣[x,y]},{column:␣c,center:␣5}]"
	spelled   = "-output 6 -prepare [{column:␣a,gap:␣2,infinite:␣gap},{column:␣b,match:␣value,categories:␣['','2','True','2.5']}]"
	scaled    = "-output 6 -prepare [{scale:␣2},{scale:␣3}]"
	served    = "-output 6 -weights MODEL -prepare [{column:␣a_b,typical:␣1,range:␣[-2,3],gaps:␣[999]},{column:␣b,typical:␣x,categories:␣[x,y]}," +
		"{column:␣c,date:␣ymd,typical:␣'1970-01-02',range:␣[0,4],trend:␣1}]"
	tabled        = "-output 6 -weights MODEL -tables TABLES -prepare " + tabledColumns
	tabledColumns = "[{column:␣a,typical:␣x,categories:␣[x,y],vectors:␣[[1,0.5],[2,-1]]},{column:␣b,input:␣none},{column:␣c,text:␣words}," +
		"{column:␣d,date:␣ymd,center:␣9000,scale:␣100,yearly:␣1}]"
	bounded      = "-output 6 -weights BOUNDED -prepare [{column:␣a,typical:␣1},{column:␣b}]"
	wide         = "-input 3 -output 70"
	withModel    = " -weights MODEL"
	withVariance = withModel + " -variance MODEL.variance"
)

var methodFaults = []methodFault{
	{"none", streamed + withModel, `^`, ``, ""},
	{"none, sparse only", hashed + withModel, `^`, ``, ""},
	{"doubled streamed stores", streamed, `VMOVNTPS +(Y\d+)`, "VADDPS $1, $1, $1\n\t$0", "avx2"},
	{"doubled streamed stores, long input", longInput, `VMOVNTPS +(Y\d+)`, "VADDPS $1, $1, $1\n\t$0", "avx2"},
	{"a flipped sign in Go alone", plain, `(?s)(func \w+NewGo\(.*?)\treturn t\n`, "$1\tt.signs[1] = -t.signs[1]\n\treturn t\n", "go"},
	{"a dropped share", plain, `if hi > rows \{`, "if lo/share == 9 {\ncontinue\n}\n$0", ""},
	{"an ignored context", plain, `for ctx.Err\(\) == nil`, `for`, ""},
	{"a lost cancellation", plain, `if taken.Load\(\) < int64\(rows\)`, `if taken.Load() < 0`, ""},
	{"an overlap let through", plain, `if rows > 0 &&`, `if rows < 0 &&`, ""},
	{"a later block of rows", "-input 3 -output 6 -kernel gaussian", `dst, x = dst\[rows\*out:\], x\[rows\*in:\]`, `$0; if rows > 30 && len(x) > 90 { dst, x = dst[6:], x[3:] }`, ""},
	{"a long sparse row", hashed, `if block > \d+`, `if block < 0`, ""},
	{"Score", plain, `return result\[0\]`, `return 2 * result[0]`, ""},
	{"Pool", plain, `p.sums = \[\d+\]float32\{\}`, ``, ""},
	{"a later run of Pool", plain, `p.totals\[i\] \+=`, `p.totals[i] =`, ""},
	{"the end of Pool", "-input 3 -output 8 -method tensorsketch", `s.engine.finishPool\(dst.*`, `$0; dst[1] *= 1.5`, ""},
	{"a block of Pool", "-input 3 -output 6 -kernel gaussian", `p.sums\[:\], p.block\[:n\*out\]`, `p.sums[:], p.block[:out]`, ""},
	{"none, variance", wide + withVariance, `^`, ``, ""},
	{"a tile of Variance", wide + withVariance, `i := j; i < tiles`, `i := j; i < 1`, ""},
	{"Noise", wide + withVariance, `0.25, 4,`, `0.25, 5,`, ""},
	{"Kernel", plain, `Pow\(gamma`, `Pow(gamma*1.001`, ""},
	{"Dims", plain, `return (\w+InputDim), (\w+OutputDim)`, `return $1, $2 - 1`, ""},
	{"Backend", plain, `return s.backend`, `return "go"`, "avx2"},
	{"Fingerprint", plain, `, s.seed\)\)`, `, 0))`, ""},
	{"SketchBits", signs, `s.engine.signBits\(dst.*`, `$0; dst[0] |= 1 << 63`, ""},
	{"EstimateBits", signs, `1 - 2\*float64\(differ`, `1 - float64(differ`, ""},
	{"none, codes", coded, `^`, ``, ""},
	{"Invert", coded, `s.engine.invert\(x.*`, `$0; x[69] = 0`, ""},
	{"Encode", coded, `s.engine.encode\(dst\[:\].*`, `$0; dst[0] ^= 2`, ""},
	{"EncodeBatch", coded, `dst\[size:\], x\[in:\]`, `dst, x[in:]`, ""},
	{"Decode", coded, `s.engine.decode\(dst.*`, `$0; dst[69] *= 1.01`, ""},
	{"CodeDistance", coded, `\(scale\*gains\)`, `(1.01*scale*gains)`, ""},
	{"Distance", coded, `Estimate\(sum\[0\],`, `Estimate(sum[0]+9,`, ""},
	{"a scan on AVX2", coded, `VCVTDQ2PS +\(\w+\), (Y\d+)`, "$0\n\tVADDPS $1, $1, $1", "avx2"},
	{"Nearest", coded, `signs\[0\] > -block`, `signs[0] > block`, ""},
	{"the last few codes of a scan", coded, `i = n - 4`, `break`, ""},
	{"none, index", indexed, `^`, ``, ""},
	{"none, index of codes", ofCodes, `^`, ``, ""},
	{"a table of a probe", indexed, `uint64\(eight\+d\*ones\)`, `0`, "avx2"},
	{"a scan of an index on AVX2", indexed, `VPUNPCKHWD`, `VPUNPCKLWD`, "avx2"},
	{"the offset of a row", indexed, `0, length\*length\)`, `0, -length*length)`, ""},
	{"the scale of a row", indexed, `127\+int\(`, `128+int(`, ""},
	{"a deleted row that stays", indexed, `last.numbers\[lane\], (.*) = float32\(math.NaN\(\)\), -1`, `$1 = -1`, ""},
	{"a write that Build misses", indexed, `x.next.put\(s.engine.units.*`, ``, ""},
	{"too few probes", indexed, `misses := int\(expected - `, `misses := int(4*expected - `, ""},
	{"a filter that stops at the probes", indexed, `s.widen\(l, reach, f\)`, `if plain { $0 }`, ""},
	{"strays that are not scanned", indexed, `\w+Enqueue\(s.alone\[:\], l, l.strays\(\), f\)`, ``, ""},
	{"a filter that is asked too little", indexed, `&& f.allows\(v.slotAt\(position\)\)`, ``, ""},
	{"a batch with one query's terms", indexed, `probes\[2\], probes\[3\]`, `probes[2], probes[2]`, ""},
	{"a checksum let through", indexed, `r.checksum\(run\) != binary`, `r.checksum(run) != 0 && 0 == binary`, ""},
	{"a NaN let through", indexed, `if length <= (\w+Longest)`, `if !(length > $1)`, ""},
	{"the distances of an index of codes", ofCodes, `s.engine.query\(s.query\[:\], query\)`, `s.engine.query(s.query[:], s.spare[:])`, ""},
	{"none, axes", onAxes, `^`, ``, ""},
	{"unsigned axes", onAxes, `VPMOVSXBD`, `VPMOVZXBD`, "avx2"},
	{"axes at the wrong length", onAxes, `T\(1 / math.Sqrt\(float64\(square\)\)\)`, `T(1.002 / math.Sqrt(float64(square)))`, ""},
	{"no headroom", onAxes, `headroom\*headroom\*widest`, `0*headroom*widest`, ""},
	{"the gain on axes", onAxes, `= kept, T\(product\)`, `= kept, T(1.01*product)`, ""},
	{"the gain of a query on axes", onAxes, `if product > 0 \{`, `if product < 0 {`, ""},
	{"the start of a later segment", onAxes, `start\+word\(starts\), signed\+word\(starts\)`, `start+word(starts)+9, signed+word(starts)+9`, ""},
	{"CodeDistance on axes", onAxes, `\^binary.LittleEndian.Uint64\(b\[i:\]\)`, `$0^2`, ""},
	{"a part of a code let through", coded, `len\(codes\)%\w+ != 0`, `len(codes) < 0`, ""},
	{"Predict", plain + withModel, `dst\[t\] \+= intercepts\[t\]`, `dst[t] += intercepts[0]`, ""},
	{"PredictSparse", hashed + withModel, `weights\[t\*len\(z\):\]\)\)\n`, "weights))\n", ""},
	{"stale weights", plain + withModel, `return all\[:size\]`, `for i := range 6 { all[i] = 7 }; $0`, ""},
	{"Classes", plain + withModel, `string\{"a", "b"`, `string{"b", "a"`, ""},
	{"Classify", plain + withModel, `score > scores\[best\]`, `score < scores[best]`, ""},
	{"Classify for NaN", plain + withModel, `\t\t\treturn ""`, `return "b"`, ""},
	{"Probabilities", plain + withModel, `weight / total`, `weight / (total + 0.01)`, ""},
	{"ProbabilitiesSparse", hashed + withModel, `\t\w+Calibrate\(dst\)\n\treturn nil`, "\treturn nil", ""},
	{"none, prepared", named, `^`, ``, ""},
	{"a curve", named, `range points\[1 : len\(points\)-1\]`, `range points[1:1]`, ""},
	{"a gap", named, `return c.gap`, `return 0`, ""},
	{"a flag", named, `= c.flag`, `= 1`, ""},
	{"a category", named, `case "y":`, `case "z":`, ""},
	{"a stale category", named, `\*dst = \[\w+InputDim\]float32\{\}`, ``, ""},
	{"none, spelled", spelled, `^`, ``, ""},
	{"another spelling", spelled, `plain := row\.B, false`, `plain := row.B, true`, ""},
	{"an infinite gap", spelled, `c.infiniteGap &&`, `!c.infiniteGap &&`, ""},
	{"none, served", served, `^`, ``, ""},
	{"a clamp", served, `x = c.most`, `x = c.most + 1`, ""},
	{"a placeholder", served, `slices.Contains\(c.placeholders, x\)`, `slices.Contains(c.placeholders, -x)`, ""},
	{"a trend's input", served, `Min\(x-c.most,`, `Min(x-c.least,`, ""},
	{"a date", served, `- 719469`, `- 719468`, ""},
	{"Check of a far number", served, `x > c.most\+c.reach`, `x > c.most`, ""},
	{"Check of a category", served, `unseen\[1\] = true`, `unseen[1] = false`, ""},
	{"Check of a gap", served, `missing && !c.hadGaps`, `missing && c.hadGaps`, ""},
	{"UnmarshalJSON", served, `x = math.NaN\(\)`, `x = 0`, ""},
	{"PredictRow", served, `(s.Prepare\(x, row\)\s+)`, `${1}x[0]++;`, ""},
	{"ProbabilitiesRow", served, `(s.PredictRow\(dst, row\))\s+\w+\(dst\)`, `$1`, ""},
	{"Explain", served, `dst\[i\], w.row = 0, own`, `if dst[i] = 0; i == 0 { w.row = own }`, ""},
	{"none, tabled", tabled, `^`, ``, ""},
	{"a bin", tabled, `edge = edges\[rank-1\]`, `edge = edges[rank-1] + 1`, ""},
	{"a cross", tabled, `\]>>1\)`, `]>>2)`, ""},
	{"the sign of a word", tabled, `1-2\*int\(hash&1\)`, `1`, ""},
	{"a pair of words", tabled, `words > 1 \{`, `words > 2 {`, ""},
	{"a vector", tabled, `dst\[1\] = 0.5`, `dst[1] = 0.6`, ""},
	{"a cycle", tabled, `local/365.2425`, `local/365`, ""},
	{"the sum of the tables", tabled, `dst\[term.target\] \+=`, `dst[term.target] -=`, ""},
	{"none, bounded", bounded, `^`, ``, ""},
	{"a bound", bounded, `y\[0\]\+(\w+Widths)\[1\]`, `y[0]+$1[0]`, ""},
	{"a bound below 0", bounded, `if low < 0`, `if low < -100`, ""},
	{"a step of a width", bounded, `if s.input >= 0`, `if s.input > 0`, ""},
	{"none, scaled", scaled, `^`, ``, ""},
	{"PrepareSparse", scaled, `Columns\[at\].number`, `Columns[at/2].number`, ""},
	{"none, landmarks", landmarks + withModel, `^`, ``, ""},
	{"Predict by landmarks", landmarks + withModel, `s.engine.predict\(dst.*`, `$0; dst[2] *= 1.01`, ""},
	{"a stale sparse row", landmarks + withModel, `(s.Predict\(dst, x\)\n.*\n\s*x\[at\]) = 0`, `$1 /= 2`, ""},
	{"the whitening", landmarks, `= T\(weight\)`, `= T(weight * 1.01)`, ""},
}

// plant edits a file that is no test, and reports whether the pattern matched.
func (f methodFault) plant(file *output.Source) bool {
	pattern := regexp.MustCompile(f.pattern)
	if strings.HasSuffix(file.Name, "_test.go") || !pattern.Match(file.Content) {
		return false
	}
	file.Content = pattern.ReplaceAll(file.Content, []byte(f.replacement))
	return true
}

// TestSlowPlantedFaultsInEveryMethod wants each fault caught in each of the three ways
// that a user has: the command verify, the generated tests, and verify.Check.
func TestSlowPlantedFaultsInEveryMethod(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	dir := t.TempDir()
	tables := spectest.Tables(t, spectest.Parse(t, "-output 6 -prepare "+tabledColumns).Prepare, 1)
	var specs []spec.Spec
	for i, fault := range methodFaults {
		path := filepath.Join(dir, fmt.Sprintf("model%d.npy", i))
		s := spectest.Parse(t, strings.NewReplacer("MODEL", path, "BOUNDED", path, "TABLES", tables).Replace(fault.flags))
		s.Name, s.Package, s.Seed = fmt.Sprintf("F%02d", i), "faults", 0
		saveModel(t, path, s, fault.flags == bounded)
		specs = append(specs, s)
	}
	planted := make([]bool, len(specs))
	p := startInFull(t, specs, runner.Options{Weights: true, Edit: func(i int, f *output.Source) {
		planted[i] = methodFaults[i].plant(f) || planted[i]
	}})
	names, output := backends(t, p), testFaultyPackage(t, dir, specs)

	for i, fault := range methodFaults {
		t.Run(fault.name, func(t *testing.T) {
			if !planted[i] {
				t.Fatal("the pattern matches nothing")
			}
			backend := names[0]
			if fault.only != "" {
				backend = fault.only
			}
			if !slices.Contains(names, backend) {
				t.Skip("needs the back end", backend)
			}
			err := p.Verify(i, backend, verify.Seeds(0)).Err()
			t.Log(err)
			for way, caught := range map[string]bool{
				"the command verify":  err != nil,
				"the generated tests": strings.Contains(output, "--- FAIL: Test"+specs[i].Name),
				"verify.Check":        strings.Contains(output, "--- FAIL: TestCheck"+specs[i].Name),
			} {
				if caught == strings.HasPrefix(fault.name, "none") {
					t.Errorf("%s: found a fault: %v", way, caught)
				}
			}
		})
	}
	if t.Failed() {
		t.Log(output)
	}
}

func saveModel(t *testing.T, path string, s spec.Spec, withInterval bool) {
	t.Helper()
	features := s.Output
	file := modelfile.File{About: modelfile.About{Classes: []string{"a", "b", "c"}, Calibration: &calibrate.Calibration{Slope: 0.5, Power: 0.25}}}
	variance := modelfile.File{About: modelfile.About{Ridge: 1, Process: &modelfile.Process{Rows: 10, Noise: []float64{1, 0.25, 4}}}}
	for i := range min(features, 70) {
		row := make([]float64, features+1)
		for j := range i + 1 {
			row[j], row[features] = math.Cos(float64(i*j+1))/8, 0.1
		}
		variance.Rows = append(variance.Rows, row)
	}
	file.Ridge = variance.Ridge
	for target := range file.Classes {
		row := make([]float64, features+1)
		for i := range row {
			row[i] = math.Sin(float64((target + 1) * (i*i + 1)))
		}
		file.Rows = append(file.Rows, row)
	}
	if s.Tables != "" {
		file.Direct = modelfile.Sums(s.Prepare)
	}
	if withInterval {
		file = modelfile.File{Rows: file.Rows[:1], About: modelfile.About{Interval: spectest.Interval(), NonNegative: []int{0}}}
	}
	for path, file := range map[string]modelfile.File{path: file, path + ".variance": variance} {
		content, err := file.Bytes()
		if err == nil {
			err = os.WriteFile(path, content, 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

const checkTests = `package faults

import (
	"testing"

	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

func check[S verify.Sketcher](t *testing.T, path string, seeded func(uint64) S) {
	specs, err := spec.Load(path)
	if err != nil {
		panic(err)
	}
	err = verify.Check(specs[0], seeded, verify.Seeds(0)).Err()
	if err != nil {
		t.Error(err)
	}
}
`

// testFaultyPackage returns the output of go test, in a user's module that has all the faults.
func testFaultyPackage(t *testing.T, dir string, specs []spec.Spec) string {
	t.Helper()
	repo, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{
		"go.mod":        "module faults\n\ngo 1.22\n",
		"go.work":       fmt.Sprintf("go %s\n\nuse .\nuse %q\n", goVersion(t), repo),
		"check_test.go": checkTests,
	}
	for i, s := range specs {
		generated, err := output.Generate(s, output.Variant{})
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range generated {
			methodFaults[i].plant(&f)
			files[f.Name] = string(f.Content)
		}
		files[s.Name+".yaml"] = s.String()
		files["check_test.go"] += fmt.Sprintf("\nfunc TestCheck%s(t *testing.T) { check(t, \"%[1]s.yaml\", New%[1]sSeeded) }\n", s.Name)
	}
	for name, content := range files {
		err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666)
		if err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), "go", "test", "-vet=off")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK="+filepath.Join(dir, "go.work"), "GOFLAGS=")
	output, _ := cmd.CombinedOutput() // It is meant to fail.
	return string(output)
}

// goVersion returns the one that sketchgen's own module asks for.
func goVersion(t *testing.T) []byte {
	t.Helper()
	content, err := os.ReadFile("../go.mod")
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(`(?m)^go (\S+)`).FindSubmatch(content)[1]
}
