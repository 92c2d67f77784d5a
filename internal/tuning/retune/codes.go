package retune

import (
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v4"

	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// OwnCenter is in the heading of a spec whose center tune has written.
const OwnCenter = "The center is their mean."

// ForCodes says that tune is to choose the file's codes, and not its features.
func (f *File) ForCodes() { f.forCodes = true }

// HasCodes reports whether the file has the key bits.
func (f *File) HasCodes() bool { return f.value("bits") != "" }

// TunedCenter returns the value of the key center, if tune wrote that file and
// neither it nor the spec's features have changed since. Otherwise it returns "".
func (f *File) TunedCenter() string {
	if !f.ownCenter {
		return ""
	}
	return f.value("center")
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
	case "bits", "method", "field", "base":
		return false
	case "center":
		return !f.ownCenter
	case "input":
		return e.value.Kind == yaml.SequenceNode
	case "output": // One that equals the input follows it.
		return f.value("method") == string(sketch.ForCodes) && e.value.Value != f.value("input")
	}
	return true
}

// MergeCodes is [File.Merge] for a spec whose center may not be in its place yet.
// The text gives it the name that it will have.
func (f *File) MergeCodes(chosen spec.Spec, center, heading string, flagged func(key string) bool) (string, error) {
	if chosen.Center != "" {
		var err error
		chosen.Center, err = filepath.Abs(chosen.Path("center"))
		if err != nil {
			return "", err
		}
	}
	trial := chosen
	chosen.Center = center
	return f.MergeLike(chosen, trial, heading, flagged)
}
