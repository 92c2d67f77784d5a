package train

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
)

// This file tells the files that a training may replace from those that somebody would miss.

// checkOwners refuses to replace a file unless it is part of this spec's last model, or train wrote it and no other spec uses it.
func (d destination) checkOwners() error {
	if hasContent(d.spec) && !isTrained(d.spec) {
		return fmt.Errorf("%s: it exists, and train did not write it: remove it, or give -o another name", d.spec)
	}
	weights := aboutOf(d.weights)
	isWeights := weights.Version > 0 && weights.Process == nil && !weights.Imported
	for _, f := range []struct {
		path, flag string
		ours       bool
	}{
		// fit writes over the weights of a trained spec.
		{d.weights, d.weightsFlag(), isWeights && (weights.Train != nil || uses(d.spec, d.weights))},
		{d.landmarks, "-o", d.lastLandmarks() != ""},
		{d.tables, "-o", aboutOf(d.tables).Tables != nil},
		{d.variance, "-variance", aboutOf(d.variance).Process != nil},
	} {
		if !hasContent(f.path) {
			continue
		}
		if !f.ours {
			return fmt.Errorf("%s: the model needs this name, but the file exists, and nothing shows that train wrote it: move it, or give %s another name", f.path, f.flag)
		}
		if other := d.otherUser(f.path); other != "" {
			return fmt.Errorf("%s: the model needs this name, but the file is part of %s: remove it, or give %s another name", f.path, other, f.flag)
		}
	}
	return nil
}

func (d destination) weightsFlag() string {
	if d.ownName {
		return "-o"
	}
	return "-weights"
}

// lastLandmarks returns the digest of the file of landmarks beside the spec if train wrote it, and otherwise "".
// Weights from fit, or from an earlier release, do not say, so then the spec must name the file.
func (d destination) lastLandmarks() string {
	content, err := os.ReadFile(d.usualLandmarks)
	if err != nil {
		return ""
	}
	last, sum := aboutOf(d.weights).Train, digest(content)
	if last == nil && uses(d.spec, d.usualLandmarks) || last != nil && last.Landmarks == sum {
		return sum
	}
	return ""
}

// otherUser returns a spec that names a file, unless this one names it too; or else "". It looks beside both, and where the file says.
func (d destination) otherUser(file string) string {
	if uses(d.spec, file) {
		return ""
	}
	var others []string
	if origin := aboutOf(file).Train; origin != nil {
		others = append(others, filepath.Join(filepath.Dir(file), origin.Spec))
	}
	for _, folder := range slices.Compact([]string{filepath.Dir(d.spec), filepath.Dir(file)}) {
		entries, _ := os.ReadDir(folder) // What cannot be listed cannot be looked at.
		for _, entry := range entries {
			others = append(others, filepath.Join(folder, entry.Name()))
		}
	}
	for _, other := range others {
		if hasContent(other) && (hasSpecExtension(other) || isTrained(other)) && uses(other, file) {
			return other
		}
	}
	return ""
}

// origin returns what a file of the model says of where it belongs.
func (d destination) origin(file string) *modelfile.Train {
	path, err := relative(filepath.Dir(file), d.spec)
	if err != nil || !strings.Contains(path, "/") {
		path = ""
	}
	return &modelfile.Train{Spec: path}
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

func hasContent(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}

// aboutOf returns what sketchgen wrote in a .npy file, which is nothing for any other file.
func aboutOf(path string) modelfile.About {
	if !hasContent(path) {
		return modelfile.About{}
	}
	about, err := modelfile.ReadAbout(path)
	if err != nil {
		return modelfile.About{}
	}
	return about
}

func isTrained(path string) bool { return bytes.Contains(start(path, 4096), []byte(heading)) }

// start returns the first bytes of a file, or none if it cannot be read.
func start(path string, limit int64) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	content, err := io.ReadAll(io.LimitReader(f, limit))
	if errors.Join(err, f.Close()) != nil {
		return nil
	}
	return content
}

// uses reports whether a spec names a file. The spec need not be valid: its model may be stale, or partly gone.
func uses(spec, file string) bool {
	wanted, err := os.Stat(file)
	if err != nil {
		return false
	}
	var names func(n *yaml.Node) bool
	names = func(n *yaml.Node) bool {
		for i, value := range n.Content {
			if key := n.Content[max(0, i-1)].Value; n.Kind == yaml.MappingNode && i%2 == 1 && slices.Contains([]string{"weights", "landmarks", "variance", "tables"}, key) {
				path := value.Value
				if !filepath.IsAbs(path) {
					path = filepath.Join(filepath.Dir(spec), path)
				}
				if named, err := os.Stat(path); err == nil && os.SameFile(named, wanted) {
					return true
				}
			}
			if names(value) {
				return true
			}
		}
		return false
	}
	decoder := yaml.NewDecoder(bytes.NewReader(start(spec, 4<<20)))
	for {
		var document yaml.Node
		if decoder.Decode(&document) != nil {
			return false
		}
		if names(&document) {
			return true
		}
	}
}
