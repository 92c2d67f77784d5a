package lower

import "github.com/sketchgen/sketchgen/internal/sketch"

// Craft sketches to a larger size, and projects that down.
func (b node) Craft(s sketch.Craft) sinks {
	wide := b.scratchVector("wide", "the features before their projection", s.Wide.Dims().Output, false)
	b.sketch(features(wide.Ref, s.Wide), s.Wide, b.xs...)
	if b.isRoot {
		b.LinearFrom(wide.First(wide.len))
	}
	b.Phase("Project the wide features down.")
	b.part(label("craft"), b.dst, s.Projection, inner(wide))
	return nil
}
