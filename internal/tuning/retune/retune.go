// Package retune writes the spec that tune has chosen over an existing file, and
// keeps the file's comments and the keys that are the user's.
package retune

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"

	"github.com/sketchgen/sketchgen/spec"
)

// Heading starts the comment that tune puts above a spec.
const Heading = "# Chosen by sketchgen tune."

var (
	// featureless keys change no feature, so tune has no say in them.
	featureless = []string{"version", "name", "package", "precision", "weights", "variance", "$schema"}
	// sizes are what tune is for.
	sizes = []string{"output", "draws", "terms", "shares"}
	// methodKeys are tune's too, unless the file has one of the [Refinements].
	methodKeys = []string{"method", "field", "base"}
	// Refinements are the keys that only some methods have. Giving one limits the search to its method.
	Refinements = []string{"law", "sampling", "blocks", "complex_blocks", "hash", "domain", "craft", "features", "scales", "cap", "tail", "landmarks", "spectrum"}
)

// File is a spec file that is about to be tuned. The zero value is an empty one.
type File struct {
	path        string
	lines       []string // with their endings
	entries     []entry
	asTuned     bool   // its features are still those that tune chose
	heading     string // that it wrote then
	fingerprint string // or "" if it is no valid spec
	forCodes    bool
}

// An entry is a key of the file, and its value.
type entry struct {
	key, value *yaml.Node
}

// Open reads a file, which need not exist. It refuses one that could not be edited safely.
func Open(path string) (*File, error) {
	f := &File{path: path}
	content, err := readSpec(path)
	if errors.Is(err, fs.ErrNotExist) {
		return f, nil
	}
	if err == nil {
		f.entries, err = entriesOf(content)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: it exists, and tune cannot edit it, as %w: remove it, or give -o another name", path, err)
	}
	f.lines = slices.Collect(strings.Lines(strings.TrimPrefix(string(content), "\ufeff")))
	if specs, err := spec.Parse(path, content); err == nil {
		f.fingerprint = specs[0].Fingerprint()
		i := slices.IndexFunc(f.lines, func(line string) bool {
			return strings.HasPrefix(line, Heading) && strings.Contains(line, f.fingerprint)
		})
		if i >= 0 {
			f.asTuned, f.heading = true, f.lines[i]
		}
	}
	return f, nil
}

func readSpec(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > 1<<20 {
		return nil, errors.New("it is too large for a spec")
	}
	content, err := os.ReadFile(path)
	if err == nil && (!utf8.Valid(content) || bytes.IndexByte(content, 0) >= 0) {
		err = errors.New("it is not UTF-8")
	}
	return content, err
}

func entriesOf(content []byte) (entries []entry, err error) {
	decoder := yaml.NewDecoder(bytes.NewReader(content))
	var document, second yaml.Node
	err = decoder.Decode(&document)
	switch {
	case errors.Is(err, io.EOF) || err == nil && len(document.Content) == 0:
		return nil, nil
	case err != nil || document.Content[0].Kind != yaml.MappingNode:
		return nil, errors.New("it is not a spec")
	case !errors.Is(decoder.Decode(&second), io.EOF):
		return nil, errors.New("it holds several specs")
	}
	keys := document.Content[0]
	for pair := range slices.Chunk(keys.Content, 2) {
		if keys.Style&yaml.FlowStyle != 0 || pair[0].Column != 1 {
			return nil, errors.New("its keys do not each start a line")
		}
		entries = append(entries, entry{pair[0], pair[1]})
	}
	return entries, nil
}

// isUsers reports whether the value of an entry is the user's, and not tune's to choose.
func (f *File) isUsers(e entry) bool {
	switch name := e.key.Value; {
	case slices.Contains(featureless, name), name == "prepare": // That says how to read the data.
		return true
	case f.forCodes && (!f.asTuned || f.HasCodes()):
		return f.isUsersOfCodes(e)
	case f.asTuned || slices.Contains(sizes, name):
		return false
	case name == "input": // The data gives the length, but not how it divides into vectors.
		return e.value.Kind == yaml.SequenceNode
	case slices.Contains(methodKeys, name):
		return slices.ContainsFunc(f.entries, func(other entry) bool {
			return slices.Contains(Refinements, other.key.Value) || other.key.Value == "modulation" || other.key.Value == "compat"
		})
	}
	return true
}

// A Setting is a key as its flag would give it.
type Setting struct{ Flag, Text string }

// Settings returns the user's keys, which the search must respect.
func (f *File) Settings() (settings []Setting) {
	for _, e := range f.entries {
		if name := e.key.Value; f.isUsers(e) && name != "weights" && name != "variance" && name != "$schema" {
			settings = append(settings, f.flatten(name, e.value)...)
		}
	}
	return settings
}

func (f *File) flatten(flag string, value *yaml.Node) (settings []Setting) {
	if value.Kind == yaml.AliasNode {
		value = value.Alias
	}
	text := value.Value
	switch {
	case value.Kind == yaml.MappingNode && !strings.Contains(flag, "."):
		for pair := range slices.Chunk(value.Content, 2) {
			settings = append(settings, f.flatten(flag+"."+pair[0].Value, pair[1])...)
		}
		return settings
	case flag == "prepare":
		list, _ := yaml.Marshal(value) // A list that comes out wrong is refused as a flag.
		text = string(list)
	case value.Kind == yaml.SequenceNode:
		var items []string
		for _, item := range value.Content {
			items = append(items, item.Value)
		}
		text = "[" + strings.Join(items, ", ") + "]"
	case (flag == "center" || flag == "landmarks" || flag == "spectrum" || flag == "scales" && filepath.Ext(text) != "") && !filepath.IsAbs(text):
		text = filepath.Join(filepath.Dir(f.path), text)
	}
	return []Setting{{flag, text}}
}
