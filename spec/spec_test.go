package spec_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v4"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
)

const (
	minimal   = "name: A\ninput: 8\noutput: 16\n"
	modulated = "name: A\ninput: 8\nkernel: imq\ndraws: 4\nmodulation: "
	clean     = "name: Poly3\ninput: 784\noutput: 4096\ndegree: 3\ngamma: 0.5\nfield: real\nnormalize: true\n"
)

func parseOne(t *testing.T, text string) spec.Spec {
	t.Helper()
	specs, err := spec.Parse("s.yaml", []byte(text))
	if err != nil || len(specs) != 1 {
		t.Fatalf("%q gives %d specs and the error %v", text, len(specs), err)
	}
	return specs[0]
}

func TestBadSpecs(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{minimal + "dergee: 3", `4:1: unknown key "dergee": did you mean "degree"?`},
		{minimal + "Degree: 3", `4:1: unknown key "Degree": did you mean "degree"?`},
		{minimal + "colour: red", `4:1: unknown key "colour": use version, name,`},
		{minimal + "input: 9", `4:1: input is repeated, first set on line 2`},
		{minimal + "degree:", `4:8: degree has no value`},
		{minimal + "degree: 0", `4:9: degree 0 is not positive`},
		{minimal + "degree: -2", `4:9: degree -2 is not positive`},
		{minimal + "degree: 2.5", `4:9: degree 2.5 is not a whole number`},
		{minimal + "degree: .nan", `4:9: degree ".nan" is not a whole number`},
		{minimal + "degree: 65", `4:9: degree 65 is above the limit of 64`},
		{minimal + "degree: 1e999", `4:9: degree 1e999 is above the limit of 1024`},
		{minimal + "degree: {a: 1}", `4:9: degree takes a single value`},
		{minimal + "degree: !!binary Mw==", `4:9: degree has a YAML tag`},
		{minimal + "gamma: 0", `4:8: gamma 0 is zero`},
		{minimal + "gamma: NaN", `4:8: gamma "NaN" is not a finite number`},
		{minimal + "gamma: .inf", `4:8: gamma ".inf" is not a finite number`},
		{minimal + "gamma: 0,5", `4:8: gamma "0,5" is not a finite number: use a number above 0, such as 0.5`},
		{minimal + "gamma: 1e-60", `4:8: gamma 1e-60 is beyond the range of float32`},
		{minimal + "coef0: 1e-999", `4:8: coef0 1e-999 is beyond the range of float64`},
		{minimal + "coef0: -1", `4:8: coef0 -1 is negative`},
		{minimal + "coef0: 100\ndegree: 64", `5:9: degree 64 gives features of about 1e64, beyond the range of float32`},
		{minimal + "gamma: 0.001\ndegree: 64\nnormalize: true", `5:9: degree 64 gives features of about 1e-96`},
		{minimal + "seed: -1", `4:7: seed -1 is not a seed`},
		{minimal + "seed: 18446744073709551616", `4:7: seed 18446744073709551616 is not a seed`},
		{minimal + "version: 2", `4:10: version 2 is above the limit of 1: use version: 1, or a newer sketchgen`},
		{minimal + "normalize: maybe", `4:12: normalize "maybe" is neither true nor false`},
		{minimal + "field: complx", `4:8: field "complx" is unknown: did you mean "complex"?`},
		{minimal + "field: real\nlaw: circle", `5:6: law circle draws complex phases, but the field is real`},
		{minimal + "hash: table", `4:1: hash is not used by method srht: remove it, or use method tensorsketch, countsketch, tree or series`},
		{minimal + "method: countsketch\ndomain: time", `5:1: domain is not used by method countsketch`},
		{minimal + "method: tensorsketch\nlaw: circle", `5:1: law is not used by method tensorsketch`},
		{minimal + "method: countsketch\ndegree: 2", `5:9: degree 2 is not that of method countsketch`},
		{minimal + "method: tensorskech\nhash: table", `4:9: method "tensorskech" is unknown: did you mean "tensorsketch"?`},
		{minimal + "compat: sklearn\nmethod: srht", `5:9: method srht contradicts compat sklearn`},
		{minimal + "compat: sklearn\nfield: ctr", `5:8: field ctr contradicts compat sklearn`},
		{minimal + "compat: sklearn\nhash: polynomial", `5:7: hash polynomial contradicts compat sklearn`},
		{minimal + "compat: sklearn\ndomain: frequency", `5:9: domain frequency contradicts compat sklearn`},
		{minimal + "compat: sklearn\nseed: 4294967296", `5:7: seed 4294967296 is no random_state`},
		{"name: A\noutput: 3\ninput: 2\ncompat: torch", `4:9: compat "torch" is unknown`},
		{"name: A\noutput: 2\ninput: [2, 3]\ncompat: sklearn", `3:8: input is a list, but scikit-learn sketches one vector`},
		{"name: A\noutput: 2\ninput: [2, 3]\nmethod: countsketch", `3:8: input is a list, but method countsketch takes one vector`},
		{"name: A\noutput: 2\ninput: [2, 3]\ndegree: 3", `4:9: degree 3 differs from the 2 vectors of input`},
		{"name: A\noutput: 2\ninput: [2, 0]", `3:8: input 0 is not positive`},
		{"name: A\noutput: 2\ninput: []", `3:8: input "" is not a whole number`},
		{"name: A\noutput: 2\ninput: [2, [3]]", `3:8: input takes a list of plain numbers`},
		{"name: A\noutput: 2\ninput: 1,024", `3:8: input "1,024" is ambiguous`},
		{"name: A\noutput: 2\ninput: 2147483647\nmethod: countsketch\nhash: polynomial", `3:8: input 2147483647 is above the limit of 2147483646`},
		{"name: A\noutput: 2\ninput: [2147483646, 1]\nmethod: tensorsketch", `3:8: input adds up to 2147483647`},
		{"name: A\noutput: 2\ninput: 16777216\nmethod: tensorsketch\ndegree: 17", `5:9: degree 17 with input 16777216 and output 2 needs 2.13 GiB`},
		{minimal + "kernel: gaussian\ndegree: 3", `5:1: degree is not used by kernel gaussian: remove it, or use kernel polynomial`},
		{minimal + "sigma: 3", `4:1: sigma is not used by kernel polynomial`},
		{minimal + "kernel: gausian\nfeatures: pair", `4:9: kernel "gausian" is unknown: did you mean "gaussian"?`},
		{minimal + "kernel: angular\nmethod: tensorsketch", `5:9: method tensorsketch does not sketch kernel angular`},
		{minimal + "kernel: gaussian\ncompat: sklearn\nfeatures: pair", `6:11: features pair contradicts compat sklearn`},
		{minimal + "kernel: gaussian\ncompat: sklearn\nmethod: srht", `6:9: method srht contradicts compat sklearn`},
		{minimal + "kernel: imq\nepsilon: 1e-30\nalpha: 3", `5:10: epsilon 1e-30 with alpha 3 gives features of about 1e45`},
		{minimal + "field: real\ncomplex_blocks: all", `5:1: complex_blocks is not used by field real`},
		{minimal + "blocks: 5", `4:9: blocks 5 is above the limit of 4`},
		{minimal + "law: gaussian", `4:6: law gaussian is not one of method srht`},
		{"name: A\ninput: 2\noutput: 3\nkernel: rq", `3:9: output 3 is odd, but features pair`},
		{"name: A\noutput: 2\ninput: [2, 3]\nkernel: angular", `3:8: input is a list, but kernel angular takes one vector`},
		{"name: A\ninput: 65535\noutput: 65536\nkernel: gaussian", `2:8: method dense with input 65535 and output 65536 needs 8.00 GiB of tables, above the limit of 2 GiB: lower a size, or use method: srht`},
		{minimal + "method: tree\ndegree: 1025", `5:9: degree 1025 is above the limit of 1024`},
		{minimal + "method: tree\nbase: tree", `5:7: base tree is no node of a tree`},
		{minimal + "method: tree\nhash: table", `5:1: hash is not used by base srht`},
		{minimal + "method: series", `4:9: method series does not sketch kernel polynomial`},
		{minimal + "craft: 16", `4:8: craft 16 is not above the output 16`},
		{minimal + "craft: 64\nfield: complex", `4:8: craft projects real features`},
		{minimal + "kernel: series", `1:1: coefficients is missing`},
		{minimal + "kernel: series\ncoefficients: [1, -2]", `5:15: coefficients at degree 1: -2 is negative`},
		{minimal + "kernel: series\ncoefficients: [0, 0]", `5:15: coefficients are all 0`},
		{minimal + "kernel: arccos\norder: 2", `5:8: order 2 is not an order`},
		{minimal + "kernel: ntk\nterms: 40", `3:9: output 16 is too small for the 21 terms of the series`},
		{minimal + "kernel: imq\nscales: importance", `1:1: eta is missing`},
		{minimal + "kernel: imq\nscales: importance\neta: 1", `6:6: eta 1 gives nearby pairs infinite variance`},
		{minimal + "kernel: matern12\nscales: importance\neta: 1", `5:9: scales importance has infinite variance`},
		{minimal + "kernel: imq\neta: 1", `5:1: eta is not used`},
		{minimal + "kernel: imq\ndraws: 4", `5:1: draws is not used by a kernel with no modulation`},
		{minimal + "kernel: imq\ndraws: 4\nmodulation: {}", `3:1: output is not used by a modulation`},
		{modulated + "{output: 8}", `5:14: output is not used by method exact`},
		{modulated + "{method: srht}", `5:1: output is missing`},
		{modulated + "{seed: 1}", `5:14: unknown key "seed"`},
		{modulated + "2", `5:13: modulation takes nested keys`},
		{modulated + "{degree: 64}", `4:8: draws 4 times the modulation's 1329890705 features is above the limit`},
		{modulated + "{method: srht, output: 8, field: complex}", `5:22: field complex cannot multiply`},
		{modulated + "{method: srht, output: 8, degree: 3, split: true}", `5:47: degree 3 is not 2`},
		{minimal + "package: a/b", `4:10: package "a/b" is not a Go identifier`},
		{minimal + "\tdegree: 2", `4:1: invalid YAML`},
		{minimal + "degree: \x01", `4:9: invalid YAML`},
		{"name: A\ninput: 8\noutput: 4095", `3:9: output 4095 is odd, but field ctr writes real and imaginary parts: use 4096, or field: real`},
		{"name: A\ninput: 1.000\noutput: 2", `2:8: input 1.000 is ambiguous`},
		{"name: A\ninput: 16777217\noutput: 2", `2:8: input 16777217 is above the limit of 16777216`},
		{"name: A\ninput: 2\noutput: 16777218", `3:9: output 16777218 is above the limit of 16777216`},
		{"name: A\ninput: 16777216\noutput: 2\ndegree: 64", `4:9: degree 64 with input 16777216 and output 2 needs 8.00 GiB of tables`},
		{"input: 8\noutput: 16", `1:1: name is missing`},
		{"input: 8\noutput: 16\nname: 3d", `3:7: name "3d" is not a Go identifier`},
		{"input: 8\noutput: 16\nname: func", `3:7: name "func" has a meaning in Go already`},
		{"input: 8\noutput: 16\nname: float32", `3:7: name "float32" has a meaning in Go already`},
		{"input: 8\noutput: 16\nname: \"A int\\nfunc init() { panic(0) }\"", `3:7: name "A int\nfunc init() { panic(0) }" is not a Go identifier`},
		{"- 1\n- 2", `1:1: a spec is a set of keys`},
		{"# nothing\n---\n", `1:1: the file holds no spec`},
		{minimal + "#" + strings.Repeat("x", 2<<20), `1:1: the file is above the limit of 2 MiB`},
	} {
		specs, err := spec.Parse("s.yaml", []byte(c.text))
		if got := fmt.Sprint(err); specs != nil || !strings.HasPrefix(got, "s.yaml:"+c.want) || strings.Contains(got, "\n") {
			t.Errorf("%.80q:\n got %s\nwant s.yaml:%s, and no more", c.text, got, c.want)
		}
	}
}

