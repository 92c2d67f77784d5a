package data

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A dialect is one way to split the lines of a table into cells.
type dialect struct {
	delimiter byte // a space stands for any run of spaces and tabs
	quote     byte // 0 for none
	// These are the number of rows and their length, if a first line gives them as word2vec does.
	wordVectors  int64
	vectorLength int
}

// A delimiter has a name for the flag, and one for messages.
type delimiter struct {
	character   byte
	flag, words string
}

// delimiters is in the order of preference.
var delimiters = []delimiter{
	{',', "comma", "commas"}, {'\t', "tab", "tabs"}, {';', "semicolon", "semicolons"}, {'|', "pipe", "pipes"}, {' ', "space", "spaces"},
}

// punctuation has the delimiters that are seldom part of a cell.
const punctuation = ",\t;|"

func (d dialect) named() delimiter {
	for _, known := range delimiters {
		if known.character == d.delimiter {
			return known
		}
	}
	return delimiter{character: d.delimiter, words: strconv.Quote(string(d.delimiter))}
}

// chooseDialect returns the dialect that reads a sample most consistently. If several
// do equally well, those that suit the flags and the spec must all give the same rows.
func chooseDialect(sample []string, o Options) (dialect, error) {
	if d, ok := countedDialect(sample, o); ok {
		return d, nil
	}
	if d, ok := vectorDialect(sample, o); ok {
		return d, nil
	}
	sample = shortened(sample)
	if d, ok := headedDialect(sample, o); ok {
		return d, nil
	}
	var best []dialect
	least := math.Inf(1)
	for _, character := range showingNames(candidates(sample, o), sample, o) {
		d, misfit := withBestQuote(character, sample, 0, o)
		misfit += oddness(d, sample, o)
		switch {
		case misfit < least-1e-9:
			best, least = []dialect{d}, misfit
		case misfit < least+1e-9:
			best = append(best, d)
		}
	}
	if len(best) == 1 {
		return best[0], nil
	}

	chosen, rows := best[0], ""
	for _, d := range best {
		switch these := trial(d, sample, o); {
		case rows == "" && these != "":
			chosen, rows = d, these
		case these != "" && these != rows && chosen.delimiter == ',' && !occurs(d.delimiter, sample):
			return d, errors.New("it is ambiguous whether its commas part cells or are decimal marks: give -delimiter comma or -decimal comma")
		case these != "" && these != rows:
			return d, fmt.Errorf("it is ambiguous whether %s or %s part its cells: give -delimiter %s or -delimiter %s",
				chosen.named().words, d.named().words, chosen.named().flag, d.named().flag)
		}
	}
	return chosen, nil
}

// shortened returns as much of a sample as can be read in every dialect quickly.
func shortened(sample []string) []string {
	const enough, fewest = 1 << 18, 8 // bytes, lines
	size := 0
	for n, line := range sample {
		size += len(line)
		if size > enough && n >= fewest && !strings.HasPrefix(line, "#") {
			return sample[:n]
		}
	}
	return sample
}

// headedDialect recognises a table that may have texts, in which numbers are no guide. Its first line is names, and
// every record has a sound cell for each. A single name must be one that the flags or a model ask for. If two
// delimiters do that, as with "Length, cm;Width, cm" above decimal commas, only those names can decide.
func headedDialect(sample []string, o Options) (found dialect, ok bool) {
	if !o.takesTables() || o.Delimiter != "" || o.Quote != "" {
		return found, false
	}
	var sound, named, single []dialect
	for _, character := range []byte(punctuation) {
		d := dialect{delimiter: character, quote: '"'}
		records := d.records(sample)
		if len(records) == 0 || records[0].hasNumber() || records[0].hashed {
			continue
		}
		width, isNamed := len(records[0].cells), headingFinder{options: o}.isNamed(records[0])
		if len(sample) >= sampleLines/2 { // The sample may end within a cell.
			records = records[:max(1, len(records)-2)]
		}
		switch {
		case slices.ContainsFunc(records, func(r record) bool { return len(r.cells) != width || r.flawed }):
		case width > 1 && isNamed:
			named = append(named, d)
		case width > 1:
			sound = append(sound, d)
		case isNamed:
			single = []dialect{d} // They all read a single column alike.
		}
	}
	for _, likeliest := range [][]dialect{named, single, sound} {
		if likeliest != nil {
			return likeliest[0], len(likeliest) == 1
		}
	}
	return found, false
}

