package spec

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
)

// maxExpanded bounds the text that the aliases of a file may stand for.
const maxExpanded = 2 * maxFile

// A nodeReader turns the YAML nodes of one file into documents.
type nodeReader struct {
	file     string
	found    *problems
	expanded int                 // the bytes of all nodes so far, counted each time that they are used
	merging  map[*yaml.Node]bool // the mappings whose merge keys are being followed
}

func newNodeReader(file string, found *problems) *nodeReader {
	return &nodeReader{file: file, found: found, merging: map[*yaml.Node]bool{}}
}

func (r *nodeReader) at(n *yaml.Node) place { return place{r.file, n.Line, n.Column} }

func (r *nodeReader) stopped() bool { return r.expanded > maxExpanded || r.found.full() }

// follow returns the node that an alias stands for, or any other node itself.
func (r *nodeReader) follow(n *yaml.Node) *yaml.Node {
	target := n
	if n.Kind == yaml.AliasNode {
		target = n.Alias
	}
	r.count(n, 1+len(target.Value))
	return target
}

// count adds to the size of what has been read, and reports the node that takes it over the limit.
func (r *nodeReader) count(n *yaml.Node, size int) {
	if r.expanded <= maxExpanded && r.expanded+size > maxExpanded {
		r.found.add(r.at(n), "the aliases expand to more than %d MiB: use fewer, or split the file", maxExpanded>>20)
	}
	r.expanded += size
}

// documents returns those of a root, which is a spec or a list of specs.
func (r *nodeReader) documents(root *yaml.Node) (docs []document) {
	specs := []*yaml.Node{root}
	isMapping := func(n *yaml.Node) bool { return r.follow(n).Kind == yaml.MappingNode }
	if root.Kind == yaml.SequenceNode && !isOrderedMap(root) && slices.ContainsFunc(root.Content, isMapping) {
		specs = root.Content
	}
	for _, node := range specs {
		doc, ok := r.document(node, keys)
		switch {
		case r.stopped():
			return nil
		case ok:
			docs = append(docs, doc)
		case !hasPlainTag(node):
			r.found.add(r.at(node), "the spec %s", unknownTag)
		default:
			r.found.add(r.at(node), `a spec is a set of keys: write one "key: value" a line, and "---" between specs`)
		}
	}
	return docs
}

// An entry is a key and its value. at is where the key stands, which may be an alias.
type entry struct {
	name  string
	at    place
	value *yaml.Node
}

// entries returns those of a mapping, and then those that it merges in with "<<" and
// does not have yet. ok is false if the node is no mapping.
func (r *nodeReader) entries(node *yaml.Node) (all []entry, ok bool) {
	mapping := r.follow(node)
	pairs, ok := r.pairs(mapping)
	if r.merging[mapping] {
		r.found.add(r.at(node), "these keys merge themselves in: remove the alias")
		return nil, true
	}
	r.merging[mapping] = true
	defer delete(r.merging, mapping)

	var sources []*yaml.Node
	lines := map[string]int{} // of the keys so far
	for i := 0; i+1 < len(pairs) && !r.stopped(); i += 2 {
		key, value := r.follow(pairs[i]), pairs[i+1]
		switch line, repeated := lines[key.Value]; {
		case key.ShortTag() == "!!merge":
			sources = append(sources, r.mergeSources(value)...)
		case repeated:
			r.found.add(r.at(pairs[i]), "%s is repeated, first set on line %d: keep one, or put \"---\" between specs", showKey(key.Value), line)
		default:
			lines[key.Value], all = pairs[i].Line, append(all, entry{key.Value, r.at(pairs[i]), value})
		}
	}
	for i := 0; i < len(sources) && !r.stopped(); i++ {
		merged, ok := r.entries(sources[i])
		if !ok {
			r.found.add(r.at(sources[i]), "<< merges sets of keys: give it the alias of one, or a list of such aliases")
		}
		r.count(sources[i], len(merged)) // A long chain of merges copies them many times.
		for _, e := range merged {
			if _, has := lines[e.name]; !has {
				lines[e.name], all = e.at.line, append(all, e)
			}
		}
	}
	return all, ok
}

// pairs returns the keys and values of a mapping in turn.
func (r *nodeReader) pairs(node *yaml.Node) (pairs []*yaml.Node, ok bool) {
	if node.Kind == yaml.MappingNode {
		return node.Content, true
	}
	if !isOrderedMap(node) {
		return nil, false
	}
	r.count(node, len(node.Content))
	for _, item := range node.Content {
		if item.Kind != yaml.MappingNode {
			return nil, false
		}
		pairs = append(pairs, item.Content...)
	}
	return pairs, true
}

