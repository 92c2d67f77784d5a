package output

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// weights is what the templates know of the model's weights.
type weights struct{ *model.Weights }

// ClassesDigest stands for the names in the generated test.
func (m *weights) ClassesDigest() [sha256.Size]byte {
	return sha256.Sum256(fmt.Appendf(nil, "%+q", m.Classes))
}

// QuotedClasses returns their literals, with commas between.
func (m *weights) QuotedClasses() string { return quote.All(m.Classes) }

// QuotedNames returns the names of the targets, for a comment.
func (m *weights) QuotedNames() string { return quote.List(m.Names(), 40, " ") }

// Names returns the names of the targets of a regression, or nil.
func (m *weights) Names() []string { return m.About.Targets }

// Link returns the Go expression that turns the score x into a prediction, or "" if they are equal.
func (k *sketcher) Link() string { return k.Weights.Loss().Link().Code }

// Links reports whether some prediction may differ from its score.
func (k *sketcher) Links() bool { return k.Link() != "" || k.Weights.NonNegative != nil }

// Floored returns the items of a literal of the targets that are never negative.
func (m *weights) Floored() string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(m.NonNegative), "[]"), " ", ", ")
}

// Percent returns the share of the interval.
func (m *weights) Percent() string { return fmt.Sprintf("%.6g", 100*m.Interval.Share) }

// Widths returns the interval's, from below.
func (m *weights) Widths() []modelfile.Width {
	return []modelfile.Width{m.Interval.Below, m.Interval.Above}
}

// directInput returns what a test gives the input of a direct term. The power of two keeps each product exact.
func (k *sketcher) directInput(input int) float64 {
	return -prepare.New(k.Model.Preparation).Unit(input, k.InputDim()) / 4
}

// DirectRow returns the literals of a sparse row that has each such input.
func (k *sketcher) DirectRow() string {
	var index, value []string
	for _, term := range k.Weights.Direct {
		if text := fmt.Sprint(term.Input); !slices.Contains(index, text) {
			index, value = append(index, text), append(value, quote.Float(k.directInput(term.Input), false))
		}
	}
	return fmt.Sprintf("[]int32{%s}, []%s{%s}", strings.Join(index, ", "), k.Float, strings.Join(value, ", "))
}

// DirectPart returns the literal of what a term adds for that row.
func (k *sketcher) DirectPart(term modelfile.Term) string {
	return quote.Float(term.Slope*k.directInput(term.Input), k.Single())
}

// Lines returns the items of a literal of some numbers.
func (k *sketcher) Lines(numbers []float64) string {
	var items []string
	for _, x := range numbers {
		items = append(items, quote.Float(x, false))
	}
	return quote.InLines(items)
}

// Narrow returns an expression of float64 in the sketcher's precision.
func (k *sketcher) Narrow(expression string) string {
	if k.Single() {
		return "float32(" + expression + ")"
	}
	return expression
}

// Predict returns the name of the method that gives the scores of the features.
func (k *sketcher) Predict() string {
	if k.Links() || k.Weights.Direct != nil {
		return "scores"
	}
	return "Predict"
}

// LandmarkType returns the type that the numbers of the landmarks are declared in.
func (k *sketcher) LandmarkType() machine.Type { return lower.LandmarkType(k.Folded.Tree.Landmarks) }

// appendNumbers declares the numbers that came from files, for support.Decode.
func (k *sketcher) appendNumbers(code []byte) (_ []byte, err error) {
	size := k.Float.Size()
	if w := k.Weights; w != nil { // The weights of each target come first, and then all intercepts.
		code = appendConstant(code, k.Private+"Weights", w.Targets*(k.Output+1), size, func(packed []byte) {
			err = w.Each(func(t int, row []float64) {
				model.Pack(packed[t*k.Output*size:], row[:k.Output], k.Single())
				model.Pack(packed[(w.Targets*k.Output+t)*size:], row[k.Output:], k.Single())
			})
		})
	}
	if k.Process != nil {
		code = appendRows(code, k.Private+"Variance", [][]float64{k.Process.numbers()}, size)
	}
	if name, rows := model.Given(k.Tree); rows != nil {
		size = 8
		if k.Folded != nil {
			size = k.LandmarkType().Size()
		}
		code = appendRows(code, k.Private+name, rows, size)
	}
	if k.Codes != nil && k.Codes.Axes != nil {
		axes := k.Codes.Axes.Bytes()
		what := fmt.Sprintf("%d rows of %d signed bytes", k.Codes.Len(), k.InputDim())
		code = appendBase64(code, k.Private+"Axes", what, len(axes), func(packed []byte) { copy(packed, axes) })
	}
	return newTables(k.Model.Preparation).appendTo(code, k.Private), err
}

func appendRows(code []byte, name string, rows [][]float64, size int) []byte {
	return appendConstant(code, name, len(rows)*len(rows[0]), size, func(packed []byte) {
		for _, row := range rows {
			packed = packed[model.Pack(packed, row, size == 4):]
		}
	})
}

// appendConstant declares count floats of so many bytes, which fill writes.
func appendConstant(code []byte, name string, count, size int, fill func(packed []byte)) []byte {
	return appendBase64(code, name, fmt.Sprint(count, " little-endian floats"), count*size, fill)
}

// appendBase64 declares so many bytes, which fill writes.
func appendBase64(code []byte, name, what string, size int, fill func(packed []byte)) []byte {
	const perLine = 90 // bytes, which take 120 characters
	code = fmt.Appendf(code, "\n// %s is %s, in base64.\nconst %[1]s = `", name, what)
	lines := (size + perLine - 1) / perLine
	text := make([]byte, len(code)+base64.StdEncoding.EncodedLen(size)+lines+len("`\n"))

	// The bytes wait at the end of the text, which never overtakes them as it grows.
	packed := text[len(text)-size:]
	fill(packed)
	text = append(text[:0], code...)
	var line [perLine]byte
	for chunk := range slices.Chunk(packed, perLine) {
		n := copy(line[:], chunk)
		text = base64.StdEncoding.AppendEncode(append(text, '\n'), line[:n])
	}
	return append(text, "`\n"...)
}