var countLine = regexp.MustCompile(`^ *([1-9]\d{0,15})[ \t]+([1-9]\d{0,7})[ \t]*$`)

// countedDialect recognises word vectors: a line with the number of rows and their
// length, and then rows of that many numbers, usually after a word. They have no quotes.
func countedDialect(sample []string, o Options) (d dialect, ok bool) {
	if len(sample) < 2 || o.onlyLabels || cmp.Or(o.Delimiter, "space") != "space" {
		return d, false
	}
	counts := countLine.FindStringSubmatch(sample[0])
	if counts == nil {
		return d, false
	}
	d.delimiter = ' '
	d.wordVectors, _ = strconv.ParseInt(counts[1], 10, 64)
	length, _ := strconv.Atoi(counts[2])
	d.vectorLength = length
	next := d.records(sample[1:2])
	if len(next) == 0 {
		return d, false
	}
	cells := next[0].cells
	if !isNumber(cells[len(cells)-1]) {
		return d, false
	}
	if len(cells) == 2 { // The first line could be a row like the others.
		return d, length == 1 && !isNumber(cells[0])
	}
	spacedWord := len(cells) > length+1 && length > 1 && !isNumber(cells[len(cells)-length-1])
	return d, spacedWord || len(cells) == length+1 || len(cells) == length && isNumber(cells[0])
}

var excelDelimiter = regexp.MustCompile(`^"?sep=([[:punct:]\t ])"?$`)

// candidates returns the delimiters that are worth trying.
func candidates(sample []string, o Options) []byte {
	for _, d := range delimiters {
		if o.Delimiter == d.flag || o.Delimiter == string(d.character) {
			return []byte{d.character}
		}
	}
	if len(sample) > 0 && excelDelimiter.MatchString(sample[0]) {
		return []byte(excelDelimiter.FindStringSubmatch(sample[0])[1])
	}
	var present, absent []byte
	for _, d := range delimiters {
		if occurs(d.character, sample) {
			present = append(present, d.character)
		} else {
			absent = append(absent, d.character)
		}
	}
	if len(absent) == 0 || len(present) > 0 && !mayBeOneColumn(absent[0], sample, o) {
		return present
	}
	return append(present, absent[0])
}

// showingNames returns the delimiters that give a line of several cells with the names that are asked for, or all if none does.
func showingNames(characters []byte, sample []string, o Options) []byte {
	if !o.takesTables() {
		return characters
	}
	const mostAbove = 20 // lines of a heading
	showing := slices.DeleteFunc(slices.Clone(characters), func(character byte) bool {
		records := dialect{delimiter: character, quote: '"'}.records(sample[:min(len(sample), mostAbove)])
		return character == ' ' || !slices.ContainsFunc(records, func(r record) bool { return len(r.cells) > 1 && (headingFinder{options: o}).isNamed(r) })
	})
	if len(showing) == 0 {
		return characters
	}
	return showing
}

// mayBeOneColumn reports whether a sample reads well with a delimiter that it lacks. That
// reading is never ragged, so it would otherwise win over a table with one short row.
func mayBeOneColumn(absent byte, sample []string, o Options) bool {
	d, _ := withBestQuote(absent, sample, 0, o)
	records := likelyRows(d.records(sample))
	severalNames := len(records) > 0 && !records[0].hasNumber() && firstCellHas(records[0], punctuation)
	return o.onlyLabels || (!severalNames || o.Decimal != "") && trial(d, sample, o) != ""
}

// firstCellHas reports whether the first cell of a record has any of the characters, outside quotes.
func firstCellHas(r record, characters string) bool {
	return len(r.quoted) == 0 && strings.ContainsAny(r.cells[0], characters)
}

func occurs(character byte, sample []string) bool {
	return slices.ContainsFunc(sample, func(line string) bool { return strings.IndexByte(line, character) >= 0 })
}

// quotesOptional reports whether files with this delimiter are often written with no
// regard for quotes, as word vectors and many TSV files are.
func quotesOptional(delimiter byte, o Options) bool {
	return o.Quote == "" && (delimiter == ' ' || delimiter == '\t')
}

// withBestQuote completes a dialect, and returns its misfit for rows of the given width.
// A width of 0 stands for the commonest.
func withBestQuote(delimiter byte, sample []string, width int, o Options) (dialect, float64) {
	usual := dialect{delimiter: delimiter, quote: map[string]byte{"": '"', "double": '"', "single": '\''}[o.Quote]}
	least := usual.misfit(sample, width, o)
	if quotesOptional(delimiter, o) && occurs('"', sample) {
		plain := dialect{delimiter: delimiter}
		if misfit := plain.misfit(sample, width, o); misfit < least {
			return plain, misfit
		}
	}
	return usual, least
}

