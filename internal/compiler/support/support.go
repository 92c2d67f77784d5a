// Package support is the plain Go that a plan calls: it lays out tables, and
// does the scalar bookkeeping between stages.
//
// The generator copies the functions and types
// that a sketcher needs into its package, so they use only the standard library,
// package draw and the language of Go 1.22. They avoid clear, min and max, which older
// packages often declare for themselves.
package support

import "embed"

// Source holds the files that the generator copies from.
//
//go:embed amounts.go axes.go bytes.go compare.go compose.go cycles.go dates.go decode.go encode.go landmarks.go layout.go matrix.go meaning.go nearest.go norm.go query.go runs.go sparse.go tables.go turns.go whiten.go words.go
//go:embed effort.go halves.go records.go replace.go shelf.go shortlist.go slots.go
var Source embed.FS
