package prepare

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file finds the categories of a column of texts. They are copied into the spec and
// into generated code, which users commit, so nothing that reads as free text may be one.

const (
	// These are how many of the commonest a column keeps, as inputs and at all. The others count as unseen.
	mostInputs, mostCategories = 128, 2000
	// LongestCategory is the most bytes that one may have.
	LongestCategory = 200
	// categoryBytes is the room in a spec for the categories of all columns together.
	categoryBytes = 600 << 10
	// fewValues is how many a column may have, and be categories although most are numbers, as in 1, 2, 3+.
	fewValues = 32
	// mostOptions is how many answers a question of a form may offer.
	mostOptions = 12
)

// Recognise implements [Kind]. It takes any column, unless its words are slips among numbers, or it mixes units.
func (categories) Recognise(c *Profile, cells Cells) (bool, error) {
	spellings := map[string]int{}
	for i := range cells.Len() {
		spellings[cells.Text(i)]++
	}
	if c.Asked != AsCategories {
		if err := c.checkWords(cells, len(spellings)); err != nil {
			return true, err
		}
	}
	c.describeTexts(spellings)
	if i := slices.IndexFunc(c.Common, func(text string) bool { return !utf8.ValidString(text) }); i >= 0 {
		return true, fmt.Errorf("column %d: %s", c.Number, spelling.NotUnicode(c.Common[i]))
	}
	c.Doubt = cmp.Or(c.doubtOfSpellings(spellings), c.Doubt)
	return true, nil
}

// checkWords refuses a column whose words are amounts that could not be read, or slips among numbers. It has so many different texts.
func (c *Profile) checkWords(cells Cells, distinct int) error {
	var words []int // their rows
	numbers, amounts := 0, 0
	for i := range cells.Len() {
		if x := cells.Number(i); x-x == 0 {
			numbers++
		} else if math.IsNaN(x) && !spelling.IsGap(cells.Text(i)) {
			words = append(words, i)
		}
	}
	if words == nil {
		return c.checkUnits(cells.Len(), distinct)
	}
	for _, i := range words[:min(len(words), 100)] {
		if spelling.Unit(cells.Text(i)) != "" {
			amounts++
		}
	}
	word := cells.Text(words[0])
	place := c.place(cells, words[0])
	switch few, rare := distinct <= fewValues, 10*len(words) <= numbers; {
	case 2*amounts > min(len(words), 100) && !few && spelling.Unit(word) != "":
		return fmt.Errorf("%s has a decimal mark or groups of digits that do not suit the rest of the file: mend it, give -decimal, or leave the column out with -drop", place)
	case strings.HasPrefix(word, "#") && 10*distinct > 9*cells.Len(): // Some ids are written as #1042.
	case rare && few && 3*distinct <= cells.Len():
		c.Doubt = place + " is not a number, so the column is taken for categories: mend the cell if it is a slip."
	case rare:
		return fmt.Errorf("%s is not a number, as the others are: mend it or empty it, or name the column with -categories or -drop", place)
	}
	return nil
}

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
func (c *Profile) fewestRows(text string, texts int) int {
	switch words, _ := countWords(text); {
	case text == "":
		return 1
	case len(text) > LongestCategory:
		return math.MaxInt
	case isSentence(text) && c.Asked < AsCategories && texts > mostOptions:
		return 10
	case isSentence(text) && c.Asked < AsCategories:
		return 5
	case isSentence(text), strings.Contains(text, "@"), texts > fewValues && c.Asked == Unasked:
		return 3
	case words > 1 || c.Asked == Unasked:
		return 2
	}
	return 1
}

