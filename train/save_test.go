package train_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/train"
)

func contents(t *testing.T) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	all := map[string]string{}
	for _, entry := range entries {
		content, err := os.ReadFile(entry.Name())
		must(t, err)
		all[entry.Name()] = string(content)
	}
	return all
}

func TestSavingLosesNoFile(t *testing.T) {
	testenv.Long(t)
	o := labelled
	o.Keys = spec.Spec{Kernel: spec.Gaussian, Output: 18}
	r, err := train.Table(t.Context(), table(t, 60, wave), o)
	must(t, err)
	o.Keys.Method = "dense"
	drawn, err := train.Table(t.Context(), table(t, 60, wave), o)
	must(t, err)
	fitted, err := modelfile.File{Rows: [][]float64{{1, 2}}}.Bytes()
	must(t, err)
	put := func(name string, content []byte) func() error {
		return func() error { return os.WriteFile(name, content, 0o600) }
	}
	save := func(name string) func() error { return func() error { return r.Save(name) } }
	trained := save("m.yaml")

	for name, c := range map[string]struct {
		before  []func() error
		refusal string // of saving m.yaml then
	}{
		"again":     {[]func() error{trained}, ""},
		"after fit": {[]func() error{trained, put("m.weights.npy", fitted)}, ""},
		"after fit, and a model with no landmarks": {[]func() error{trained, put("m.weights.npy", fitted), func() error { return drawn.Save("m.yaml") }}, ""},
		"a removed spec":      {[]func() error{trained, func() error { return os.Remove("m.yaml") }}, ""},
		"an empty file":       {[]func() error{put("m.weights.npy", nil)}, ""},
		"a version":           {[]func() error{save("m.v1"), save("m.v2")}, ""},
		"foreign weights":     {[]func() error{put("m.weights.npy", []byte("mine"))}, "m.weights.npy: the model needs this name, but the file exists, and nothing shows"},
		"weights from fit":    {[]func() error{put("m.weights.npy", fitted)}, "nothing shows that train wrote it"},
		"foreign landmarks":   {[]func() error{put("m.landmarks.npy", fitted)}, "m.landmarks.npy: the model needs this name"},
		"replaced landmarks":  {[]func() error{trained, put("m.landmarks.npy", fitted)}, "m.landmarks.npy: the model needs this name"},
		"another extension":   {[]func() error{save("m.json")}, "the file is part of m.json"},
		"no extension":        {[]func() error{save("m")}, "the file is part of m:"},
		"a renamed spec":      {[]func() error{trained, func() error { return os.Rename("m.yaml", "best.yaml") }}, "the file is part of best.yaml"},
		"a hand-written user": {[]func() error{trained, put("m.yaml", nil), put("a.yml", []byte("- {weights: ./m.weights.npy}"))}, "part of a.yml"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for _, step := range c.before {
				must(t, step())
			}
			before, err := contents(t), trained()
			if c.refusal != "" && (!strings.Contains(fmt.Sprint(err), c.refusal) || !maps.Equal(before, contents(t))) {
				t.Errorf("the error is %v; want %q, and no change", err, c.refusal)
			}
			if c.refusal == "" {
				must(t, err)
			}
			if name == "a version" && len(contents(t)) != 9 {
				t.Errorf("three models have %d files", len(contents(t)))
			}
		})
	}

	t.Run("weights that are named", func(t *testing.T) {
		t.Chdir(t.TempDir())
		named := *r
		named.Spec.Weights = "w.npy"
		must(t, errors.Join(os.Mkdir("a", 0o777), os.Mkdir("b", 0o777), named.Save("a/m.yaml"), named.Save("a/m.yaml")))
		if err := named.Save("b/m.yaml"); !strings.Contains(fmt.Sprint(err), "the file is part of "+filepath.Join("a", "m.yaml")) {
			t.Errorf("over the weights of a spec in another folder, the error is %v", err)
		}
		must(t, os.WriteFile("w.npy", fitted, 0o600))
		if err := named.Save("b/m.yaml"); !strings.Contains(fmt.Sprint(err), "give -weights another name") {
			t.Errorf("over weights from fit, the error is %v", err)
		}
	})

	t.Run("a model that gen refuses", func(t *testing.T) {
		t.Chdir(t.TempDir())
		r.Spec.Prepare[0].Name = strings.Repeat("x", 2<<20)
		if err := trained(); !strings.Contains(fmt.Sprint(err), "gen would refuse the model:\nm.yaml:1:1") || len(contents(t)) > 0 {
			t.Errorf("the error is %.200v, and there are %d files", err, len(contents(t)))
		}
	})
}
