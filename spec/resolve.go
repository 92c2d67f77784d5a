package spec

import (
	"maps"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A setting is the text that a file or a flag gives for one key.
type setting struct {
	keyAt, at place
	text      string
	nested    map[string]setting // of a modulation
	broken    bool               // already reported
}

// A document is one spec as it was written.
type document struct {
	at                  place
	settings            map[string]setting
	landmarks, spectrum *fileRows // that the spec has already
	tables              *prepare.Tables
}

// documentOf writes down the fields of s that are not zero.
func documentOf(s *Spec, table []key) document {
	doc := document{at: s.origin.place(""), settings: map[string]setting{}, landmarks: s.landmarks, spectrum: s.spectrum}
	if s.Tables != "" {
		doc.tables = prepare.TablesOf(s.Prepare)
	}
	for _, k := range table {
		derived := k.name == "output" && (s.multipliesFeatures() || s.definition().Output != nil)
		if text := k.value.format(s); text != "" && !derived {
			at := s.origin.place(k.name)
			given := setting{keyAt: at, at: at, text: text}
			if k.isNested() {
				given.nested = documentOf(s.Modulation, nestedKeys).settings
			}
			doc.settings[k.name] = given
		}
	}
	return doc
}

// withIndexDefaults adds the codes that an index starts from. They count as given, so
// that the fingerprint is that of the same codes without an index.
func (d document) withIndexDefaults() document {
	index, ok := d.settings["index"]
	if !ok {
		return d
	}
	implied := map[string]setting{"method": {keyAt: index.keyAt, at: index.at, text: string(sketch.ForCodes)}}
	method, named := d.settings["method"]
	if _, onAxes := d.settings["axes"]; !onAxes && (!named || method.text == implied["method"].text) {
		implied["bits"] = setting{keyAt: index.keyAt, at: index.at, text: "1"}
	}
	maps.Copy(implied, d.settings)
	d.settings = implied
	return d
}

func (d document) resolve(found *problems) Spec {
	d = d.withIndexDefaults()
	s := Spec{landmarks: d.landmarks, spectrum: d.spectrum, tables: d.tables}
	failed := map[string]bool{}
	if _, ok := d.settings["modulation"]; ok { // Keys before it need to know.
		s.Modulation = &Spec{}
	}
	// So do those before the method. If it is wrong, that is reported in its turn.
	_ = keyNamed("method").value.parse(&s, strings.TrimSpace(d.settings["method"].text))
	// The columns decide the input. If they are wrong, any input will do.
	if given, ok := d.settings["prepare"]; ok && (columns{}).parse(&s, given.text) != nil {
		s.Prepare = []Column{{}}
	}
	// So do the tables, whose faults are reported in their turn too.
	if given, ok := d.settings["tables"]; ok {
		s.origin = &origin{at: d.at, keys: map[string]place{"tables": given.at}}
		if (additive{}).parse(&s, strings.TrimSpace(given.text)) != nil {
			s.tables, failed["input"] = nil, true
		}
	}
	d.resolveInto(&s, keys, failed, found)
	return s
}

// resolveInto parses the settings, fills in the defaults and applies the rules.
// A key that failed takes no part in later checks, so that one mistake gives
// one message.
func (d document) resolveInto(s *Spec, table []key, failed map[string]bool, found *problems) {
	s.origin = &origin{at: d.at, keys: map[string]place{}}
	// The default field depends on a later key. If that is wrong, it is reported in its turn.
	_ = keyNamed("domain").value.parse(s, strings.TrimSpace(d.settings["domain"].text))
	for _, k := range table {
		given, ok := d.settings[k.name]
		if ok {
			s.origin.keys[k.name] = given.at
		}
		// Whether a key is used, and its default, are only guesses if they follow a key that failed.
		earlier := append([]string{"kernel", "method"}, k.after...)
		unsure := slices.ContainsFunc(earlier, func(key string) bool { return failed[key] })
		guessed := k.choose != nil && (unsure || failed["compat"]) || k.name == "input" && (d.settings["prepare"].broken || failed["input"] && !s.nested)
		failed[k.name] = true
		switch {
		case given.broken:
		case !ok && k.follows != nil && k.follows(s):
			failed[k.name] = false
		case !ok && k.example != "" && k.usedBy(s) && k.fallback(s) == "":
			if !unsure {
				found.add(d.at, "%s is missing: add it, as in %q%s", k.name, k.name+": "+k.example, when(k.otherwise != "", ", or "+k.otherwise))
			}
		case !ok:
			failed[k.name] = guessed
			if k.usedBy(s) && k.fallback(s) != "" {
				failed[k.name] = k.value.parse(s, k.fallback(s)) != nil || guessed
			}
		case !unsure && !k.usedBy(s):
			found.add(given.keyAt, "%s is not used by %s", k.name, k.unused(s))
		case k.isNested():
			s.resolveModulation(given, failed, found)
			failed[k.name] = failed["output"]
		default:
			err := errNoValue
			if text := strings.TrimSpace(given.text); text != "" {
				err = k.value.parse(s, text)
			}
			failed[k.name] = err != nil || !k.usedBy(s) // No rule expects a key that the method does not use.
			if err != nil {
				found.add(given.at, "%s %v", k.name, err)
			}
		}
		if k.name == "method" { // Later keys are judged by the method, so it is judged first.
			applyRules(methodRules, *s, failed, found)
		}
	}
	applyRules(rulesFor(s.definition()), *s, failed, found)
}
