// Package spelling says what the text of a cell means, and which texts are ways to spell one value.
package spelling

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

// Meaning returns one spelling for all that a value has: "" for NA, "1" for TRUE, "2" for 2.0.
// Generated code has a copy of the function behind it.
func Meaning(text string) string { return support.Meaning(new([32]byte), text) }

// IsGap reports whether a text is a usual way to write that a value is missing.
func IsGap(text string) bool { return support.IsGap(text) }

// writtenGaps are how programs write a missing value. Others, such as None, Na or ?, may be categories.
var writtenGaps = []string{"", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", `\N`, "#N/A"}

// Code says which spellings training joins into one category; [Meaning] only finds a category for a spelling that has none.
// It joins what programs swap by themselves, so 2.0 is 2, 2,5 is 2.5 and NA a gap, but 345.10 is not 345.1, nor 007 7.
func Code(text string) string {
	switch meaning, pointed := Meaning(text), strings.Replace(text, ",", ".", 1); {
	case meaning == "" && !slices.Contains(writtenGaps, text):
		return text
	case meaning == "", pointed == meaning, pointed == meaning+".0", strings.EqualFold(text, "true"), strings.EqualFold(text, "false"):
		return meaning
	}
	return text
}

// A Matcher finds the category of a text. It is safe for concurrent use.
type Matcher struct {
	exact     map[string]int
	byMeaning map[string]int // nil unless texts match by value
}

// NewMatcher returns one for some categories. By value, a text that is none of them takes a category with the same
// meaning: the one that is spelled as that meaning is, or else the first.
func NewMatcher(categories []string, byValue bool) Matcher {
	m := Matcher{exact: map[string]int{}}
	for k, category := range categories {
		m.exact[category] = k
	}
	if !byValue {
		return m
	}
	m.byMeaning = map[string]int{}
	for k, category := range categories {
		meaning := Meaning(category)
		if _, taken := m.byMeaning[meaning]; !taken || meaning == category {
			m.byMeaning[meaning] = k
		}
	}
	return m
}

// Find returns the place of a text's category, if it has one.
func (m Matcher) Find(text string) (k int, found bool) {
	k, found = m.exact[text]
	if !found && m.byMeaning != nil {
		var room [32]byte
		k, found = m.byMeaning[support.Meaning(&room, text)]
	}
	return k, found
}

// Fold maps texts that differ only in case, spacing or Unicode form to the same text.
func Fold(text string) string {
	return strings.Join(strings.Fields(cases.Fold().String(norm.NFKC.String(text))), "")
}

// idName matches id, user_id, userId, ID 2 and the like, but not paid.
var idName = regexp.MustCompile(`(?i:(^|[^\pL])(id|uuid|index|idx|key|row|rownames|no|nr)($|[^\pL]))|\p{Ll}I[dD]$`)

// IsIDName reports whether a column's name says that it identifies rows.
func IsIDName(name string) bool { return idName.MatchString(name) }

// NotUnicode is the complaint about a category that is not UTF-8.
func NotUnicode(category string) string {
	return fmt.Sprintf("%.40q is not UTF-8, so its code page is ambiguous: name it, as with -encoding windows-1252", category)
}
