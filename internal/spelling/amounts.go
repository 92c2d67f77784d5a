package spelling

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

// An Amount is a number that is written with a unit, or in the brackets that make it negative.
type Amount struct {
	Digits   string // with their marks, which only the file's decimal mark can read
	Unit     string // what stands before the digits and then what follows, as $k for $5k; or ""
	Negative bool
}

const (
	currencyCodes = `USD|EUR|GBP|CHF|JPY|CNY|RMB|CAD|AUD|NZD|HKD|SGD|TWD|KRW|INR|PKR|IDR|MYR|THB|VND|SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|BGN|RUB|UAH|TRY|` +
		`ILS|AED|SAR|EGP|ZAR|NGN|KES|BRL|MXN|ARS|CLP|COP|BTC|Rs|Rp|kr|zł`
	currencySign = `[A-Z]{0,3}\p{Sc}`
	multiples    = `[kKmM]|[bm]n|Mio\.?|Mrd\.?`
	// symbols may touch their number. Most single letters may not, as 12B is rather a flat and 3D a code.
	symbols = `[%‰°℃℉]|°[CF]|[gmshltxLVW]|[kmµμn]g|[kcmµμn]m|[mµμn]s|[mcd][lL]|[kmM]?(Wh?|V)|GWh?|mAh?|[kMG]?Hz|[kKMGT]i?B|[kKMG]bps|[hkM]?Pa|k?(J|N|cal)|Nm|dB|` +
		`(?i:kg|km|lb|oz|ft|mi|yd|yr|hr|min|sec|mo|wk|pc|pt)s?|in|ha|cc|hp|px|mph|kph|rpm|bpm|psi|ppm|mmHg|sq\.? ?(ft|m)`
	per = `[²³23]?( ?/ ?\pL{1,9}[²³23]?)?` // as in m² and km/h
)

var (
	currencyBefore = regexp.MustCompile(`^(` + currencySign + ` ?|(` + currencyCodes + `) |(Rs|Fr|kr)\. ?)$`)
	afterCurrency  = regexp.MustCompile(`^ ?(` + multiples + `|B|[mb]illion|` + currencyCodes + `)?` + per + `$`)
	currencyAfter  = regexp.MustCompile(`^ ?(` + multiples + `)? ?(` + currencySign + `|` + currencyCodes + `|kr\.|Kč|Ft|руб\.?|[元円원])?` + per + `$`)
	symbolAfter    = regexp.MustCompile(`^ ?(` + symbols + `)` + per + `$`)
	wordAfter      = regexp.MustCompile(`^ (\p{Ll}{3,12}|d|(Second|Minute|Hour|Day|Week|Month|Year)s?)` + per + `$`)
	currency       = regexp.MustCompile(`\p{Sc}|` + currencyCodes)
	nothingOwed    = regexp.MustCompile(`^(` + currencySign + `\s*-|-\s+` + currencySign + `)$`) // A spreadsheet's format for accounts writes 0 so.
)

// ReadAmount takes a text such as -$5, (1,009.46), 21.1% or 12 kg apart. A plain number is no amount, and nor is a code such as A1 or 3rd.
func ReadAmount(text string) (a Amount, ok bool) {
	const longest = 64 // bytes
	if len(text) > longest {
		return a, false
	}
	before, digits, after, negative := support.SplitAmount(text)
	a = Amount{digits, strings.TrimSpace(before) + strings.TrimSpace(after), negative}
	switch {
	case digits == "":
		return Amount{Digits: "0", Unit: strings.Trim(text, "- \t")}, len(text) > 1 && strings.Contains(text, "-") && nothingOwed.MatchString(text)
	case a.Unit == "": // (030) and (5550100) are of a telephone.
		return a, text[0] == '(' && (!a.MayBeCode() || len(digits) < 7 && (digits[0] != '0' || digits == "0")) && !phoneNumber.MatchString(digits)
	}
	return a, isUnit(oneSpace(before), oneSpace(after))
}

