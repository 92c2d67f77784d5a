package survey

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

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
	// mostOptions is how many answers a question of a form may offer.
	mostOptions = 12
)

// countWords returns how many a text has, and how many of them have no capital. In a script without spaces, two letters count as one.
func countWords(text string) (words, small int) {
	for field := range strings.FieldsSeq(text) {
		unspaced := 0
		for _, r := range field {
			if r > unicode.MaxLatin1 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar) {
				unspaced++
			}
		}
		n := max(1, unspaced/2)
		words += n
		if strings.ContainsFunc(field, unicode.IsLetter) && !strings.ContainsFunc(field, unicode.IsUpper) {
			small += n
		}
	}
	return words, small
}

// isSentence tells "please call me back" from a name such as "Ford Truck LX 2.0".
func isSentence(text string) bool {
	words, small := countWords(text)
	return words >= 4 && small >= 2 || words >= 5 && text == strings.ToUpper(text) || words >= 8 || len(text) > 80
}

// fewestRows returns how often a text must come to be taken for a category, and not for something that one person
// wrote, such as a phone number. A sentence needs the most, since a join of tables repeats each remark a few times.
// texts is how many different ones the column has.
func (c *Column) fewestRows(text string, texts int) int {
	switch words, _ := countWords(text); {
	case text == "":
		return 1
	case text == unlisted || len(text) > longestCategory:
		return math.MaxInt
	case isSentence(text) && c.asked < asCategories && texts > mostOptions:
		return 10
	case isSentence(text) && c.asked < asCategories:
		return 5
	case isSentence(text), strings.Contains(text, "@"), texts > fewValues && c.asked == unasked:
		return 3
	case words > 1 || c.asked == unasked:
		return 2
	}
	return 1
}

// judgeTexts takes the rows of each text.
func (c *Column) judgeTexts(spellings map[string]int) {
	counts := joinSpellings(spellings)
	all := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	texts := len(all) - min(1, counts[""])
	var kept []string
	var filled, single, written, words int // of rows, but for the words of the different texts
	for _, text := range all {
		rows := counts[text]
		rare := rows < c.fewestRows(text, texts)
		if !rare {
			kept = append(kept, text)
		}
		if text == "" {
			continue
		}
		n, _ := countWords(text)
		filled, words = filled+rows, words+n
		if rows == 1 || text == unlisted {
			single += rows
		}
		if rare {
			c.rareRows += rows
		}
		if rare && isSentence(text) {
			written += rows
		}
	}
	// The options of a form may be long too, but they are few, or each has many rows.
	notes := texts > mostOptions && words > 5*texts && filled < 15*texts
	switch {
	case len(all) == 1:
		c.Why = constant
	case 2*written > filled, notes && c.asked == unasked:
		c.Why = freeText
	case c.rareRows == filled, c.asked == unasked && (2*single > filled && filled >= 10 || texts > fewValues && 2*texts > filled):
		c.Why = anID
	}
	switch c.Why {
	case "":
		c.Common, c.Plain.ByValue = kept[:min(len(kept), mostCategories)], true
		c.Plain.Categories = c.Common // until [shareRoom] has cut them
	case constant:
		c.Plain.Unused, c.Plain.Categories = true, []string{""} // Its field is a string.
	default:
		c.Plain.Unused = true
	}
}

// RareTexts returns a line that names the columns with texts that were too rare to be categories, or "".
func (t *Table) RareTexts() string {
	var items []string
	for _, c := range t.Columns {
		if c.Why == "" && c.rareRows > 0 {
			items = append(items, fmt.Sprintf("%d of %.40q", c.rareRows, c.String()))
		}
	}
	if items == nil {
		return ""
	}
	return "some cells are too rare to be categories, and count as unseen: " + inBrief(items)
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
