package retune

import (
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// These sentences of a heading tell a later tune whose a key is.
const (
	OwnCenter = "The center is their mean."
	OwnOutput = "The output sets the size of a code."
	// FirstInputs says that the input is the user's, and not the length of the rows.
	FirstInputs = "It takes only the first inputs of each."
)

func (f *File) says(sentence string) bool { return strings.Contains(f.heading, sentence) }

// ForCodes says that tune is to choose the file's codes, and not its features.
func (f *File) ForCodes() { f.forCodes = true }

// HasCodes reports whether the file has the key bits or axes.
func (f *File) HasCodes() bool { return f.value("bits")+f.value("axes") != "" }

// Fingerprint returns that of the codes that the file had, or "".
func (f *File) Fingerprint() string {
	if !f.HasCodes() {
		return ""
	}
	return f.fingerprint
}

// Wrote reports whether the key center or axes names a file that tune wrote, and neither it nor the spec's features have changed since.
func (f *File) Wrote(key, name string) bool {
	return f.Names(key, name) && (key != "center" || f.says(OwnCenter))
}

func (f *File) value(key string) string {
	i := slices.IndexFunc(f.entries, func(e entry) bool { return e.key.Value == key })
	if i < 0 {
		return ""
	}
	return f.entries[i].value.Value
}

// isUsersOfCodes is isUsers for a file that has codes, or is to get them. An earlier
// tune has only passed on such keys as the metric, so they are still the user's.
func (f *File) isUsersOfCodes(e entry) bool {
	switch name := e.key.Value; name {
	case "bits", "axes", "method", "field", "base":
		return false
	case "center":
		return !f.says(OwnCenter)
	case "input":
		return e.value.Kind == yaml.SequenceNode || f.says(FirstInputs)
	case "output": // One that equals the input follows it.
		return f.value("method") == string(sketch.ForCodes) && e.value.Value != f.value("input") && !f.says(OwnOutput)
	}
	return true
}

// MergeCodes is [File.Merge] for a spec whose center and axes may not be in their places yet.
// The text gives them the names that they will have.
func (f *File) MergeCodes(chosen spec.Spec, center, axes, heading string, flagged func(key string) bool) (string, error) {
	trial := chosen
	if chosen.Center != "" {
		var err error
		trial.Center, err = filepath.Abs(chosen.Path("center"))
		if err != nil {
			return "", err
		}
	}
	chosen.Center, chosen.Axes = center, axes
	return f.MergeLike(chosen, trial, heading, flagged)
}
