package spec

import "strings"

// Literal returns a spec with only the keys that the command line sets. Each value is checked by
// itself, and no default is filled in: that is left to whoever completes and resolves the spec.
func (f *Flags) Literal() (Spec, error) {
	var found problems
	doc := document{at: place{file: "flags"}, settings: map[string]setting{}}
	f.override(doc)
	f.reportRepeated(&found)
	s := doc.literal(keys, &found)
	return *s, found.err()
}

func (d document) literal(table []key, found *problems) *Spec {
	s := &Spec{origin: &origin{at: d.at, keys: map[string]place{}}}
	for _, k := range table {
		given, ok := d.settings[k.name]
		if !ok {
			continue
		}
		s.origin.keys[k.name] = given.at
		if k.isNested() {
			s.Modulation = document{at: given.keyAt, settings: given.nested}.literal(nestedKeys, found)
		} else if text := strings.TrimSpace(given.text); text == "" {
			found.add(given.at, "%s %v", k.name, errNoValue)
		} else if err := k.value.parse(s, text); err != nil {
			found.add(given.at, "%s %v", k.name, err)
		}
	}
	return s
}

// Sets reports whether a key has a value in a literal, or was given one by a flag or a file, even a zero.
func (s Spec) Sets(key string) bool {
	for _, k := range keys {
		if k.name == key {
			return k.value.format(&s) != "" || s.origin != nil && s.origin.keys[key] != place{}
		}
	}
	return false
}
