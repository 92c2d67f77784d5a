package spec

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Load reads the specs in a YAML or JSON file, one for each document.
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
		found.add(start, "the file is above the limit of 1 MiB (%d bytes): check that it is a spec, or split it", maxFile)
		return nil
	}
	text := toUTF8(data)
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var docs []document
	for empty := true; !found.full(); {
		var root yaml.Node
		err := decoder.Decode(&root)
		if errors.Is(err, io.EOF) {
			if empty {
				found.add(start, "the file holds no spec: set at least name, input and output")
			}
			break
		}
		if err != nil {
			reportSyntax(start, text, err, found)
			break
		}
		for _, node := range root.Content {
			if isNull(node) {
				continue
			}
			empty = false
			if doc, ok := readDocument(name, node, keys, found); ok {
				docs = append(docs, doc)
			}
		}
	}
	return docs
}

// toUTF8 undoes what editors do to a file. A byte that is not text becomes
// U+FFFD, which is harmless in a comment and an error in a key or a value.
func toUTF8(data []byte) []byte {
	guess := unicode.UTF8
	switch { // A spec starts with ASCII, so a zero byte gives away UTF-16 without a mark.
	case len(data) < 2:
	case data[0] == 0:
		guess = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case data[1] == 0:
		guess = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(guess.NewDecoder()), data)
	if err != nil {
		return data // The YAML reader will say where it is broken.
	}
	// Web pages put no-break spaces in what is copied from them.
	text = bytes.ReplaceAll(bytes.ToValidUTF8(text, []byte("\ufffd")), []byte("\u00a0"), []byte(" "))
	// Joined files have marks in the middle, and DOS ends a file with Ctrl-Z.
	return bytes.TrimRight(bytes.ReplaceAll(text, []byte("\ufeff"), nil), "\x1a")
}

func reportSyntax(at place, text []byte, err error, found *problems) {
	cause := err.Error()
	if bad := new(yaml.LoadError); errors.As(err, &bad) {
		cause = bad.Message
		if bad.Mark.Line > 0 {
			at.line, at.column = bad.Mark.Line, max(1, bad.Mark.Column)
		} else { // The character reader knows only the offset.
			before := text[:min(bad.Mark.Index, len(text))]
			at.line += bytes.Count(before, []byte("\n"))
			at.column = len(before) - bytes.LastIndexByte(before, '\n')
		}
	}
	found.add(at, `invalid YAML: %.200s: write one "key: value" a line, with no tabs or aliases`, cause)
}

func readDocument(file string, node *yaml.Node, table []key, found *problems) (document, bool) {
	at := func(n *yaml.Node) place { return place{file, n.Line, n.Column} }
	if node.Kind != yaml.MappingNode {
		found.add(at(node), `a spec is a set of keys: write one "key: value" a line, and "---" between specs`)
		return document{}, false
	}
	doc := document{at: at(node), settings: map[string]setting{}}
	names := keyNames(table)
	for i := 0; i+1 < len(node.Content) && !found.full(); i += 2 {
		k, v := node.Content[i], node.Content[i+1]
		if first, ok := doc.settings[k.Value]; ok {
			found.add(at(k), "%s is repeated, first set on line %d: keep one, or put \"---\" between specs", k.Value, first.keyAt.line)
			continue
		}
		switch {
		case k.Kind == yaml.AliasNode || k.Value == "<<":
			found.add(at(k), "YAML aliases are not allowed: write the keys out")
		case !slices.Contains(names, k.Value):
			found.add(at(k), "unknown key %.40q: %s", k.Value, suggest(k.Value, names))
		case k.Value == "modulation":
			given := setting{keyAt: at(k), at: at(v), broken: v.Kind != yaml.MappingNode}
			if given.broken {
				found.add(at(v), "modulation takes nested keys: write it as {degree: 2, coef0: 1}")
			} else {
				inside, _ := readDocument(file, v, nestedKeys, found)
				given.nested = inside.settings
			}
			doc.settings[k.Value] = given
		default:
			text, problem := readValue(v, k.Value == "input" || k.Value == "coefficients")
			if problem != "" {
				found.add(at(v), "%s %s", k.Value, problem)
			}
			doc.settings[k.Value] = setting{keyAt: at(k), at: at(v), text: text, broken: problem != ""}
		}
	}
	return doc, true
}

// readValue returns a value as the text that its flag would take. YAML's own
// idea of its type is not consulted.
func readValue(node *yaml.Node, list bool) (text, problem string) {
	switch {
	case node.Kind == yaml.AliasNode:
		return "", "is a YAML alias, which is not allowed: write the value out"
	case node.Style&yaml.TaggedStyle != 0 && !slices.Contains([]string{"!!str", "!!int", "!!float", "!!bool"}, node.ShortTag()):
		return "", "has a YAML tag, which is not allowed: write a plain value"
	case node.Kind == yaml.SequenceNode && list:
		items := make([]string, len(node.Content))
		for i, item := range node.Content {
			if items[i], problem = readValue(item, false); problem != "" || strings.Contains(items[i], ",") {
				return "", "takes a list of plain numbers: write it as [512, 128]"
			}
		}
		return "[" + strings.Join(items, ", ") + "]", ""
	case node.Kind != yaml.ScalarNode:
		return "", "takes a single value: remove the list or the nested keys"
	case isNull(node):
		return "", ""
	}
	return strings.TrimSpace(node.Value), ""
}

func isNull(node *yaml.Node) bool {
	return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null"
}
