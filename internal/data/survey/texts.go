package survey

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// This file finds the categories of a column of texts. They are copied into the spec and
// into generated code, which users commit, so nothing that reads as free text may be one.

const (
	// These are how many of the commonest a column keeps, as inputs and at all. The others count as unseen.
	mostInputs, mostCategories = 128, 2000
	// These are the bytes of the longest category, and of those of all columns together, which a spec has room for.
	longestCategory, categoryBytes = 200, 600 << 10
)

// isPhrase reports whether a text may be a sentence. Some scripts have no spaces, so its length counts too.
func isPhrase(text string) bool { return len(text) > 32 || len(strings.Fields(text)) > 2 }

// fewestRows returns how often a text must come to be taken for a category, and not for something that one
// person wrote. Among many others a phrase needs more, since a join of tables repeats each remark a few times.
func fewestRows(text string, amongMany bool) int {
	switch {
	case isPhrase(text) && amongMany:
		return 10
	case isPhrase(text), strings.Contains(text, "@"):
		return 3
	case strings.ContainsAny(text, " \t\n"):
		return 2
	}
	return 1
}

// judgeTexts takes the rows of each text.
func (c *Column) judgeTexts(spellings map[string]int) {
	counts := joinSpellings(spellings)
	all := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	many := len(all) > fewValues
	isRare := func(text string) bool {
		return len(text) > longestCategory || counts[text] < fewestRows(text, many && c.asked < asCategories)
	}
	filled, single, written, words := 0, counts[unlisted], 0, 0
	for _, text := range all {
		rows := counts[text]
		if text == "" {
			continue
		}
		filled, words = filled+rows, words+len(strings.Fields(text))
		if rows == 1 {
			single++
		}
		if isPhrase(text) && isRare(text) {
			written += rows
		}
	}
	switch {
	case len(all) == 1:
		c.Why = constant
	case 2*written > filled, many && words > 5*len(all) && c.asked == unasked:
		c.Why = freeText
	case c.asked == unasked && (2*single > filled && filled >= 10 || many && 2*len(all) > filled):
		c.Why = anID
	}
	all = slices.DeleteFunc(all, func(text string) bool {
		// In a column of many, a category of one or two rows teaches nothing, and may be somebody's name.
		scarce := many && counts[text] < 3 || single > 10 && counts[text] == 1
		return text == unlisted || isRare(text) || scarce && c.asked == unasked
	})
	if c.Why == "" && !slices.ContainsFunc(all, func(text string) bool { return text != "" }) {
		c.Why = anID // None of its texts comes often enough.
	}
	switch c.Why {
	case "":
		c.Common, c.Plain.ByValue = all[:min(len(all), mostCategories)], true
		c.Plain.Categories = c.Common // until [shareRoom] has cut them
	case constant:
		c.Plain.Unused, c.Plain.Categories = true, []string{""} // Its field is a string.
	default:
		c.Plain.Unused = true
	}
}

// joinSpellings adds up the rows of texts that are one [prepare.Code], under the spelling that a [prepare.Matcher] would give them all.
func joinSpellings(spellings map[string]int) map[string]int {
	names, counts := map[string]string{"": ""}, map[string]int{}
	for text, rows := range spellings {
		code := prepare.Code(text)
		name, named := names[code]
		if !named || name != code && (text == code || cmp.Or(spellings[name]-rows, cmp.Compare(text, name)) < 0) {
			names[code] = text
		}
	}
	for text, rows := range spellings {
		counts[names[prepare.Code(text)]] += rows
	}
	return counts
}

// shareRoom drops the rarest categories until those of all columns fit in a spec, and puts the others in order.
func shareRoom(columns []Column) {
	bytes := func(most int) (total int) {
		for _, c := range columns {
			for _, category := range c.Common[:min(len(c.Common), most)] {
				total += len(category) + len(`"", -0.25, `)
			}
		}
		return total
	}
	most := mostCategories
	for most > 2 && bytes(most) > categoryBytes {
		most = most * 3 / 4
	}
	for i := range columns {
		if c := &columns[i]; c.Common != nil {
			c.Plain.Categories = slices.Sorted(slices.Values(c.Common[:min(len(c.Common), most, mostInputs)]))
			c.Common = slices.Sorted(slices.Values(c.Common[:min(len(c.Common), most)]))
		}
	}
}

// doubtOfSpellings returns a warning about the first texts of a column that may have been wrongly joined or kept apart, or "".
func (c *Column) doubtOfSpellings(spellings map[string]int) string {
	byFold, byMeaning := map[string]string{}, map[string]string{}
	for _, text := range slices.Sorted(slices.Values(c.Common)) {
		fold, meaning := data.Fold(text), prepare.Meaning(text)
		if first, found := byFold[fold]; found {
			return fmt.Sprintf("the categories %+.40q and %+.40q of %.40q differ only in case, spacing or Unicode form: spell them alike if they are one.", first, text, c)
		}
		if first, found := byMeaning[meaning]; found && meaning != "" {
			return fmt.Sprintf("the categories %.40q and %.40q of %.40q are equal as numbers, but are kept apart as codes: spell them alike if they are one.", first, text, c)
		}
		byFold[fold], byMeaning[meaning] = text, text
	}
	gaps := slices.DeleteFunc(slices.Sorted(maps.Keys(spellings)), func(text string) bool { return prepare.Code(text) != "" })
	if c.Common != nil && len(gaps) > 1 {
		return fmt.Sprintf("%q in %.40q counts as a gap, like %q: rename it if it is a category.", gaps[1], c, gaps[0])
	}
	if c.Common != nil && spellings[unlisted] > 0 {
		return fmt.Sprintf("%.40q has over %d different texts, and the later ones count as unseen: shuffle the rows if they are sorted.", c, mostTexts)
	}
	return ""
}
