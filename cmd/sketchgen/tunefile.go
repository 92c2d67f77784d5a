package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/retune"
	"github.com/sketchgen/sketchgen/spec"
)

// This file is about the spectrum or the landmarks that tune takes from the data, and writes beside the spec.

// missingFile returns the key of that file, if the method needs one and s names none. Otherwise it returns "".
func missingFile(s spec.Spec) string {
	switch method, _ := sketch.Lookup(sketch.Method(s.Method)); {
	case method.Takes("spectrum") && s.Spectrum == "":
		return "spectrum"
	case method.Takes("landmarks") && s.Landmarks == "":
		return "landmarks"
	}
	return ""
}

// loadForTuning returns the spec of the flags. Any rows stand in for a file that is missing.
func loadForTuning(keys *spec.Flags) (spec.Spec, error) {
	switch s, _ := keys.Literal(); missingFile(s) {
	case "spectrum":
		s.Spectrum = "spectrum.npy"
		return s.WithSpectrum([][]float64{{0, 1}}).Resolve()
	case "landmarks":
		s.Landmarks, s.Output = "landmarks.npy", 0
		return s.WithLandmarks([][]float64{make([]float64, s.InputDim())}).Resolve()
	}
	specs, err := keys.Load()
	if err != nil {
		return spec.Spec{}, err
	}
	return specs[0], nil
}

// beside returns where the file of a key goes: docs.center.npy for docs.yaml.
func beside(specPath, key string) string {
	return strings.TrimSuffix(specPath, filepath.Ext(specPath)) + "." + key + ".npy"
}

// A tunedFile is the spec that tune writes to a path, which may be "".
type tunedFile struct {
	*retune.File
	path, heading string
	given         map[string]bool
	inputs        []string
}

// write returns the text of the spec. If its rows are tune's own, it writes those too: both files, or neither.
func (f tunedFile) write(s spec.Spec, own bool) (string, error) {
	flagged := func(key string) bool { return f.given[key] }
	name, rows := model.Given(s.Tree())
	key := strings.ToLower(name)
	named := map[string]*string{"spectrum": &s.Spectrum, "landmarks": &s.Landmarks}[key]
	if !own || named == nil {
		text, err := f.Merge(s, f.heading, flagged)
		if err == nil && f.path != "" {
			err = safefile.Write(f.path, []byte(text))
		}
		return text, err
	}

	companion, content := beside(f.path, key), data.NPYMatrix(rows)
	if _, err := os.Stat(companion); err == nil && !f.Names(key, filepath.Base(companion)) {
		return "", fmt.Errorf("%s: it exists, and tune did not write it for this spec: remove it, or give -o another name", companion)
	}
	// The merged text is checked by reading it, which needs the rows in some file.
	dir, err := os.MkdirTemp("", "sketchgen-tune")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(dir) }() // It has only a copy.
	*named = filepath.Join(dir, key+".npy")
	trial := s
	err = errors.Join(safefile.Check(companion, f.inputs...), os.WriteFile(*named, content, 0o600))
	*named = filepath.Base(companion)
	text, mergeErr := f.MergeLike(s, trial, f.heading, flagged)
	if err = errors.Join(err, mergeErr); err != nil {
		return "", err
	}
	return text, safefile.WriteAll([]safefile.Content{{Path: companion, Bytes: content}, {Path: f.path, Bytes: []byte(text)}})
}
