package output

import (
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/arch"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/templates"
)

// An engine is the back ends of one build, and the code that chooses among them. It is the
// data of the templates for an architecture's files, and for those of all other builds.
type engine struct {
	*sketcher
	Constraint string
	Backends   []*backend // of assembly, fastest first
	Units      []unit     // that compare codes, fastest first
	// DetectGo and DetectAssembly find out which of those may run. Assembly has their routines.
	DetectGo, DetectAssembly, Assembly string

	architecture arch.Architecture
}

func (k *sketcher) newEngine(a arch.Architecture) (*engine, error) {
	e := &engine{sketcher: k, Constraint: a.Constraint(), architecture: a}
	targets := a.Targets(k.Float)
	e.Units = k.unitsOf(a.Extensions(k.Float), targets[len(targets)-1])
	routines := map[machine.Target][]stage.Routine{}
	for _, t := range targets {
		b, err := k.newBackend(t, strings.ToUpper(t.Name))
		if err != nil {
			return nil, err
		}
		e.Backends, routines[t] = append(e.Backends, b), b.ordered
	}
	for _, u := range e.Units {
		if u.Extension != 0 {
			targets = append(targets, u.Target)
		}
		routines[u.Target] = slices.Concat(routines[u.Target], u.routines)
	}
	for _, t := range targets {
		text, err := a.Print(t, routines[t])
		if err != nil {
			return nil, err
		}
		e.Assembly += string(text)
	}
	for text, template := range map[*string]string{&e.DetectGo: a.DetectGo, &e.DetectAssembly: a.DetectAssembly} {
		if template == "" {
			continue
		}
		content, err := templates.Render(template, e)
		if err != nil {
			return nil, err
		}
		*text = string(content)
	}
	return e, nil
}

// Entries returns the entry points that any back end has, in any build.
func (k *sketcher) Entries() []entry {
	all := k.Portable.entries()
	for _, e := range k.engines {
		for _, b := range e.Backends {
			for _, more := range b.entries() {
				if !slices.Contains(all, more) {
					all = append(all, more)
				}
			}
		}
	}
	return all
}
