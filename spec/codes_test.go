package spec_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
)

func TestAxesAreChecked(t *testing.T) {
	// The file is written as any matrix is, since the writer of axes refuses most of these.
	edited := func(edit func(a *sketch.Axes)) string {
		a := spectest.Axes(20, 2, 4, 8)
		edit(a)
		return spectest.Save(t, modelfile.File{Rows: a.Rows, About: modelfile.About{Axes: &modelfile.AxesAbout{Segments: a.Segments}}})
	}
	sound := edited(func(*sketch.Axes) {})
	content, err := os.ReadFile(spectest.SaveAxes(t, spectest.Axes(20, 2, 4, 8)))
	short := filepath.Join(t.TempDir(), "short.npy")
	if err := errors.Join(err, os.WriteFile(short, content[:len(content)-20], 0o600)); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ path, keys, want string }{
		{sound, "input: 20\nmetric: cosine", ""},
		{sound, "input: 21", "axes are for vectors of 20 numbers, but the input has 21"},
		{sound, "input: 20\nbits: 2", "takes the place of bits"},
		{sound, "input: 20\noutput: 16", "output does not change a code on axes"},
		{short, "input: 20", "is damaged"},
		{spectest.Save(t, modelfile.File{Rows: spectest.Axes(20, 2).Rows}), "input: 20", "does not say how many bits"},
		{edited(func(a *sketch.Axes) { a.Rows = a.Rows[1:] }), "input: 20", "have 14 axes, but it has 13 rows"},
		{edited(func(a *sketch.Axes) { a.Rows[3] = a.Rows[4] }), "input: 20", "not at right angles"},
		{edited(func(a *sketch.Axes) { clear(a.Rows[3]) }), "input: 20", "one is zero"},
		{edited(func(a *sketch.Axes) { a.Rows[3][0] = 0.5 }), "input: 20", "row 4 is not whole numbers"},
		{edited(func(a *sketch.Axes) { a.Segments[1].Bits = 8 }), "input: 20", "each less than the one before"},
		{edited(func(a *sketch.Axes) { a.Segments[0].Len, a.Segments[1].Len = 1, 5 }), "input: 20", "does not fill whole bytes"},
		{edited(func(a *sketch.Axes) { a.Segments[2].Spread = 0 }), "input: 20", "a spread is 0"},
	} {
		_, err := spec.Parse("a.yaml", fmt.Appendf(nil, "name: A\nmethod: rotation\naxes: %q\n%s\n", c.path, c.keys))
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %q the error is %v, want %q", c.keys, err, c.want)
		}
	}
}

func TestTheFingerprintHasAllOfTheAxesThatCodesDependOn(t *testing.T) {
	fingerprint := func(edit func(a *sketch.Axes)) string {
		a := spectest.Axes(20, 2, 4, 8)
		edit(a)
		return spectest.Parse(t, "-method rotation -input 20 -axes "+spectest.SaveAxes(t, a)).Fingerprint()
	}
	usual := fingerprint(func(*sketch.Axes) {})
	if fingerprint(func(a *sketch.Axes) { a.LeftOut /= 2 }) != usual {
		t.Error("it depends on the path, or on what was left out")
	}
	for what, edit := range map[string]func(a *sketch.Axes){
		"an entry": func(a *sketch.Axes) { a.Rows[13][19] -= math.Copysign(1, a.Rows[13][19]) },
		"a spread": func(a *sketch.Axes) { a.Segments[2].Spread *= 1.0001 },
		"a cut":    func(a *sketch.Axes) { a.Segments[0].Len, a.Segments[1].Len = 4, 2 },
	} {
		if fingerprint(edit) == usual {
			t.Errorf("it does not depend on %s", what)
		}
	}
}
