package train

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/fit"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/spec"
)

// heading starts a spec that may be replaced.
const heading = "# Written by sketchgen train."

// companions returns the files beside a spec that hold its model and its landmarks, unless its keys name them.
func companions(path string, keys spec.Spec) (weights, landmarks string) {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	if weights = stem + ".weights.npy"; keys.Weights != "" {
		weights = keys.Path("weights")
	}
	return weights, stem + ".landmarks.npy"
}

// CheckPath returns the error that [Result.Save] would for a model with some keys, so that a program can
// fail before its search. No file may replace one of the inputs, nor a spec that train did not write.
func CheckPath(path string, keys spec.Spec, inputs ...string) error {
	weights, landmarks := companions(path, keys)
	if filepath.Clean(weights) == filepath.Clean(path) {
		return fmt.Errorf("%s: it cannot be both the spec and its weights: give them two names", path)
	}
	outputs := []string{path, weights, landmarks}
	if keys.Variance != "" {
		if err := safefile.Check(keys.Path("variance"), slices.Concat(inputs, outputs)...); err != nil {
			return err
		}
	}
	for _, output := range outputs {
		if output == landmarks && keys.Landmarks != "" {
			continue
		}
		if err := safefile.Check(output, inputs...); err != nil {
			return err
		}
	}
	f, err := os.Open(path)
	if err != nil {
		return nil //nolint:nilerr // There is nothing to lose.
	}
	start, err := io.ReadAll(io.LimitReader(f, 4096))
	if err = errors.Join(err, f.Close()); err == nil && len(start) > 0 && !bytes.Contains(start, []byte(heading)) {
		return fmt.Errorf("%s: it exists, and train did not write it: remove it, or give -o another name", path)
	}
	return err
}

// Save writes the spec to a file such as churn.yaml, its model to churn.weights.npy and any landmarks
// to churn.landmarks.npy. All appear, or none. It refuses what [CheckPath] does.
func (r *Result) Save(path string, inputs ...string) error {
	keys := r.Spec
	if r.picked {
		keys.Landmarks = ""
	}
	if err := CheckPath(path, keys, inputs...); err != nil {
		return err
	}
	weights, landmarks := companions(path, keys)
	model, err := r.model.Bytes()
	files := []safefile.Content{{Path: weights, Bytes: model}}
	stored := r.Spec
	paths := map[string]*string{
		"weights": &stored.Weights, "variance": &stored.Variance, "spectrum": &stored.Spectrum,
		"landmarks": &stored.Landmarks, "scales": (*string)(&stored.Scales), "center": &stored.Center,
	}
	for _, key := range keys.Files() {
		*paths[key] = keys.Path(key)
	}
	if stored.Weights = weights; r.picked {
		stored.Landmarks = landmarks
		files = append(files, safefile.Content{Path: landmarks, Bytes: data.NPYMatrix(fit.LandmarksOf(r.Spec).Points)})
	}

	// In the file, a path is relative to that file.
	errs := []error{err}
	if r.variance != nil {
		model, err = r.variance.Bytes()
		files, errs = append(files, safefile.Content{Path: stored.Variance, Bytes: model}), append(errs, err)
	}
	for _, key := range stored.Files() {
		*paths[key], err = relative(filepath.Dir(path), *paths[key])
		errs = append(errs, err)
	}
	if err := errors.Join(errs...); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	text := fmt.Sprintf("%s After you change a number, run sketchgen fit again.\n%s", heading, stored.Brief())
	return safefile.WriteAll(append(files, safefile.Content{Path: path, Bytes: []byte(text)}))
}

func relative(folder, path string) (string, error) {
	from, fromErr := filepath.Abs(folder)
	to, toErr := filepath.Abs(path)
	path, err := filepath.Rel(from, to)
	return filepath.ToSlash(path), errors.Join(fromErr, toErr, err)
}
