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
		failed[k.name] = true
		switch {
		case given.broken:
		case !ok && k.example != "":
			found.add(d.at, "%s is missing: add it, as in %q", k.name, k.name+": "+k.example)
		case !ok:
			// A default that follows a failed key is only a guess.
			failed[k.name] = k.choose != nil && (failed["compat"] || failed["method"] && k.name != "method")
			if text := k.fallback(&s); text != "" && k.usedBy(&s) {
				failed[k.name] = k.value.parse(&s, text) != nil || failed[k.name]
			}
		case !failed["method"] && !k.usedBy(&s):
			found.add(given.keyAt, "%s is not used by method %s: remove it, or use method %s", k.name, s.Method, anyOf(k.methods))
		default:
			err := errNoValue
			if text := strings.TrimSpace(given.text); text != "" {
				err = k.value.parse(&s, text)
			}
			if failed[k.name] = err != nil; err != nil {
				found.add(given.at, "%s %v", k.name, err)
			}
		}
	}
	for _, r := range rules {
		r.apply(s, failed, found)
	}
	return s
}