// describeTexts takes the rows of each text.
func (c *Profile) describeTexts(spellings map[string]int) {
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
		if rows == 1 {
			single += rows
		}
		if rare {
			c.RareRows += rows
		}
		if rare && isSentence(text) {
			written += rows
		}
	}
	// The options of a form may be long too, but they are few, or each has many rows.
	notes := texts > mostOptions && words > 5*texts && filled < 15*texts
	switch {
	case len(all) == 1:
		c.Why = Constant
	case 2*written > filled, notes && c.Asked == Unasked:
		c.Why = FreeText
	case c.RareRows == filled, c.Asked == Unasked && (2*single > filled && filled >= 10 || texts > fewValues && 2*texts > filled):
		c.Why = AnID
	}
	if !c.Wordless && c.Asked < AsCategories && (c.Why == FreeText || c.Why == AnID && sharesWords(all)) {
		c.Why = ""
		c.takeForWords()
		return
	}
	switch c.Why {
	case "":
		c.Common, c.Plain.ByValue = kept[:min(len(kept), mostCategories)], true
		if !c.Wordless { // A table takes the others, by their hashes.
			c.Common = kept[:min(len(kept), mostInputs)]
		}
		c.Plain.Categories = c.Common // until [ShareRoom] has cut them
		c.Plain.Typical, c.Unlisted = new(kept[0]), len(all)-len(c.Common)
	case Constant:
		c.Plain = Categories.Unused(c.Plain.Name)
	default:
		c.Plain = Column{Name: c.Plain.Name, Unused: true}
	}
}

// Recount takes the cells that are no copies, and drops the categories that only copies made common enough, such as the name of one person.
func (c *Profile) Recount(cells Cells) {
	if c.Common == nil {
		return
	}
	counts := map[string]int{}
	for i := range cells.Len() {
		counts[spelling.Code(cells.Text(i))]++
	}
	isRare := func(text string) bool { return counts[spelling.Code(text)] < c.fewestRows(text, len(counts)) }
	kept := func(texts []string) []string {
		if texts = slices.DeleteFunc(slices.Clone(texts), isRare); len(texts) == 0 {
			return []string{""}
		}
		return texts
	}
	c.Common, c.Plain.Categories = kept(c.Common), kept(c.Plain.Categories)
	if isRare(*c.Plain.Typical) {
		c.Plain.Typical = new(c.Common[0])
	}
}

// joinSpellings adds up the rows of texts that are one [spelling.Code], under the spelling that a [spelling.Matcher] would give them all.
func joinSpellings(spellings map[string]int) map[string]int {
	names, counts := map[string]string{"": ""}, map[string]int{}
	for text, rows := range spellings {
		code := spelling.Code(text)
		name, named := names[code]
		if !named || name != code && (text == code || cmp.Or(spellings[name]-rows, cmp.Compare(text, name)) < 0) {
			names[code] = text
		}
	}
	for text, rows := range spellings {
		counts[names[spelling.Code(text)]] += rows
	}
	return counts
}

// ShareRoom drops the rarest categories until all columns together fit in a spec, and puts the others in order.
func ShareRoom(columns []*Profile) {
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
	for _, c := range columns {
		if c.Common != nil {
			c.Plain.Categories = slices.Sorted(slices.Values(c.Common[:min(len(c.Common), most, mostInputs)]))
			c.Unlisted += len(c.Common) - len(c.Plain.Categories)
			c.Common = slices.Sorted(slices.Values(c.Common[:min(len(c.Common), most)]))
		}
	}
}

// doubtOfSpellings returns a warning about the first texts of a column that may have been wrongly joined or kept apart, or "".
func (c *Profile) doubtOfSpellings(spellings map[string]int) string {
	byFold, byMeaning := map[string]string{}, map[string]string{}
	for _, text := range slices.Sorted(slices.Values(c.Common)) {
		fold, meaning := spelling.Fold(text), spelling.Meaning(text)
		if first, found := byFold[fold]; found {
			return fmt.Sprintf("the categories %+.40q and %+.40q of %.40q differ only in case, spacing or Unicode form: spell them alike if they are one.", first, text, c)
		}
		if first, found := byMeaning[meaning]; found && meaning != "" {
			return fmt.Sprintf("the categories %.40q and %.40q of %.40q are equal as numbers, but are kept apart as codes: spell them alike if they are one.", first, text, c)
		}
		byFold[fold], byMeaning[meaning] = text, text
	}
	gaps := slices.DeleteFunc(slices.Sorted(maps.Keys(spellings)), func(text string) bool { return spelling.Code(text) != "" })
	if c.Common != nil && len(gaps) > 1 {
		return fmt.Sprintf("%q in %.40q counts as a gap, like %q: rename it if it is a category.", gaps[1], c, gaps[0])
	}
	return ""
}
