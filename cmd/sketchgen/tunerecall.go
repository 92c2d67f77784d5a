package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/recall"
	"github.com/sketchgen/sketchgen/internal/tuning/retune"
	"github.com/sketchgen/sketchgen/spec"
)

// recallTuning is one run of tune -recall.
type recallTuning struct {
	goal   float64
	path   string // of the spec, or "" for standard output
	file   *retune.File
	given  map[string]bool // the keys of the command line
	inputs []string
	asJSON bool
}

func (t recallTuning) run(ctx context.Context, out *output, b *recall.Benchmark, s spec.Spec, source string) error {
	scope := b.Scope()
	if scope.Searched <= recall.Nearest {
		return fmt.Errorf("%s: any code finds the nearest %d of %d rows: give about as many rows as you will search", source, scope.Nearest, scope.Searched)
	}
	centers, content := []string{s.Center}, data.NPYVector(b.Mean())
	if s.Center == "" { // A center of the user's is kept.
		err := t.checkCenter(content)
		if err != nil {
			return err
		}
		mean, err := b.SaveMean()
		if err != nil {
			return err
		}
		defer mean.Remove()
		centers = []string{mean.Path, ""}
	}
	candidates, err := b.Compare(ctx, s, sketch.LevelBits, centers...)
	progress("")
	if err != nil {
		return err
	}
	warnings := b.Warnings
	chosen, advice, err := t.choose(candidates, s.Center == "", scope)
	if err != nil {
		return err
	}
	if advice != "" {
		warnings = append(warnings, advice)
	}
	best := candidates[chosen]
	best.Spec.Weights = s.Weights
	if !best.Centered || s.Center != "" {
		content = nil
	}
	text, err := t.write(best, scope, content)
	if err != nil {
		return err
	}
	warn(warnings)
	if t.asJSON {
		return out.json(struct {
			RecallReport
			Candidates []recall.Candidate `json:"candidates"`
			Warnings   []string           `json:"warnings"`
			Spec       string             `json:"spec"`
		}{RecallReport{best.Result, scope}, candidates, warnings, text})
	}
	printTuning(out, t.rows(candidates, chosen), text, t.path)
	return nil
}

// choose returns the best candidate that can be written. The mean needs a file, and so a spec that is one.
func (t recallTuning) choose(candidates []recall.Candidate, ofMean bool, scope recall.Scope) (chosen int, advice string, err error) {
	chosen = recall.Choose(candidates, t.goal)
	if chosen < 0 {
		best := recall.Best(candidates)
		return 0, "", fmt.Errorf("no code reaches a recall of %g in %d rows; the best has %d bits and %.4f, or %.4f in the first %d: "+
			"ask for less and rescore those, or give a larger -output", t.goal, scope.Searched, best.Bits, best.Recall, best.Rescored, recall.Rescored)
	}
	best := candidates[chosen]
	if t.path != "" || !ofMean || !best.Centered {
		return chosen, "", nil
	}
	advice = fmt.Sprintf("a center gives %d-bit codes a recall of %.3f, but it is a file beside the spec: give -o", best.Bits, best.Recall)
	chosen = slices.IndexFunc(candidates, func(c recall.Candidate) bool { return !c.Centered && c.Recall >= t.goal })
	switch {
	case chosen < 0:
		return 0, "", errors.New("no code without a center reaches the recall; " + advice)
	case candidates[chosen].Bits == best.Bits && candidates[chosen].Recall+2*best.Margin >= best.Recall:
		return chosen, "", nil
	}
	return chosen, advice + ".", nil
}

// centerPath returns where the mean goes: docs.center.npy for docs.yaml.
func (t recallTuning) centerPath() string {
	return strings.TrimSuffix(t.path, filepath.Ext(t.path)) + ".center.npy"
}

// checkCenter refuses to replace a file, unless tune wrote it for this spec or nothing in it would change.
func (t recallTuning) checkCenter(content []byte) error {
	if t.path == "" {
		return nil
	}
	path := t.centerPath()
	err := safefile.Check(path, t.inputs...)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || t.file.TunedCenter() == filepath.Base(path) {
		return nil
	}
	if err == nil && info.Size() == int64(len(content)) {
		old, err := os.ReadFile(path)
		if err == nil && bytes.Equal(old, content) {
			return nil
		}
	}
	return fmt.Errorf("%s: it exists, and the center would replace it: remove it, use it with -center, or give -o another name", path)
}

// write returns the text of the spec. If there is a path, it writes both that and the center, unless that is nil.
func (t recallTuning) write(best recall.Candidate, scope recall.Scope, center []byte) (string, error) {
	heading := fmt.Sprintf("%s The recall of the nearest %d in %d rows was %.3f.", retune.Heading, scope.Nearest, scope.Searched, best.Recall)
	name := t.fromSpec(best.Spec.Center)
	if center != nil {
		heading, name = heading+" "+retune.OwnCenter, filepath.Base(t.centerPath())
	}
	heading += fmt.Sprintf(" Its fingerprint was %s.", best.Spec.Fingerprint())
	text, err := t.file.MergeCodes(best.Spec, name, heading, func(key string) bool { return t.given[key] })
	switch {
	case err != nil || t.path == "":
		return text, err
	case center == nil:
		return text, safefile.Write(t.path, []byte(text), t.inputs...)
	}
	err = safefile.WriteAll([]safefile.Content{{Path: t.centerPath(), Bytes: center}, {Path: t.path, Bytes: []byte(text)}}, t.inputs...)
	if err == nil {
		notef("the center is in %s: keep it with the spec", t.centerPath())
	}
	return text, err
}

// fromSpec returns a path of the command line as the spec must name it.
func (t recallTuning) fromSpec(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	dir, dirErr := filepath.Abs(filepath.Dir(t.path))
	file, fileErr := filepath.Abs(path)
	relative, err := filepath.Rel(dir, file)
	if errors.Join(dirErr, fileErr, err) != nil {
		return file
	}
	return filepath.ToSlash(relative)
}

func (t recallTuning) rows(candidates []recall.Candidate, chosen int) []string {
	rows := []string{"bits\tcenter\tbytes\trecall\trescored\t"}
	for i, c := range candidates {
		note := map[bool]string{true: "chosen"}[i == chosen]
		if c.Recall < t.goal {
			note = "misses the goal"
		}
		center := map[bool]string{true: "yes", false: "no"}[c.Centered]
		rows = append(rows, fmt.Sprintf("%d\t%s\t%d\t%.3f\t%.3f\t%s", c.Bits, center, c.Bytes, c.Recall, c.Rescored, note))
	}
	return rows
}