// misfit counts what is inconsistent in the dialect's reading of a sample: about one
// for each row of another width, with no number, or with a misplaced quote.
func (d dialect) misfit(sample []string, width int, o Options) (misfit float64) {
	records := likelyRows(d.records(sample))
	if width == 0 {
		width = commonestWidth(records)
	}
	first := max(0, slices.IndexFunc(records, record.hasNumber)) // Titles and names stand before it.
	if o.onlyLabels {
		first = 0
	}
	for i, r := range records {
		ragged := len(r.cells) < width || len(r.used()) > width
		heading := i < first && i >= first-3 && (!ragged || len(r.cells) > 1 || !slices.ContainsFunc(strings.Fields(r.cells[0]), isNumber))
		for _, wrong := range []bool{
			i >= first && ragged,
			!o.onlyLabels && !r.hasNumber() && !heading && !slices.ContainsFunc(r.cells, isAmount),
			r.flawed || d.quote == 0 && slices.ContainsFunc(r.cells, isWrappedInQuotes),
		} {
			if wrong {
				misfit++
			}
		}
		if d.quote == 0 && slices.ContainsFunc(r.cells, func(cell string) bool { return strings.HasPrefix(cell, `"`) }) {
			misfit += 0.1 // Stray quotes are rare.
		}
		if i >= first {
			misfit += 1 - 1/float64(1+runTogether(r, o))
		}
	}
	return misfit
}

func isWrappedInQuotes(cell string) bool {
	return len(cell) > 2 && cell[0] == '"' && cell[len(cell)-1] == '"'
}

// runTogether counts the signs in a record that cells have not been split.
func runTogether(r record, o Options) (signs int) {
	for c, cell := range r.cells[:min(len(r.cells), 1000)] {
		if cell != "" && !slices.Contains(r.quoted, c) && !isNumber(digitsOf(cell)) {
			signs += hiddenCells(cell[:min(len(cell), 200)], o)
		}
	}
	return signs
}

// hiddenCells is above 0 for "a;1", "2 3" and "x,", but not for "Stage 1" or "Smith, J".
func hiddenCells(cell string, o Options) (n int) {
	punctuated := strings.ContainsAny(cell, punctuation)
	pieces := strings.Fields(cell)
	if punctuated {
		pieces = strings.FieldsFunc(cell, func(c rune) bool { return strings.ContainsRune(punctuation, c) })
	}
	for _, piece := range pieces {
		if isNumber(strings.TrimSpace(piece)) {
			n++
		}
	}
	switch {
	case !punctuated && n < len(pieces):
		return 0
	case punctuated && (o.onlyLabels || strings.Trim(cell, punctuation) != cell):
		return max(n, 1)
	}
	return n
}

// oddness is a small addition to the misfit of a dialect that is possible but unusual.
func oddness(d dialect, sample []string, o Options) float64 {
	const little = 1e-6
	records := likelyRows(d.records(sample))
	startsWithComma := func(r record) bool {
		return slices.ContainsFunc(r.cells, func(cell string) bool { return strings.HasPrefix(cell, ",") })
	}
	switch {
	case len(records) == 0:
	case d.delimiter == ',' && marks[o.Decimal] == ',':
		return 2 * little
	case d.delimiter == ' ' && (occurs('\t', sample) || slices.ContainsFunc(records, startsWithComma)):
		return little
	case commonestWidth(records) == 1 && firstCellHas(records[0], punctuation):
		return little // 1,5 is two numbers, unless a single name stands above it.
	case commonestWidth(records) == 1 && firstCellHas(records[0], " ") && !o.onlyLabels:
		return little
	}
	return 0
}

// trial returns the rows of the sample as text, or "" if the dialect cannot read them as the options ask.
func trial(d dialect, sample []string, o Options) string {
	t, err := openTable(&lines{ahead: sample}, d, o)
	if err != nil || o.Width > 0 && t.contents().Width != o.Width {
		return ""
	}
	var rows strings.Builder
	for n := 0; n < cmp.Or(o.Rows, math.MaxInt); n++ {
		row, err := t.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return ""
		}
		fmt.Fprintf(&rows, "%q %v %q\n", row.Labels(), row.Value, row.Text)
	}
	return rows.String()
}
