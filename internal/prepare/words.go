package prepare

import (
	"slices"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// Words is the kind whose cells are free text. It gives no input: a table looks up the hashes of its words, so a model keeps no text.
var Words = Register(words{})

type words struct{}

var wordsInfo = Info{Name: "words", Text: true, Marker: "text", Keys: []EntryKey{
	{"text", func(c *Column) any { return Either{&c.Words, "", "words"} }},
	gapsKey,
	typicalKey,
}}

func (words) Info() *Info               { return &wordsInfo }
func (words) Has(c Column) bool         { return c.Words }
func (words) Validate(Column) string    { return "" }
func (words) Unused(name string) Column { return Column{Name: name, Unused: true, Words: true} }
func (words) Inputs(Column) int         { return 0 }
func (words) Gains(*Column) []Gain      { return nil }
func (words) Parts() []string           { return []string{""} }

func (words) Encoder(Column) Encoder {
	return func([]float64, float64, string) Doubt { return Usual }
}

func (words) Reading(Column, string) Reading { return func(float64, string) float64 { return 0 } }

// Recognise implements [Kind]. Any other column of words is found among the texts that are too many for categories.
func (words) Recognise(c *Profile, _ Cells) (bool, error) {
	if c.Asked == AsText {
		c.takeForWords()
	}
	return c.Asked == AsText, nil
}

func (c *Profile) takeForWords() {
	c.Plain.Words, c.Plain.Typical, c.RareRows = true, new(""), 0
}

// sharesWords reports whether most of some different texts have several words, as names and titles do and ids do not.
func sharesWords(texts []string) bool {
	several := 0
	for _, text := range texts {
		if words, _ := countWords(text); words > 1 && !spelling.IsGap(text) {
			several++
		}
	}
	return 2*several > len(texts)
}

// Example has words of every sort. None is from a user's rows, so a table finds few but the common ones.
func (words) Example(_ Column, place, n int, _ float64) (float64, string) {
	texts := []string{
		"", "The end.", "It is not what I want, and you know it!", "Call 0800 123 456 now to WIN £100", "Mr. and Mrs. O’Neil of the U.S.",
		"Größe ΑΒΓ привет 東京タワー", "a b c d e f g h i j k l m n o p q r s t u v w x y z 0 1 2 3 4 5 6 7 8 9 - / ( ) ? : @",
	}
	return 0, texts[(n+n*place)%len(texts)]
}

// Code has no statement, as the code of the tables reads the field.
func (words) Code(_ Generator, fields []Field) Code {
	return Code{Statements: make([]string, len(fields)), Checks: make([]string, len(fields)), Remarks: slices.Repeat([]string{"free text"}, len(fields))}
}
