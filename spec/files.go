package spec

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Path returns the file that a key such as weights names. One in a spec file is relative to that file.
func (s Spec) Path(key string) string {
	paths := map[string]string{
		"variance": s.Variance, "scales": string(s.Scales), "axes": s.Axes, "center": s.Center,
		"landmarks": s.Landmarks, "spectrum": s.Spectrum, "tables": s.Tables,
	}
	path, known := paths[key]
	if !known {
		path = s.Weights
	}
	if at := s.origin.place(key); at.line > 0 && !filepath.IsAbs(path) {
		return filepath.Join(filepath.Dir(at.file), filepath.FromSlash(path))
	}
	return path
}

// Files returns the keys that name one in s.
func (s Spec) Files() (keys []string) {
	for _, key := range fileKeys {
		if text := keyNamed(key).value.format(&s); text != "" && (key != "scales" || isFile(s.Scales)) {
			keys = append(keys, key)
		}
	}
	return keys
}

var fileKeys = []string{"weights", "variance", "scales", "axes", "center", "landmarks", "spectrum", "tables"}

// fileRows are what the key landmarks or spectrum stands for. Specs that derive from each other share them.
type fileRows struct {
	path   string // that they were read from, or "" if a program gave them
	rows   [][]float64
	digest func() string
}

func newFileRows(path string, rows [][]float64) *fileRows {
	return &fileRows{path, rows, sync.OnceValue(func() string {
		hash := sha256.New()
		var packed []byte
		for _, row := range rows {
			packed = packed[:0]
			for _, v := range row {
				packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(v))
			}
			hash.Write(packed)
		}
		return fmt.Sprintf("%x", hash.Sum(nil)[:16])
	})}
}

// isNotOf reports whether a file has yet to be read, as the rows are missing or from another.
func (f *fileRows) isNotOf(path string) bool { return f == nil || f.path != "" && f.path != path }

// ChosenDraws returns the rows of the file that the key scales of a resolved spec
// names, or nil: each is a frequency, its phase and its weight.
func (s Spec) ChosenDraws() [][]float64 { return s.chosen }

// file is the value of the key weights or variance. It is read when code is generated, because
// fit takes the spec before it exists.
type file struct{ field func(*Spec) *string }

func (f file) parse(s *Spec, text string) error {
	*f.field(s) = text
	return checkPath(text)
}

func (f file) format(s *Spec) string { return *f.field(s) }

func (file) schema() object { return object{"type": "string"} }

func checkPath(text string) error {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return errors.New("has a control character: give the path of a .npy file")
	}
	return nil
}

// scalesOrFile is the value of the key scales.
type scalesOrFile struct{ value }

func isFile(scales Scales) bool { return strings.HasSuffix(strings.ToLower(string(scales)), ".npy") }

func (v scalesOrFile) parse(s *Spec, text string) error {
	if !isFile(Scales(text)) {
		if err := v.value.parse(s, text); err != nil {
			return fmt.Errorf("%w; or name a .npy file of draws", err)
		}
		return nil
	}
	s.Scales = Scales(text)
	if err := checkPath(text); err != nil {
		return err
	}
	f, err := modelfile.Read(s.Path("scales"), 0)
	s.chosen, s.digest = f.Rows, &digest{}
	return err
}

func (v scalesOrFile) schema() object {
	return object{"type": "string", "anyOf": []object{v.value.schema(), {"pattern": `\.npy$`}}}
}

// A digest stands for a file in the shape, which its name does not change. It is
// computed at most once, because that takes seconds for a large file.
type digest struct {
	once sync.Once
	text string
}

func (d *digest) of(rows ...[]float64) string {
	d.once.Do(func() {
		hash := sha256.New()
		for _, row := range rows {
			hash.Write(fmt.Appendln(nil, row))
		}
		d.text = fmt.Sprintf("%x", hash.Sum(nil)[:16])
	})
	return d.text
}

func chosenFit(s Spec) string {
	if s.chosen == nil {
		return ""
	}
	m, width := cmp.Or(s.Draws, s.Output), s.InputDim()+2 // frequencies, and the numbers of each
	if s.Features == Pair {
		m /= 2
	}
	switch {
	case s.Method != Method(sketch.ForAnyWeights) || s.Features == Positive:
		return fmt.Sprintf("scales from a file are whole frequencies, for method %s with features pair or phase: "+
			"remove the other choice", sketch.ForAnyWeights)
	case len(s.chosen) != m || len(s.chosen[0]) != width:
		return fmt.Sprintf("scales %s has the shape (%d, %d), but this sketch needs (%d, %d): draw them again for this spec",
			s.Scales, len(s.chosen), len(s.chosen[0]), m, width)
	case slices.ContainsFunc(s.chosen, func(row []float64) bool {
		return row[width-1] < 0 || max(slices.Max(row), -slices.Min(row)) > math.MaxFloat32
	}):
		return fmt.Sprintf("scales %s has a negative weight, or a number beyond float32: draw them again", s.Scales)
	}
	return ""
}

func weightsFit(s Spec) string {
	return when(s.Weights != "" && s.Field == Complex, "weights are for real features, but the field is complex: use field: ctr")
}

func varianceFits(s Spec) string {
	switch {
	case s.Variance == "":
	case s.SparseOnly() || s.Field == Complex:
		return "variance is for real features of dense rows: remove it"
	case s.Output > modelfile.MaxVariance:
		return fmt.Sprintf("variance needs a matrix of output² numbers, so its limit is %d features, not %d: use fewer", modelfile.MaxVariance, s.Output)
	}
	return ""
}
