package spec

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"

	"go.yaml.in/yaml/v4"
)

// Load reads the specs in a YAML or JSON file, one for each document or item of a list.
// The error lists every problem as "file:line:column: cause: way out".
func Load(path string) ([]Spec, error) {
	return new(Flags).Load(path)
}

// Parse is like [Load] for a file that is already in memory.
func Parse(name string, data []byte) ([]Spec, error) {
	var found problems
	return new(Flags).resolve(parse(name, data, &found), &found)
}

func read(path string, found *problems) []document {
	data, err := readAtMost(path, maxFile+1)
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	if err != nil {
		found.add(place{file: path}, "%v: give the path of a spec file", err)
		return nil
	}
	return parse(path, data, found)
}

func readAtMost(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(f, limit))
	return data, errors.Join(err, f.Close())
}

func parse(name string, data []byte, found *problems) []document {
	start := place{name, 1, 1}
	if len(data) > maxFile {
		found.add(start, "the file is above the limit of 2 MiB (%d bytes): check that it is a spec, or split it", maxFile)
		return nil
	}
	text, before := toUTF8(data), len(*found)
	roots, isJSON := readJSON(name, text, found)
	if !isJSON {
		roots = readYAML(name, text, found)
	}
	roots = slices.DeleteFunc(roots, func(root *yaml.Node) bool {
		return isNull(root) || root.Kind == yaml.SequenceNode && len(root.Content) == 0
	})
	if len(roots) == 0 && len(*found) == before {
		found.add(start, "the file holds no spec: set at least name, input and output")
	}
	var docs []document
	reader := newNodeReader(name, found)
	for i := 0; i < len(roots) && !reader.stopped(); i++ {
		docs = append(docs, reader.documents(roots[i])...)
	}
	return docs
}
