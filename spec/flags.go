package spec

import (
	"flag"
	"maps"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// Flags holds the keys that a command line sets. They override a file's.
type Flags struct {
	settings map[string]setting
	repeated []string
}

// NewFlags defines a flag in set for every key. Values are checked by
// [Flags.Load], together with the files that they override.
func NewFlags(set *flag.FlagSet) *Flags {
	f := &Flags{settings: map[string]setting{}}
	all := slices.DeleteFunc(slices.Clone(keys), key.isNested)
	for _, k := range nestedKeys {
		k.name = "modulation." + k.name
		all = append(all, k)
	}
	for _, k := range all {
		record := func(text string) error {
			if _, ok := f.settings[k.name]; ok {
				f.repeated = append(f.repeated, k.name)
			}
			at := place{file: "-" + k.name}
			f.settings[k.name] = setting{keyAt: at, at: at, text: text}
			return nil
		}
		usage := k.doc
		if words, ok := k.value.schema()["enum"].([]string); ok {
			usage += ": " + sketch.AnyOf(words)
		}
		if k.standard != "" {
			usage += " (default " + k.standard + ")"
		}
		if _, ok := k.value.(boolean); ok {
			set.BoolFunc(k.name, usage, record)
		} else {
			set.Func(k.name, usage, record)
		}
	}
	return f
}

// Empty reports whether the command line set no key.
func (f *Flags) Empty() bool { return len(f.settings) == 0 }

// Load is like the function [Load], for any number of files and with the flags
// applied to each spec. With no file, the flags alone are the spec.
func (f *Flags) Load(paths ...string) ([]Spec, error) {
	var found problems
	var docs []document
	for _, path := range paths {
		docs = append(docs, read(path, &found)...)
	}
	if len(paths) == 0 {
		docs = []document{{at: place{file: "flags"}, settings: map[string]setting{}}}
	}
	f.reportRepeated(&found)
	return f.resolve(docs, &found)
}

func (f *Flags) reportRepeated(found *problems) {
	for _, name := range f.repeated {
		found.add(f.settings[name].at, "%s is repeated: give the flag once", name)
	}
}

func (f *Flags) resolve(docs []document, found *problems) ([]Spec, error) {
	specs := make([]Spec, 0, len(docs))
	for _, doc := range docs {
		if found.full() {
			break
		}
		f.override(doc)
		specs = append(specs, doc.resolve(found))
	}
	if err := found.err(); err != nil {
		return nil, err
	}
	return specs, nil
}

func (f *Flags) override(doc document) {
	for _, name := range slices.Sorted(maps.Keys(f.settings)) {
		given := f.settings[name]
		inside, ok := strings.CutPrefix(name, "modulation.")
		if !ok {
			doc.settings[name] = given
			continue
		}
		parent := doc.settings["modulation"]
		if parent.nested == nil {
			parent = setting{keyAt: given.at, at: given.at, nested: map[string]setting{}}
		}
		parent.nested[inside], doc.settings["modulation"] = given, parent
	}
}
