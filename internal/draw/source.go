package draw

import "embed"

// Source holds the files that the generator copies from.
//
//go:embed draw.go hash.go numpy.go
var Source embed.FS
