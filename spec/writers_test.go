package spec_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/sketchgen/sketchgen/spec"
)

const (
	first      = "name: A\ninput: 8\noutput: 16\n"
	second     = "name: B\ninput: 8\noutput: 32\n"
	both       = first + "---\n" + second
	firstJSON  = `{"name":"A","input":8,"output":16}`
	secondJSON = `{"name":"B","input":8,"output":32}`
	series     = second + "kernel: series\ncoefficients: "
)

// withJSON returns the first spec in JSON, with more members.
func withJSON(members string) string { return strings.Replace(firstJSON, "}", ","+members+"}", 1) }

func TestSpecsAsProgramsWriteThem(t *testing.T) {
	wide := func(order utf32.Endianness, mark utf32.BOMPolicy) string {
		text, err := utf32.UTF32(order, mark).NewEncoder().String(first)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for name, c := range map[string]struct{ text, plain string }{
		"alias":            {"name: A\ninput: &n 8\noutput: *n", "name: A\ninput: 8\noutput: 8"},
		"alias in a list":  {series + "[&c 0.5, *c]", series + "[0.5, 0.5]"},
		"PyYAML's aliases": {"- input: &id001\n  - 8\n  name: A\n  output: 16\n- input: *id001\n  name: B\n  output: 32\n", both},
		"merge":            {"- &a {name: A, input: 8, output: 16}\n- name: B\n  <<: *a\n  output: 32", both},
		"earlier merge":    {"<<: [{name: A, <<: {input: 8}}, {name: B, input: 9, output: 16}]", first},
		"unset merge":      {first + "<<: {degree: 5}\ndegree: ~", first},
		"shared modulation": {"- &a {name: A, input: 8, kernel: imq, draws: 4, modulation: &m {degree: 3}}\n- {<<: *a, modulation: *m}",
			modulated + "{degree: 3}\n---\n" + modulated + "{degree: 3}"},
		"canonical":        {"---\n!!map {\n  ? !!str \"name\"\n  : !!str \"A\",\n  ? !!str \"input\"\n  : !!seq [!!int \"8\"],\n  output: !!float 16, seed: !!null \"\"\n}", first},
		"other tags":       {"name: ! A\ninput: !!python/tuple\n- 8\noutput: !<tag:yaml.org,2002:int> 16", first},
		"ordered map":      {"!!omap\n- name: A\n- input: 8\n- output: 16", first},
		"YAML 1.1":         {"%YAML 1.1\n---\n" + first + "...\n", first},
		"YAML 1.2":         {"%YAML 1.2\r\n%OTHER x\r\n---\n" + first + "...\n%YAML 1.2 # again\n---\n" + second, both},
		"tag directive":    {first + "...\n%YAML 1.2\n%TAG !y! tag:yaml.org,2002:\n---\n" + strings.Replace(second, "8", "!y!int 8", 1), both},
		"bare document":    {first + "... # end\n" + second + "...", both},
		"block scalars":    {"name: |\n  A\ninput: >-\n  8\noutput: 16\nweights: >\n  a\n  b.npy\n", first + "weights: a b.npy"},
		"tabs":             {"name:\tA\t# tab\ninput: [\t8\t]\noutput: 16\t", first},
		"whole numbers":    {"name: A\ninput: 0o10\noutput: 1.6e+1\ndegree: +0b11\nseed: 0xFF_FF", first + "degree: 3\nseed: 65535"},
		"real numbers":     {series + "[.5, +1, 1e3, 1.0e+3, 1., 0x10, 0o10, 1.0e-0002, 0.000_1]", series + "[0.5, 1, 1000, 1000, 1, 16, 8, 0.01, 0.0001]"},
		"order":            {first + "kernel: arccos\norder: +1.0\nnormalize: y", first + "kernel: arccos\norder: 1\nnormalize: true"},
		"None":             {first + "gamma: null\nsigma: ~\nmodulation: Null\nweights: null\ncoefficients: []", first},
		"UTF-32LE":         {wide(utf32.LittleEndian, utf32.UseBOM), first},
		"UTF-32BE":         {wide(utf32.BigEndian, utf32.UseBOM), first},
		"UTF-32LE, no BOM": {wide(utf32.LittleEndian, utf32.IgnoreBOM), first},
		"UTF-32BE, no BOM": {wide(utf32.BigEndian, utf32.IgnoreBOM), first},

		"JSON array":         {"[" + firstJSON + "," + secondJSON + "]", both},
		"JSON Lines":         {firstJSON + "\r\n\n" + secondJSON + "\n", both},
		"JSON documents":     {firstJSON + "\n---\n" + secondJSON + " # YAML", both},
		"JSON spacing":       {"\t{\"name\"\n\t:\"A\",\"input\"" + strings.Repeat(" ", 5000) + ":8,\r\"output\":16}\t\n\t", first},
		"JSON null":          {withJSON(`"gamma":null,"modulation":null`), first},
		"JSON schema":        {withJSON(`"$schema":"https:\/\/example.com\/` + strings.Repeat("s", 5000) + `#"`), first},
		"JSON seed":          {withJSON(`"seed":18446744073709551615`), first + "seed: 18446744073709551615"},
		"JSON word for null": {withJSON(`"weights":"null"`), first + `weights: "null"`},
		"R's JSON":           {`{"name":["A"],"input":[8],"output":[16]}`, first},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := spec.Parse("s.yaml", []byte(c.text))
			want, wantErr := spec.Parse("s.yaml", []byte(c.plain))
			if err != nil || wantErr != nil || fmt.Sprint(got) != fmt.Sprint(want) {
				t.Errorf("got %v and the error %v\nwant %v and the error %v", got, err, want, wantErr)
			}
		})
	}
}