var phoneNumber = regexp.MustCompile(`^[\d ]* (\d{1,2}|\d{4,})( |$)`)

// oneSpace turns a run of any space at either end of a text into a plain one.
func oneSpace(text string) string {
	if rest := strings.TrimLeftFunc(text, unicode.IsSpace); rest != text {
		text = " " + rest
	}
	if rest := strings.TrimRightFunc(text, unicode.IsSpace); rest != text && rest != "" {
		text = rest + " "
	}
	return text
}

// isUnit judges what stands around a number. Only a currency may come first, since Store 12 is a name.
func isUnit(before, after string) bool {
	switch first, _ := utf8.DecodeRuneInString(strings.TrimSpace(after)); {
	case first == '/' && before == "" || unicode.IsDigit(first): // as in 3/day or 1/a
		return false
	case before == "" && after == "%", before == "$" && after == "": // These are the commonest, and are spared a search.
		return true
	case strings.TrimSpace(before) != "":
		return currencyBefore.MatchString(before) && afterCurrency.MatchString(after)
	}
	return symbolAfter.MatchString(after) || currencyAfter.MatchString(after) || wordAfter.MatchString(after) && math.IsNaN(Days("1"+after+" 2000", ""))
}

// MayBeCode reports whether an amount is only digits in brackets. (212) is an area code unless its column has other numbers.
func (a Amount) MayBeCode() bool { return a.Unit == "" && strings.Trim(a.Digits, "0123456789") == "" }

// IsMoney reports whether its unit has a currency.
func (a Amount) IsMoney() bool { return currency.MatchString(a.Unit) }

// Unit returns the unit of a text that is an amount, and otherwise "".
func Unit(text string) string {
	if a, ok := ReadAmount(text); ok {
		return a.Unit
	}
	return ""
}

// SameUnit reports whether two are equal but for a plural. Generated code has a copy of the function behind it.
func SameUnit(a, b string) bool { return support.SameUnit(a, b) }

// Units is what the cells of a column have shown of their unit so far.
type Units struct {
	// First is the first number, and Other the first with another unit. To have none is a unit too, but a plain 0 suits any.
	First, Other UnitCell
	// Amounts says that some cell was one, and Brackets that some had them. Words says that some cell was no number and no gap.
	Amounts, Brackets, Words bool
	// Decimal is the file's mark, "point" or "comma", if it was known when an amount was read.
	Decimal string
}

// A UnitCell is one that shows a unit. Its line is 0 if there is no such cell.
type UnitCell struct {
	Text, Unit string
	Line       int
}

// Add takes in a cell, whose number is x.
func (u *Units) Add(cell UnitCell, x float64) {
	switch {
	case cell.Unit == "" && (x == 0 || x-x != 0):
	case u.First.Line == 0:
		u.First = cell.clone()
	case u.Other.Line == 0 && cell.Unit != u.First.Unit && !SameUnit(cell.Unit, u.First.Unit):
		u.Other = cell.clone()
	}
}

// clone lets go of the long line that the texts may be part of.
func (c UnitCell) clone() UnitCell {
	return UnitCell{strings.Clone(c.Text), strings.Clone(c.Unit), c.Line}
}

// Mixed reports whether the cells have several units.
func (u *Units) Mixed() bool { return u.Other.Line > 0 }

// Mixture says how they differ. It follows the text of Other in a message.
func (u *Units) Mixture() string {
	return fmt.Sprintf("is not in the unit of %.40q in row %d", u.First.Text, u.First.Line)
}

// Reading says how the amounts were taken, as in: numbers in "$", negative in brackets.
func (u *Units) Reading() string {
	text := "numbers"
	if u.First.Unit != "" {
		text += fmt.Sprintf(" in %.40q", u.First.Unit)
	}
	if u.Brackets {
		text += ", negative in brackets"
	}
	return text
}
