package retune

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/sketchgen/sketchgen/spec"
)

// Merge returns the text of the file with the chosen spec in it, under a heading.
// flagged reports whether the command line set a key, which then overrides the file's.
func (f *File) Merge(chosen spec.Spec, heading string, flagged func(key string) bool) (string, error) {
	return f.MergeLike(chosen, chosen, heading, flagged)
}

// MergeLike is Merge for a spec that names a file which does not exist yet. trial names a copy of it.
func (f *File) MergeLike(chosen, trial spec.Spec, heading string, flagged func(key string) bool) (string, error) {
	return f.merged(chosen, heading, flagged), f.check(f.merged(trial, heading, flagged), trial)
}

// Names reports whether a key has a value that tune gave it.
func (f *File) Names(key, value string) bool {
	return f.asTuned && slices.ContainsFunc(f.entries, func(e entry) bool { return e.key.Value == key && e.value.Value == value })
}

func (f *File) merged(chosen spec.Spec, heading string, flagged func(key string) bool) string {
	names, texts := keysOf(chosen)
	lines := slices.Clone(f.lines)
	for i, line := range lines {
		if strings.HasPrefix(line, Heading) {
			lines[i] = ""
		} else if !strings.HasSuffix(line, "\n") {
			lines[i] += "\n"
		}
	}
	for _, e := range f.entries {
		name := e.key.Value
		if !f.isUsers(e) || flagged(name) {
			replace(lines, e, texts[name])
		}
		delete(texts, name)
	}
	for _, name := range names {
		lines = append(lines, texts[name])
	}
	text := strings.ReplaceAll(heading+"\n"+strings.Join(lines, ""), "\r\n", "\n")
	if len(f.lines) > 0 && strings.HasSuffix(f.lines[0], "\r\n") {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	return text
}

// check requires that a merged text has the features of the chosen spec.
func (f *File) check(text string, chosen spec.Spec) error {
	if f.entries == nil {
		return nil
	}
	merged, err := spec.Parse(f.path, []byte(text))
	if err != nil || len(merged) != 1 || merged[0].Fingerprint() != chosen.Fingerprint() {
		return fmt.Errorf("%s: tune cannot fit its choice into this file, which is unchanged: give -o another name, or edit it to\n\n%s", f.path, chosen)
	}
	return nil
}

// keysOf returns the keys of a spec in order, and the lines of each.
func keysOf(s spec.Spec) (names []string, texts map[string]string) {
	texts = map[string]string{}
	for line := range strings.Lines(s.String()) {
		if !strings.HasPrefix(line, " ") {
			name, _, _ := strings.Cut(line, ":")
			names = append(names, name)
		}
		texts[names[len(names)-1]] += line
	}
	return names, texts
}

// replace puts a text, which may be empty, in place of an entry's lines. Their comments stay.
func replace(lines []string, e entry, text string) {
	var comments []string
	last := e.key.Line
	var visit func(n *yaml.Node)
	visit = func(n *yaml.Node) {
		last = max(last, n.Line)
		if n.LineComment != "" {
			comments = append(comments, n.LineComment)
		}
		for _, child := range n.Content {
			visit(child)
		}
	}
	visit(e.key)
	visit(e.value)

	for i := e.key.Line - 1; i < min(last, len(lines)); i++ {
		if !strings.HasPrefix(strings.TrimSpace(lines[i]), "#") {
			lines[i] = ""
		}
	}
	if comments != nil {
		first, rest, _ := strings.Cut(text, "\n")
		text = strings.TrimSpace(first+" "+strings.Join(comments, " ")) + "\n" + rest
	}
	lines[e.key.Line-1] = text
}