func TestEveryProblemInOneRun(t *testing.T) {
	_, err := spec.Parse("s.yaml", []byte("name: 1\noutput: 7\ngama: 1\ninput: 0\n---\n"+minimal+"coef0: -1\n"))
	places := regexp.MustCompile(`(?m)^s.yaml:(\d+:\d+)`).ReplaceAllString(regexp.MustCompile(`(?m): .*$`).ReplaceAllString(fmt.Sprint(err), ""), "$1")
	if want := "1:7\n2:9\n3:1\n4:8\n9:8"; places != want {
		t.Errorf("want problems at %q, got\n%v", want, err)
	}
}

func TestSpecsAsPeopleSaveThem(t *testing.T) {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, err := unicode.UTF16(order, mark).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	want := parseOne(t, clean).String()
	for name, text := range map[string]string{
		"BOM":              "\ufeff" + clean,
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16LE":         utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":         utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE, no BOM": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE, no BOM": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"Latin-1 comment":  "# caf\xe9\n" + clean,
		"no-break spaces":  strings.ReplaceAll(clean, " ", "\u00a0"),
		"letter case":      strings.NewReplacer("real", "REAL", "true", "Yes").Replace(clean) + "precision: Float32\nmethod: SRHT",
		"other numerals":   strings.NewReplacer("784", "0784", "4096", "4_096", ": 3", `: "3.0"`, "0.5", "5E-1").Replace(clean) + "coef0: -0.0",
		"empty documents":  "---\n---\n" + clean + "---\n",
		"JSON with tabs":   "{\n\t\"name\": \"Poly3\", \"input\": 784, \"output\": 4096,\n\t\"degree\": 3, \"gamma\": 0.5, \"field\": \"real\", \"normalize\": true\n}",
	} {
		t.Run(name, func(t *testing.T) {
			if got := parseOne(t, text).String(); got != want {
				t.Errorf("got\n%swant\n%s", got, want)
			}
		})
	}
}

