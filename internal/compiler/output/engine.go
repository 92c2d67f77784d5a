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

// addEngine adds that of an architecture. Its templates know of those that were added before.
func (k *sketcher) addEngine(a arch.Architecture) (*engine, error) {
	e := &engine{sketcher: k, Constraint: a.Constraint(), architecture: a}
	k.engines = append(k.engines, e)
	assemble := func(t machine.Target, routines []stage.Routine) error {
		text, err := a.Print(t, routines)
		e.Assembly += string(text)
		return err
	}
	for _, t := range a.Targets(k.Float) {
		b, err := k.newBackend(t, strings.ToUpper(t.Name))
		if err != nil {
			return nil, err
		}
		if err := assemble(t, b.ordered); err != nil {
			return nil, err
		}
		e.Backends = append(e.Backends, b)
	}
	e.Units = k.unitsOf(a.Comparers)
	for _, u := range e.Units {
		if err := assemble(u.Target, u.routines); err != nil {
			return nil, err
		}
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

// Gathers reports whether a back end has routines with twins that gather.
func (k *sketcher) Gathers() bool {
	for _, e := range k.engines {
		if slices.ContainsFunc(e.Backends, (*backend).gathers) {
			return true
		}
	}
	return false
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
