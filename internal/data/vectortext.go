package data

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// This file reads a vector as programs print it, and finds such cells in a table.

var (
	errElided = errors.New("leaves out the middle of its vector, as NumPy and PyTorch do when they print a long one: " +
		"save the column after tolist(), save the table as Parquet")
	errNoVector = errors.New("is not a vector such as [1, 2.5]: mend it, check that the file is whole")
)

var (
	// vectorStart matches [1, {1, array([1 and tensor([[1, and the start of np.float32(1) or NaN in place of the 1.
	vectorStart = regexp.MustCompile(`^((array|tensor)\()?[\[{][\[{\s]*(?i:[-+.\d]|np\.|nan|inf|null)`)
	// callEnd matches what follows the numbers in array([1, 2], dtype=float32).
	callEnd = regexp.MustCompile(`^(,\s*\w+=(\([\d, ]*\)|[^\s,()]+))*\)$`)
)

// isVector reports whether a text is one, even if its middle is left out.
func isVector(text string) bool {
	if text == "" || strings.IndexByte("[{at", text[0]) < 0 || !vectorStart.MatchString(text) {
		return false
	}
	_, err := parseVector(nil, text)
	return !errors.Is(err, errNoVector)
}

// parseVector appends the numbers of a vector to dst. Commas part them as in JSON, Python and PostgreSQL, or else
// spaces as in NumPy; a mixture may have decimal commas. Inner brackets are flattened, and a null is NaN.
func parseVector(dst []float64, text string) ([]float64, error) {
	rest, called := strings.CutPrefix(text, "array(")
	if !called {
		rest, called = strings.CutPrefix(text, "tensor(")
	}
	if rest == "" || rest[0] != '[' && rest[0] != '{' {
		return dst, errNoVector
	}
	opening, closing := rest[0], rest[0]+2 // In ASCII, one character stands between each pair.
	var afterItem, afterComma, commas, spaces bool
	for depth := 0; ; {
		if rest == "" {
			return dst, errNoVector
		}
		size := 1
		switch c := rest[0]; {
		case c <= ' ':
		case c == ',' && afterItem:
			afterItem, afterComma, commas = false, true, true
		case c == closing && !afterComma:
			depth, afterItem = depth-1, true
		case c == opening:
			depth, spaces, afterItem, afterComma = depth+1, spaces || afterItem, false, false
		case strings.HasPrefix(rest, "..."):
			return dst, errElided
		default:
			x, n, ok := leadingNumber(rest)
			if !ok {
				return dst, errNoVector
			}
			dst, size, spaces, afterItem, afterComma = append(dst, x), n, spaces || afterItem, true, false
		}
		if rest = rest[size:]; depth == 0 {
			break
		}
	}
	if commas && spaces || called && !callEnd.MatchString(rest) || !called && rest != "" {
		return dst, errNoVector
	}
	return dst, nil
}

// nestingOf takes the text of a vector.
func nestingOf(text string) typed.Nesting {
	at := strings.IndexAny(text, "[{")
	if at < 0 || strings.IndexByte(text[at+1:], text[at]) < 0 {
		return typed.Flat
	}
	opening, closing := text[at:at+1], string(text[at]+2)
	lengths, total := map[int]bool{}, 0
	for part := range strings.SplitSeq(text[at:], opening) {
		if inner, _, closed := strings.Cut(part, closing); closed {
			n := len(strings.Fields(strings.ReplaceAll(inner, ",", " ")))
			lengths[n], total = true, total+n
		}
	}
	if all, _ := parseVector(nil, text); len(lengths) > 1 || len(all) != total { // Some numbers may stand beside the inner lists.
		return typed.Ragged
	}
	return typed.Nested
}

// endsNumber has the bytes that may follow one in a vector.
var endsNumber = [256]bool{' ': true, '\t': true, '\n': true, '\r': true, ',': true, ']': true, '}': true}

// leadingNumber reads the number that a text starts with, and returns its length. NumPy 2 prints one in a list as np.float32(0.1).
func leadingNumber(text string) (x float64, size int, ok bool) {
	for size < len(text) && !endsNumber[text[size]] {
		size++
	}
	word := text[:size]
	if strings.HasPrefix(word, "np.") && strings.HasSuffix(word, ")") {
		_, word, _ = strings.Cut(word[:size-1], "(")
	}
	if word == "NULL" || word == "null" || word == "None" {
		return math.NaN(), size, true
	}
	x, ok = parsePlain(word)
	return x, size, ok
}

// These match the lines on which a vector opens and closes, if it takes several within its quotes.
var (
	wrappedStart = regexp.MustCompile(`"((array|tensor)\()?\[+[-+.\deE, ]+$`)
	wrappedEnd   = regexp.MustCompile(`([\d. ]\]+|\))"`)
)

// sampleWrapped lengthens the sample if it has vectors that NumPy has wrapped, since one of those may take 250 lines.
func sampleWrapped(l *lines) []string {
	const rows, mostLines = 30, 20000
	opens := func(line string) bool {
		return strings.Contains(line, "[") && wrappedStart.MatchString(line[max(0, len(line)-200):])
	}
	if !slices.ContainsFunc(l.ahead, opens) {
		return l.ahead
	}
	for n, closed, open := 0, 0, false; n < mostLines && (closed < rows || open || n < len(l.ahead)); n++ {
		line, err := l.peek(n)
		if err != nil { // Any but io.EOF comes again with the rows.
			break
		}
		if open && wrappedEnd.MatchString(line) {
			closed, open = closed+1, false
		}
		open = open || opens(line)
	}
	return l.ahead
}

// vectorLengths returns the length of each column of vectors.
func vectorLengths(records []record, o Options) map[int]int {
	if o.onlyLabels {
		return nil
	}
	surveys := map[int]*vectorSurvey{}
	for _, r := range records {
		for c, cell := range r.cells {
			if surveys[c] == nil && isVector(cell) {
				surveys[c] = new(vectorSurvey)
			}
		}
	}
	lengths := map[int]int{}
	for c, s := range surveys {
		for _, r := range records {
			cell := typed.Cell{Kind: typed.Text, Text: "short"} // A short row has no vector there.
			if c < len(r.cells) {
				cell.Text = r.cells[c]
			}
			if !r.hashed || isVector(cell.Text) {
				s.add(cell)
			}
		}
		if n := s.length(o.Raw); n > 0 {
			lengths[c] = n
		}
	}
	return lengths
}

// headerAboveVectors returns the value of -header if the first record settles it, or "". A row has a vector, and pandas numbers columns that have no names.
func headerAboveVectors(first record, lengths map[int]int) (header string) {
	for c, cell := range first.cells {
		switch {
		case lengths[c] == 0:
		case isVector(cell):
			return "no"
		case cell == strconv.Itoa(c):
			header = "yes"
		}
	}
	return header
}

// maskVectors puts a number in the place of each vector of a sample. The heading then shows as it does above numbers.
func maskVectors(records []record, lengths map[int]int) {
	for i := range records {
		r := &records[i]
		r.hashed = r.hashed && !hasVector(*r, lengths)
		for c := range lengths {
			if c < len(r.cells) && vectorStart.MatchString(r.cells[c]) {
				r.cells[c] = "-1"
			}
		}
	}
}

// hasVector reports whether a record has one where it belongs. It is then a row, even if it starts with the # of a heading in Markdown.
func hasVector(r record, lengths map[int]int) bool {
	for c := range lengths {
		if c > 0 && c < len(r.cells) && vectorStart.MatchString(r.cells[c]) {
			return true
		}
	}
	return false
}
