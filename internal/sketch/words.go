package sketch

import "strings"

// A Warning says how a sketch fails, and the way out.
type Warning struct {
	// Key is the one to change, if the warning is of a bias that swamps the sketch.
	// It is empty if the sketch fails only for some inputs.
	Key          string
	OfModulation bool // Key is one of the modulation's
	Text         string
}

// An Adviser knows what a warning needs from outside the tree.
type Adviser interface {
	// WorstError returns the greatest standard deviation of a sketch, as a fraction of k(x,x).
	WorstError(Sketch) float64
	// StandardTerms returns the tree of the spec without its key terms, if that is valid.
	StandardTerms() (Sketch, bool)
}

// A bias, as a fraction of k(x,x), swamps a sketch from here on. One that the
// default would avoid is worth a warning a little sooner.
const swamping, needless = 0.2, 0.15

// warn returns a warning about a key, or none if there is no text.
func warn(key, text string) []Warning {
	if text == "" {
		return nil
	}
	return []Warning{{Key: key, Text: text}}
}

// biasesOfParts returns those of all children of s.
func biasesOfParts(s Sketch) []string {
	var biases []string
	for _, part := range s.Parts() {
		biases = append(biases, part.Biases()...)
	}
	return biases
}

// when returns text if the condition holds, and otherwise "".
func when(condition bool, text string) string {
	if !condition {
		return ""
	}
	return text
}

// AnyOf joins words as in "a, b or c".
func AnyOf[T ~string](words []T) string {
	var b strings.Builder
	for i, w := range words {
		switch {
		case i == 0:
		case i == len(words)-1:
			b.WriteString(" or ")
		default:
			b.WriteString(", ")
		}
		b.WriteString(string(w))
	}
	return b.String()
}

// sklearnTwin says whose features a sketch has.
func sklearnTwin(class string) string {
	return " They are those of scikit-learn's " + class + ", with the seed as random_state."
}