func TestPathsKeepTheirCharacters(t *testing.T) {
	for text, want := range map[string]string{
		first + "weights:\u00a0\"a\u00a0b\ufeff.npy\"":            "a\u00a0b\ufeff.npy",
		first + "# weights: 'x\nweights: &w !!str 'a''\u00a0b'":   "a'\u00a0b",
		first + "weights: a\u00a0b.npy":                           "a b.npy",
		first + `weights: "\ud83d\ude00\/\\ud83d\\ude00"`:         `😀/\ud83d\ude00`,
		first + `weights: '\ud83d\ude00'`:                         `\ud83d\ude00`,
		withJSON(`"weights":"\uD83D\uDE00\/\u00e9.npy"`):          "😀/é.npy",
		withJSON("\"weights\":\"a\u00a0\ufeff\u2028 #b: c.npy\""): "a\u00a0\ufeff\u2028 #b: c.npy",
	} {
		s := parseOne(t, text)
		if again := parseOne(t, s.String()); s.Weights != want || again.Weights != want {
			t.Errorf("%q has the path %q, and printed %q; want %q", text, s.Weights, again.Weights, want)
		}
	}
}

func TestBadStructure(t *testing.T) {
	doubling := "- &a0 {name: A, input: 8, output: 16}\n"
	for i := range 40 {
		doubling += fmt.Sprintf("- &a%d {<<: [*a%d, *a%[2]d]}\n", i+1, i)
	}
	for text, want := range map[string]string{
		doubling:                               "the aliases expand to more than 4 MiB",
		"&a\n" + first + "<<: *a":              "5:5: these keys merge themselves in",
		first + "<<: 3":                        "4:5: << merges sets of keys",
		first + "<<: [[degree, 3]]":            "4:6: << merges sets of keys",
		first + "<<: {dergee: 3}":              `4:6: unknown key "dergee"`,
		first + "degree: *none":                "4:9: invalid YAML: unknown anchor 'none' referenced: define it earlier",
		first + "degree: &a [*a]":              "4:9: degree takes a single value",
		first + "degree: [2, 3]":               "4:9: degree takes a single value",
		first + "degree: null\ndegree: 3":      "5:1: degree is repeated",
		first + "dergee: null":                 `4:1: unknown key "dergee"`,
		first + "gamma: -0x1":                  "4:8: gamma -1 is negative",
		first + "gamma: !!python/complex 1j":   "4:8: gamma has a YAML tag",
		"name: null\ninput: 8\noutput: 16":     "1:1: name is missing",
		"%YAML 2.0\n---\n" + first:             "1:1: invalid YAML",
		withJSON("\n// to do:\n\"seed\": 1"):   "2:1: invalid JSON: invalid character '/' looking for beginning of object key string: check the commas",
		strings.TrimSuffix(firstJSON, "}"):     "1:33: invalid JSON: unexpected end of JSON input",
		"[]":                                   "1:1: the file holds no spec",
		"[" + firstJSON + ", 3]":               "1:38: a spec is a set of keys",
		withJSON(`"input":9`):                  "1:35: input is repeated",
		withJSON("\r\n\t\"é\":1"):              `2:2: unknown key "é"`,
		withJSON("\n\"degree\" : 0"):           "2:12: degree 0 is not positive",
		firstJSON + "\n" + firstJSON + "\n{a}": "3:1: invalid JSON in the spec that starts here",
		firstJSON + "\n" + secondJSON[:20]:     "2:1: invalid JSON in the spec that starts here: it is not closed",
	} {
		_, err := spec.Parse("s.yaml", []byte(text))
		if got := fmt.Sprint(err); !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%.80q:\n got %s\nwant %s, and no more", text, got, want)
		}
	}
}
