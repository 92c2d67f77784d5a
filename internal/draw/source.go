package draw

import _ "embed" // for Source

// Source is the text of draw.go, which the generator copies from.
//
//go:embed draw.go
var Source string
