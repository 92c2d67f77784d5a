package draw

import "embed"

// Source holds the files that the generator copies from.
//
//go:embed draw.go exponential.go hash.go normal.go numpy.go quantile.go rotation.go rows.go
var Source embed.FS