func TestHostileFilesEndQuickly(t *testing.T) {
	for _, piece := range []string{"[", "a: b\n", "---\n", "---\na: 1\n", "{a: ", "9", "? ", "a: &a [*a, *a]\n", "{}", "weights: '", `: "\"`} {
		start := time.Now()
		_, err := spec.Parse("s.yaml", bytes.Repeat([]byte(piece), (2<<20)/len(piece)))
		if err == nil || len(err.Error()) > 100_000 || time.Since(start) > 30*time.Second {
			t.Errorf("a megabyte of %q took %v and gave %.200v", piece, time.Since(start), err)
		}
	}
}

func TestStringAndSchemaAgreeWithParse(t *testing.T) {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(spec.Schema()))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("spec.json", document); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("spec.json")
	validate := func(text string) error {
		var v map[string]any
		if err := yaml.Unmarshal([]byte(text), &v); err != nil {
			return err
		}
		return schema.Validate(v)
	}
	rapid.Check(t, func(r *rapid.T) {
		s := spectest.Specs(20).Draw(r, "spec")
		if s.Landmarks != "" {
			s.Landmarks = spectest.Save(t, modelfile.File{Rows: s.Tree().Head().(sketch.Folded).Tree.Landmarks})
		}
		if s.Spectrum != "" {
			s.Spectrum = spectest.Save(t, modelfile.File{Rows: sketch.SpectrumOf(s.Tree())})
		}
		text := s.String()
		if again := parseOne(t, text).String(); again != text {
			r.Fatalf("%s\nreads back as\n%s", text, again)
		}
		if err := validate(text); err != nil {
			r.Fatalf("%s\n%v", text, err)
		}
	})
	for _, bad := range []string{"name: A", minimal + "dergee: 2", minimal + "gamma: 0", minimal + "degree: 2.5", minimal + "field: other"} {
		if validate(bad) == nil {
			t.Errorf("the schema accepts %q", bad)
		}
	}
}

