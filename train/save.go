package train

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/gen"
	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/internal/learning/shards"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/spec"
)

// A destination is the paths of a model's files.
type destination struct {
	spec, weights       string
	landmarks, variance string // or "" if none is written
	tables              string // if the model has any
	usualLandmarks      string // where train puts them, when it does
	ownName             bool   // the user has not named the weights
}

// destinationOf puts the weights and the landmarks beside the spec, unless the keys name them.
func destinationOf(path string, keys spec.Spec) destination {
	stem := path
	if hasSpecExtension(path) {
		stem = strings.TrimSuffix(path, filepath.Ext(path))
	}
	d := destination{spec: path, weights: stem + ".weights.npy", usualLandmarks: stem + ".landmarks.npy", tables: stem + ".tables.npy", ownName: keys.Weights == ""}
	if !d.ownName {
		d.weights = keys.Path("weights")
	}
	if keys.Landmarks == "" && (keys.Method == "" || keys.Method == byLandmarks) {
		d.landmarks = d.usualLandmarks
	}
	if keys.Variance != "" {
		d.variance = keys.Path("variance")
	}
	return d
}

func hasSpecExtension(path string) bool {
	return slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(path)))
}

// CheckPath returns the error that [Result.Save] would for a model with some keys, so that a program can fail
// before its search. No file may replace one of the inputs, a file that train did not write, or part of another model.
func CheckPath(path string, keys spec.Spec, inputs ...string) error {
	d := destinationOf(path, keys)
	roles := map[string]string{} // by absolute path
	for _, f := range [][2]string{{"the spec", d.spec}, {"its weights", d.weights}, {"its landmarks", d.landmarks}, {"its variance", d.variance}, {"its tables", d.tables}} {
		role, output := f[0], f[1]
		if output == "" {
			continue
		}
		absolute, err := filepath.Abs(output)
		if other := roles[absolute]; other != "" {
			return fmt.Errorf("%s: it cannot be both %s and %s: give them two names", output, other, role)
		}
		if err := cmp.Or(err, safefile.Check(output, inputs...)); err != nil {
			return err
		}
		roles[absolute] = role
	}
	return d.checkOwners()
}

// Save writes the spec to a file such as churn.yaml, its model to churn.weights.npy and any landmarks
// to churn.landmarks.npy, and any tables to churn.tables.npy. All appear, or none. It refuses what [CheckPath] does, and a model that cannot be compiled.
func (r *Result) Save(path string, inputs ...string) error {
	keys := r.Spec
	if r.picked {
		keys.Landmarks = ""
	}
	d := destinationOf(path, keys)
	if err := CheckPath(path, keys, inputs...); err != nil {
		return err
	}
	if err := r.checkGenerates(path); err != nil {
		return fmt.Errorf("%s: nothing was saved, as sketchgen gen would refuse the model:\n%w", path, err)
	}
	files, err := r.files(d)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return safefile.WriteAll(files)
}

// files returns the files of the model, with the spec last.
func (r *Result) files(d destination) (files []safefile.Content, err error) {
	stored, m := r.Spec, *r.model
	for _, key := range r.Spec.Files() {
		*shards.PathOf(&stored, key) = r.Spec.Path(key)
	}
	stored.Weights, m.Weights.Train = d.weights, d.origin(d.weights)
	m.Weights.Train.Landmarks = d.lastLandmarks() // They stay behind if this model has none.
	if r.picked {
		points := data.NPYMatrix(compiled.Landmarks(r.Spec).Points)
		stored.Landmarks, m.Weights.Train.Landmarks = d.landmarks, digest(points)
		files = append(files, safefile.Content{Path: d.landmarks, Bytes: points})
	}
	if t := prepare.TablesOf(r.Spec.Prepare); t != nil {
		content, err := modelfile.TablesFile(t).Bytes()
		if err != nil {
			return nil, err
		}
		stored.Tables, files = d.tables, append(files, safefile.Content{Path: d.tables, Bytes: content})
	}
	if m.Variance != nil {
		m.Variance = new(*m.Variance)
		stored.Variance, m.Variance.Train = d.variance, d.origin(d.variance)
	}
	own, err := m.Files(d.weights, d.variance)
	files, errs := append(files, own...), []error{err}
	for _, key := range stored.Files() { // In the file, a path is relative to that file.
		path := shards.PathOf(&stored, key)
		*path, err = relative(filepath.Dir(d.spec), *path)
		errs = append(errs, err)
	}
	return append(files, safefile.Content{Path: d.spec, Bytes: []byte(r.head() + stored.Brief())}), errors.Join(errs...)
}

func relative(folder, path string) (string, error) {
	from, fromErr := filepath.Abs(folder)
	to, toErr := filepath.Abs(path)
	path, err := filepath.Rel(from, to)
	return filepath.ToSlash(path), errors.Join(fromErr, toErr, err)
}

// checkGenerates saves the model in a scratch folder, and does to it what sketchgen gen would.
func (r *Result) checkGenerates(path string) error {
	dir, err := os.MkdirTemp("", "sketchgen-train")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }() // It has only copies.
	d := destinationOf(filepath.Join(dir, filepath.Base(path)), spec.Spec{})
	d.variance = d.spec + ".variance.npy"
	files, err := r.files(d)
	for _, f := range files {
		err = cmp.Or(err, os.WriteFile(f.Path, f.Bytes, 0o600))
	}
	var specs []spec.Spec
	if err == nil {
		specs, err = spec.Load(d.spec)
	}
	if err == nil {
		specs[0].Package = cmp.Or(specs[0].Package, "main")
		_, err = gen.Generate(specs[0])
	}
	if err != nil {
		return errors.New(strings.ReplaceAll(err.Error(), dir+string(filepath.Separator), ""))
	}
	return nil
}
