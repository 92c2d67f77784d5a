package data

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A mark is a decimal mark, or 0 while it is unknown.
type mark = byte

const (
	groupMarks    = ".,'’ \u00a0\u202f"
	longestNumber = 400 // in bytes, unless it is plain
)

var (
	// grouped matches a number whose thousands are set off, by its decimal mark.
	grouped = map[mark]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([,'’ \x{a0}\x{202f}]\d{3})+(\.\d*)?$`),
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.'’ \x{a0}\x{202f}]\d{3})+(,\d*)?$`),
	}
	fortranExponent = regexp.MustCompile(`^[-+]?\d*\.\d+D[-+]\d+$`)
	marks           = map[string]mark{"point": '.', ".": '.', "comma": ',', ",": ','} // by their flag
	errNotNumber    = errors.New("not a number")
	errAmbiguous    = errors.New("ambiguous")
)

// parseWith reads a number that has the given decimal mark. NaN and Inf are numbers here,
// and so are true and false.
func parseWith(text string, m mark) (float64, bool) {
	if m == '.' {
		if v, ok := parsePlain(text); ok {
			return v, true
		}
	}
	switch {
	case isBoolean(text) && len(text) == len("true"):
		return 1, true
	case isBoolean(text):
		return 0, true
	case len(text) > longestNumber:
		return 0, false
	case !strings.ContainsAny(text, "0123456789"):
		return parsePlain(text)
	}
	text = strings.ReplaceAll(text, "−", "-")
	if strings.Contains(text, "D") && fortranExponent.MatchString(text) {
		text = strings.Replace(text, "D", "e", 1)
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r != rune(m) && strings.ContainsRune(groupMarks, r) }) && grouped[m].MatchString(text) {
		text = strings.Map(func(r rune) rune {
			if r == rune(m) || r == '-' || '0' <= r && r <= '9' {
				return r
			}
			return -1
		}, text)
	}
	if m == ',' {
		if strings.Contains(text, ".") || strings.HasSuffix(text, ",") {
			return 0, false
		}
		text = strings.Replace(text, ",", ".", 1)
	}
	return parsePlain(text)
}

// parsePlain is strconv.ParseFloat without Go's own spellings. Too large a number is Inf.
func parsePlain(text string) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return 0, false
	}
	for i := range len(text) { // strings.ContainsAny would take longer than the parsing.
		if text[i]|' ' == 'x' || text[i] == '_' {
			return v, false
		}
	}
	return v, true
}

func isInfinite(text string) bool {
	v, ok := parsePlain(text)
	return ok && math.IsInf(v, 0)
}

func isBoolean(text string) bool {
	return strings.EqualFold(text, "true") || strings.EqualFold(text, "false")
}

// isNumber reports whether a cell is one under either mark.
func isNumber(text string) bool {
	_, point := parseWith(text, '.')
	if point {
		return true
	}
	_, comma := parseWith(text, ',')
	return comma
}

// parseNumber reads a cell. While the mark is unknown, the first cell that only
// one of them can read decides it.
func parseNumber(text string, m *mark) (float64, error) {
	if *m != 0 {
		if v, ok := parseWith(text, *m); ok {
			return v, nil
		}
		return 0, errNotNumber
	}
	point, isPoint := parseWith(text, '.')
	if isPoint && !strings.ContainsAny(text, ".,") {
		return point, nil
	}
	comma, isComma := parseWith(text, ',')
	switch {
	case isPoint && isComma:
		return 0, errAmbiguous
	case isPoint:
		*m = '.'
		return point, nil
	case isComma:
		*m = ','
		return comma, nil
	}
	return 0, errNotNumber
}
