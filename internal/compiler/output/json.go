package output

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/quote"
)

// This file has what the generated UnmarshalJSON needs, to read a row as the commands read JSON Lines.

// A nest is a key of JSON whose value holds columns, as meta holds meta.title.
type nest struct {
	Key    string // a literal
	Length int    // if it is a vector
}

// Nests returns those on the way to any column that is used.
func (p *preparation) Nests() (all []nest) {
	names, nests := map[string]bool{}, map[string]bool{}
	for _, f := range p.Fields {
		name := strings.ToLower(f.Name)
		names[name] = true
		for at, c := range name {
			if at > 0 && (c == '.' || c == '[') && !f.Unused {
				nests[name[:at]] = true
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(nests)) {
		n := nest{Key: quote.Text(key)}
		for !names[key] && names[fmt.Sprintf("%s[%d]", key, n.Length)] {
			n.Length++
		}
		all = append(all, n)
	}
	return all
}

// HasDates reports whether a column that is used has them.
func (p *preparation) HasDates() bool {
	return slices.ContainsFunc(p.Fields, func(f field) bool { return f.Date != "" && !f.Unused })
}
