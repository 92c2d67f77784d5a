package sketch

import (
	"fmt"
	"slices"
	"strings"
)

// A Shortcut is some keys that give features of the same kernel sooner, with nearly the same error.
// Released defaults cannot change, so the commands point these out. An empty field leaves its key as it is.
type Shortcut struct {
	Method, Base Method
	Domain       Domain
	Field        Field
	Output       int
	// Rows is "dense" or "sparse", if that holds for such rows alone.
	Rows string
	// Within is the key whose part the keys are for: "modulation", "craft" or "".
	Within string
}

// LongRow is the length from which a shared transform pays. Each factor's own transform of a shorter row costs little.
const LongRow = 100

// manyFeatures is the output from which picking entries one by one is most of a sketch's time.
const manyFeatures = 1024

// Shortcuts returns those that are known for a sketch.
func Shortcuts(node Sketch) []Shortcut {
	s, ok := node.(interface{ shortcuts() []Shortcut })
	if !ok {
		return nil
	}
	return s.shortcuts()
}

// shortcutsWithin returns those of the part that a key describes.
func shortcutsWithin(key string, part Sketch) []Shortcut {
	all := Shortcuts(part)
	for i := range all {
		all[i].Within = key
	}
	return all
}

// gainsBySharing reports whether a polynomial of dense rows is sketched clearly sooner from one transform than from one for
// each factor. Sharing takes about three real transforms, so it pays for six of them, or where it speeds up the picking.
func (s Shape) gainsBySharing(degree int) bool {
	transforms := int64(degree) * s.Field.floatsPerNumber()
	return len(s.Input) == 1 && s.InputDim() >= LongRow && !s.SparseOnly() && degree > 1 &&
		(transforms >= 6 || s.Output >= max(manyFeatures, s.InputDim()))
}

// String says it in a sentence.
func (s Shortcut) String() string {
	size := "output"
	if s.Within == "craft" {
		size = s.Within
	}
	keys := slices.DeleteFunc([]string{
		when(s.Method != "", "method: "+string(s.Method)), when(s.Base != "", "base: "+string(s.Base)),
		when(s.Domain != "", "domain: "+string(s.Domain)), when(s.Field != "", "field: "+string(s.Field)),
		when(s.Output > 0, fmt.Sprintf("%s: %d", size, s.Output)),
	}, func(key string) bool { return key == "" })
	return fmt.Sprintf("{%s}%s would be faster%s, at nearly the same error. It changes the features.",
		strings.Join(keys, ", "), when(s.Within == "modulation", " in the modulation"), when(s.Rows != "", " for "+s.Rows+" rows"))
}