func TestFingerprintFollowsTheFeatures(t *testing.T) {
	base := parseOne(t, minimal).Fingerprint()
	for _, line := range []string{"package: other", "precision: float64", "degree: 2", "gamma: 1.0", "field: CTR"} {
		if parseOne(t, minimal+line).Fingerprint() != base {
			t.Errorf("%q changes the fingerprint, but not the features", line)
		}
	}
	seen := map[string]string{base: "nothing"}
	for _, line := range []string{
		"seed: 1", "degree: 3", "gamma: 2", "coef0: 2", "gamma: 1.0000001", "normalize: true",
		"field: real", "field: complex", "law: circle", "sampling: replace",
		"method: tensorsketch", "compat: sklearn", "method: tensorsketch\nhash: polynomial", "method: tensorsketch\ndomain: frequency",
	} {
		got := parseOne(t, minimal+line).Fingerprint()
		if other, ok := seen[got]; ok {
			t.Errorf("%q has the fingerprint of %q", line, other)
		}
		seen[got] = line
	}
}

func TestResolveChecksLiterals(t *testing.T) {
	_, err := spec.Spec{Name: "A{}; var B", Input: []int{-1}, Output: 2, Field: "quaternion"}.Resolve()
	for _, want := range []string{"not a Go identifier", "input -1 is not positive", `"quaternion" is unknown`} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("want %q in the error %v", want, err)
		}
	}
}

func TestEveryKeyAndWordIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../docs/spec.md")
	if err != nil {
		t.Fatal(err)
	}
	var schema struct {
		Properties map[string]struct{ Enum []any }
	}
	if err := json.Unmarshal(spec.Schema(), &schema); err != nil {
		t.Fatal(err)
	}
	for key, property := range schema.Properties {
		for _, word := range append(property.Enum, key) {
			if !bytes.Contains(page, fmt.Appendf(nil, "`%v`", word)) {
				t.Errorf("docs/spec.md lacks %s", word)
			}
		}
	}
}

// After one bad key it is unclear which others the method uses, and so they meet rules that were not written for them.
func TestABadKeyBesideAnyOtherIsOnlyAnError(t *testing.T) {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	spec.NewFlags(flags)
	flags.VisitAll(func(bad *flag.Flag) {
		flags.VisitAll(func(other *flag.Flag) {
			for _, rest := range []string{"", "name: A, input: 3, output: 4, ", "name: A, input: 3, output: 4, kernel: imq, "} {
				text := fmt.Sprintf("{%s%s: , %s: 2}", rest, bad.Name, other.Name)
				if _, err := spec.Parse("s.yaml", []byte(text)); err == nil {
					t.Errorf("%s was accepted", text)
				}
			}
		})
	})
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(clean))
	f.Add([]byte(`{"name": "null", "input": 0x10, "output": 2e1, "seed": 1}`))
	f.Add([]byte(`[{"name": "A", "input": [2], "output": 2, "seed": null}]` + "\n{}"))
	f.Add([]byte("%YAML 1.2\n---\n- &a {name: A, input: &n 2, output: *n}\n- {<<: [*a], weights: \"\\ud83d\\ude00\"}\n..."))
	f.Add([]byte(minimal + "---\nname: [a]\n<<: {b: *c}"))
	f.Add([]byte("name: A\noutput: 4\nprepare:\n- {column: a, curve: [[0, 0], [1, 2]], gap: 1, flag: 1}\n- {categories: [x, y], values: [1, 2]}"))
	f.Add([]byte("{name: A, input: 2, kernel: imq, features: positive, cap: 3, draws: 2, modulation: {method: given, output: 2}}"))
	f.Add([]byte("{name: A, input: 2, output: 20, kernel: ntk, base: tensorsketch, hash: polynomial, shares: [0, 1, 2]}"))
	f.Add([]byte("{name: A, input: 9, method: rotation, bits: 2, metric: dot}"))
	f.Add([]byte("{features,cap: 1}"))
	placed := regexp.MustCompile(`^(s\.yaml:[1-9]\d*:[1-9]\d*: .+|stopped after .*)$`)
	f.Fuzz(func(t *testing.T, data []byte) {
		specs, err := spec.Parse("s.yaml", data)
		if err != nil {
			for line := range strings.SplitSeq(err.Error(), "\n") {
				if !placed.MatchString(line) {
					t.Errorf("a problem has no place: %q", line)
				}
			}
		}
		for _, s := range specs {
			if again := parseOne(t, s.String()); again.String() != s.String() {
				t.Errorf("%s\nreads back as\n%s", s, again)
			}
		}
	})
}