func (r *nodeReader) mergeSources(value *yaml.Node) []*yaml.Node {
	list := r.follow(value)
	if list.Kind == yaml.SequenceNode && !isOrderedMap(list) {
		r.count(value, len(list.Content))
		return list.Content
	}
	return []*yaml.Node{value}
}

func (r *nodeReader) document(node *yaml.Node, table []key) (document, bool) {
	entries, ok := r.entries(node)
	doc := document{at: r.at(node), settings: map[string]setting{}}
	names := keyNames(table)
	for i := 0; ok && i < len(entries) && !r.stopped(); i++ {
		e := entries[i]
		given, value := setting{keyAt: e.at, at: r.at(e.value)}, r.follow(e.value)
		switch {
		case e.name == "$schema": // It is for editors.
			continue
		case !slices.Contains(names, e.name):
			r.found.add(e.at, "unknown key %.40q: %s", e.name, suggest(e.name, names))
			continue
		case isUnset(e.name, value):
			continue
		case e.name == "modulation":
			inside, isMapping := r.document(e.value, nestedKeys)
			given.nested, given.broken = inside.settings, !isMapping
			if given.broken {
				r.found.add(given.at, "modulation takes nested keys: write it as {degree: 2, coef0: 1}")
			}
		case e.name == "prepare":
			before := len(*r.found)
			given.text = columns{}.format(&Spec{Prepare: r.columns(value)})
			given.broken = len(*r.found) > before
		default:
			var problem string
			given.text, problem = r.value(value, e.name == "input" || e.name == "coefficients" || e.name == "shares")
			given.broken = problem != ""
			if given.broken {
				r.found.add(given.at, "%s %s", e.name, problem)
			}
		}
		doc.settings[e.name] = given
	}
	return doc, ok
}

// value returns the text that the key's flag would take. YAML's own idea of its
// type is not consulted.
func (r *nodeReader) value(node *yaml.Node, list bool) (text, problem string) {
	switch {
	case node.Kind != yaml.SequenceNode || !hasPlainTag(node):
	case list:
		items := make([]string, len(node.Content))
		for i, item := range node.Content {
			items[i], problem = scalar(r.follow(item))
			if problem != "" || strings.Contains(items[i], ",") || r.stopped() {
				return "", "takes a list of plain numbers: write it as [512, 128]"
			}
		}
		return "[" + strings.Join(items, ", ") + "]", ""
	case len(node.Content) == 1: // R writes every value as a list.
		return scalar(r.follow(node.Content[0]))
	}
	return scalar(node)
}

const unknownTag = "has a YAML tag that is not for plain data: write a plain value; in Python, convert it with int, float, list or dict"

func scalar(node *yaml.Node) (text, problem string) {
	switch {
	case !hasPlainTag(node):
		return "", unknownTag
	case node.Kind != yaml.ScalarNode:
		return "", "takes a single value: remove the list or the nested keys"
	case isNull(node):
		return "", ""
	}
	return strings.TrimSpace(node.Value), ""
}

// hasPlainTag reports whether a node has no tag, or one that leaves its text meaning what it says.
func hasPlainTag(node *yaml.Node) bool {
	plain := []string{
		"!", "!!str", "!!int", "!!float", "!!bool", "!!null", "!!seq", "!!map",
		"!!python/tuple", "!!python/list", "!!python/str", "!!python/unicode", "!!python/long",
	}
	return node.Style&yaml.TaggedStyle == 0 || slices.Contains(plain, node.ShortTag())
}

// isOrderedMap reports whether a node is a mapping that is written as a list of single keys.
func isOrderedMap(node *yaml.Node) bool {
	return node.Kind == yaml.SequenceNode && node.ShortTag() == "!!omap"
}

func isNull(node *yaml.Node) bool {
	return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null"
}

// isUnset reports whether a value is how a program writes None or nil, which leaves the key at
// its default. A key with nothing after it is more likely a slip, and is refused later.
func isUnset(name string, value *yaml.Node) bool {
	if slices.Contains([]string{"coefficients", "shares", "prepare", "curve"}, name) && value.Kind == yaml.SequenceNode && len(value.Content) == 0 { // Go's nil slice
		return true
	}
	return isNull(value) && (value.Value != "" || value.Style&yaml.TaggedStyle != 0)
}

// showKey quotes a key only if it is unknown.
func showKey(name string) string {
	if slices.Contains(keyNames(keys), name) || slices.Contains(keyNames(nestedKeys), name) {
		return name
	}
	return show(name)
}
