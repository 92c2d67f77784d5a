package spec

import "strings"

// A setting is the text that a file or a flag gives for one key.
type setting struct {
	keyAt, at place
	text      string
	broken    bool // already reported
}

// A document is one spec as it was written.
type document struct {
	at       place
	settings map[string]setting
}

// resolve parses the settings, fills in the defaults and applies the rules.
// A key that failed takes no part in later checks, so that one mistake gives
// one message.
func (d document) resolve(found *problems) Spec {
	s := Spec{origin: &origin{at: d.at, keys: map[string]place{}}}
	failed := map[string]bool{}
	for _, k := range keys {
		given, ok := d.settings[k.name]
		if ok {
			s.origin.keys[k.name] = given.at
		}
		// Whether a key is used, and its default, are only guesses if they follow a key that failed.
		unsure := failed["kernel"] || failed["method"] || k.complex && failed["field"]
		guessed := k.choose != nil && (unsure || failed["compat"])
		failed[k.name] = true
		switch {
		case given.broken:
		case !ok && k.example != "":
			found.add(d.at, "%s is missing: add it, as in %q", k.name, k.name+": "+k.example)
		case !ok:
			failed[k.name] = guessed
			if text := k.fallback(&s); text != "" && k.usedBy(&s) {
				failed[k.name] = k.value.parse(&s, text) != nil || guessed
			}
		case !unsure && !k.usedBy(&s):
			found.add(given.keyAt, "%s is not used by %s", k.name, k.unused(&s))
		default:
			err := errNoValue
			if text := strings.TrimSpace(given.text); text != "" {
				err = k.value.parse(&s, text)
			}
			if failed[k.name] = err != nil; err != nil {
				found.add(given.at, "%s %v", k.name, err)
			}
		}
		if k.name == "method" { // Later keys are judged by the method, so it is judged first.
			for _, r := range methodRules {
				r.apply(s, failed, found)
			}
		}
	}
	for _, r := range rules {
		r.apply(s, failed, found)
	}
	return s
}
