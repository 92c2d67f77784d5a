package support

import (
	"math"
	"strconv"
	"strings"
)

// These functions define the keys unit and decimal.

// SplitAmount finds the first number of a text, with the marks between its digits, and what stands on either side of it.
// It takes out one sign, or else the brackets of a negative amount. The number is "" if there is none.
func SplitAmount(text string) (before, number, after string, negative bool) {
	start := strings.IndexAny(text, "0123456789")
	if start < 0 {
		return "", "", "", false
	}
	end := start
	for i := start; i < len(text) && '0' <= text[i] && text[i] <= '9'; i = end + markLength(text[end:]) {
		end = i + 1
	}
	if start > 0 && (text[start-1] == '.' || text[start-1] == ',') && (start == 1 || (text[start-2]|' ')-'a' >= 26) { // .5, but not Rs.5
		start--
	}
	before, number, after = text[:start], text[start:end], text[end:]
	for _, sign := range [...]string{"-", "−", "+"} {
		if rest, found := cutEnd(before, sign); found {
			return rest, number, after, sign != "+"
		}
	}
	inBefore, opens := cutEnd(before, "(")
	inAfter, closes := cutEnd(after, ")")
	if opens && closes {
		return inBefore, number, inAfter, true
	}
	return before, number, after, false
}

// markLength returns the bytes of the decimal mark or the mark of thousands that a text starts with, or 0.
func markLength(text string) int {
	for _, mark := range [...]string{".", ",", "'", "’", " ", "\u00a0", "\u202f"} {
		if strings.HasPrefix(text, mark) {
			return len(mark)
		}
	}
	return 0
}

// cutEnd takes a sign off either end of a text.
func cutEnd(text, sign string) (rest string, found bool) {
	if rest, found = strings.CutPrefix(text, sign); found {
		return rest, true
	}
	return strings.CutSuffix(text, sign)
}

// SameUnit reports whether two are equal but for a plural, as lb and lbs are, and m and ms are not. Case counts, as in mW and MW.
func SameUnit(a, b string) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	ending, found := strings.CutPrefix(b, a)
	return found && (ending == "" || ending == "s" && len(a) > 1 || ending == "es" && len(a) > 3)
}

// AmountIn returns the number of a text such as ($1,234.50), or NaN unless it has the given unit or none.
// decimal is "point" or "comma". With any other, a text that the two would read differently is NaN.
func AmountIn(text, unit, decimal string) float64 {
	before, number, after, negative := SplitAmount(strings.TrimSpace(text))
	if own := strings.TrimSpace(before) + strings.TrimSpace(after); own != "" && !SameUnit(own, unit) {
		return math.NaN()
	}
	x, withComma := markedNumber(number, '.'), markedNumber(number, ',')
	switch {
	case decimal == "point":
	case decimal == "comma" || math.IsNaN(x):
		x = withComma
	case x != withComma && !math.IsNaN(withComma):
		return math.NaN()
	}
	if negative {
		return 0 - x
	}
	return x
}

// markedNumber reads digits with a decimal mark. Any other mark must set off thousands, or else the result is NaN.
func markedNumber(number string, decimal rune) float64 {
	var plain []byte
	run, grouped, fraction := 0, false, false
	for _, c := range number {
		switch {
		case '0' <= c && c <= '9':
			plain, run = append(plain, byte(c)), run+1
		case fraction || grouped && run != 3:
			return math.NaN()
		case c == decimal:
			plain, fraction = append(plain, '.'), true
		case run < 1 || run > 3 || plain[0] == '0':
			return math.NaN()
		default:
			run, grouped = 0, true
		}
	}
	x, err := strconv.ParseFloat(string(plain), 64)
	if err != nil || grouped && !fraction && run != 3 {
		return math.NaN()
	}
	return x
}
