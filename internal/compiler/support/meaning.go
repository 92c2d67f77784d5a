package support

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

// These functions define "match: value". Stored specs rely on them, so no spelling may be added or taken away.

// Meaning returns one spelling for all that a value has: "" for a gap such as NA, "1" and "0" for true and
// false, and "2.5" for +2.50, 2,5 or 25e-1. Any other text stands for itself, and so does each of own. The result may lie in room.
func Meaning(room *[32]byte, text string, own ...string) string {
	text = strings.TrimSpace(text)
	for _, kept := range own {
		if text == kept {
			return text
		}
	}
	if word, found := keyword(text); found {
		return word
	}
	if !mayBeRespelled(text) {
		return text
	}
	short := text
	if whole := len(text) - 2; whole > 0 && (text[whole:] == ".0" || text[whole:] == ",0") && !strings.ContainsAny(text[:whole], ".,eE") {
		short = text[:whole]
	}
	if len(short) > len(room) {
		return text
	}
	plain := room[:copy(room[:], short)]
	if comma := strings.IndexByte(short, ','); comma > 0 {
		whole, decimals := short[:comma], len(short)-comma-1
		if decimals > 0 && (decimals != 3 || whole == "0" || whole == "-0") { // 1,000 may be a thousand.
			plain[comma] = '.'
		}
	}
	number := unsafe.String(&room[0], len(plain))
	if !isDecimal(number) {
		return text
	}
	x, _ := strconv.ParseFloat(number, 64)
	switch size := math.Abs(x); {
	case size == 0:
		return "0"
	case size < 1e-9 || size >= 1e15: // Long ids differ where their floats do not.
		return short
	}
	digits := strconv.AppendFloat(room[:0], x, 'f', -1, 64)
	return unsafe.String(&digits[0], len(digits))
}

// keyword returns the meaning of true, of false, and of what pandas, R, Excel, SQL and people write for a missing value.
func keyword(text string) (meaning string, found bool) {
	var lower [7]byte
	if len(text) > len(lower) || text != "" && !mayStartKeyword(text[0]) {
		return "", false
	}
	for i := range len(text) {
		lower[i] = text[i]
		if 'A' <= text[i] && text[i] <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	switch string(lower[:len(text)]) {
	case "true":
		return "1", true
	case "false":
		return "0", true
	case "", "na", "n/a", "n.a.", "<na>", "nan", "null", `\n`, "none", "missing", "?", "-", "--", "–", "—", ".",
		"#n/a", "#na", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#spill!", "#calc!":
		return "", true
	}
	return "", false
}

// mayStartKeyword spares most categories that comparison.
func mayStartKeyword(c byte) bool {
	letter := c | 0x20
	return letter == 't' || letter == 'f' || letter == 'n' || letter == 'm' || (letter < 'a' || letter > 'z') && (c < '0' || c > '9')
}

// mayBeRespelled is false for a text that starts as no number does, and for digits that start with no 0.
func mayBeRespelled(text string) bool {
	if text[0] < '1' || text[0] > '9' {
		return text[0] <= '0'
	}
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return true
		}
	}
	return false
}

// isDecimal reports whether a text is a sign, digits with a point, and an exponent of up to two digits. Only the digits are needed.
func isDecimal(text string) bool {
	digits, points, exponent := 0, 0, -1
	for i := range len(text) {
		switch c := text[i]; {
		case '0' <= c && c <= '9':
			digits++
		case (c == '+' || c == '-') && i == exponent+1:
		case c == '.' && points == 0 && exponent < 0:
			points++
		case (c == 'e' || c == 'E') && digits > 0 && exponent < 0:
			digits, exponent = 0, i
		default:
			return false
		}
	}
	return digits > 0 && (exponent < 0 || digits <= 2)
}

// IsGap reports whether a text is a usual way to write that a value is missing.
func IsGap(text string) bool {
	meaning, found := keyword(text)
	return found && meaning == ""
}

// UnlessGap returns a text, or "" if it is a gap or has the meaning of one of some more.
func UnlessGap(text string, more ...string) string {
	var room [32]byte
	if meaning := Meaning(&room, text); meaning == "" || slices.Contains(more, meaning) {
		return ""
	}
	return text
}
