// Package describe puts a spec into words, for doc comments and for explain.
package describe

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// Kernel returns the kernel as a formula.
func Kernel(s spec.Spec) string { return sketch.Formula(s.Tree()) }

// Summary says how the features are made, how to read them, and how good they are.
func Summary(s spec.Spec) string {
	tree := s.Tree()
	sentences := append([]string{tree.Description()}, layout(tree)...)
	sentences = append(sentences, sketch.VisitHead(tree.Head(),
		func(sketch.Linear) string { return accuracy(tree) },
		func(sketch.Folded) string { return bias(tree) + " The seed changes nothing." },
		func(h sketch.Codes) string { return accuracy(tree) + " " + h.Description() }))
	for _, warning := range Warnings(s) {
		sentences = append(sentences, "Warning: "+warning)
	}
	return strings.Join(sentences, " ")
}

// layout says what a caller must know about the features and the input, beyond their lengths.
func layout(s sketch.Sketch) []string {
	var sentences []string
	shape := s.Dims()
	_, isRadial := s.Kernel().(sketch.Radial) // Its description names the two parts: cosines and sines.
	if shape.Field == sketch.ComplexToReal && !isRadial {
		sentences = append(sentences, "They are complex inside: all real parts come first, then all imaginary parts.")
	}
	if shape.Field == sketch.Complex {
		sentences = append(sentences, "They are complex, and the estimate is the real part of Σ z(x) conj z(y).")
	}
	if shape.SparseOnly() {
		sentences = append(sentences, "An input this long can only be given as a sparse row.")
	}
	return sentences
}

func bias(s sketch.Sketch) string {
	if biases := s.Biases(); len(biases) > 0 {
		return "The estimate is biased: " + strings.Join(distinct(biases), "; ") + "."
	}
	return "The estimate is unbiased."
}

// accuracy states the bias and the worst-case error of the estimate.
func accuracy(s sketch.Sketch) string {
	text, worst := bias(s), reference.WorstError(s)
	switch {
	case worst == 0 && len(s.Biases()) == 0:
		return "The estimate is exact, to rounding."
	case math.IsInf(worst, 0):
		return text + " Its variance has no bound that holds for all inputs."
	}
	return fmt.Sprintf("%s Over seeds, its standard deviation is at most about %.2g × √(k(x,x) k(y,y)).", text, worst)
}

// distinct returns the first of each text that is not empty.
func distinct(texts []string) []string {
	var kept []string
	for _, text := range texts {
		if text != "" && !slices.Contains(kept, text) {
			kept = append(kept, text)
		}
	}
	return kept
}

// Wrap breaks text into lines of at most width characters, where it can.
func Wrap(text string, width int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && len([]rune(lines[last]+word)) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
