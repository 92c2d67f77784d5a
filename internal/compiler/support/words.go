package support

import (
	"math"
	"unicode"
	"unicode/utf8"
)

// These functions define "text: words". Stored files rely on every constant here.

// EachToken passes on the CountSketch of a text, one term at a time: a bucket of so many bits and a factor, for each word and each pair
// of neighbours. The factor is a sign, and for a pair half of that. It returns what to multiply all by: one over the root of the words.
func EachToken(text string, bits int, use func(bucket uint32, factor float64)) (scale float64) {
	emit := func(hash uint32, size float64) {
		hash = Join(0, hash)
		use(hash>>(32-bits), size*float64(1-2*int(hash&1)))
	}
	words, last := 0, uint32(0)
	for word, rest := nextWord(text); word != 0; word, rest = nextWord(rest) {
		emit(word, 1)
		if words++; words > 1 {
			emit(Join(last, 0)+word, 0.5)
		}
		last = word
	}
	if words == 0 {
		return 0
	}
	return 1 / math.Sqrt(float64(words))
}

// nextWord returns the hash of the first word of a text, or 0 if it has none. A word is a run of letters and digits, in
// lower case, or else one character that is no space. From three characters on, all of its digits count alike, so 1984 is 2001.
func nextWord(text string) (word uint32, rest string) {
	exact, shape, length := uint32(2166136261), uint32(2166136261), 0
	for text != "" {
		r, size := rune(text[0]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRuneInString(text)
		}
		r, joins := lowered(r)
		if !joins && length > 0 {
			break
		}
		if text = text[size:]; r == ' ' {
			continue
		}
		exact, length = (exact^uint32(r))*16777619, length+1
		if '0' <= r && r <= '9' {
			r = '0'
		}
		if shape = (shape ^ uint32(r)) * 16777619; !joins {
			break
		}
	}
	switch length {
	case 0:
		return 0, text
	case 1, 2:
		return exact | 1<<31, text
	}
	return shape | 1<<31, text
}

// lowered returns a character in lower case, with any space as ' ', and whether it joins its neighbours in a word.
// It goes by blocks of Unicode, so that a later version of that changes no word.
func lowered(r rune) (_ rune, joins bool) {
	switch {
	case 'a' <= r && r <= 'z', '0' <= r && r <= '9':
		return r, true
	case 'A' <= r && r <= 'Z':
		return r + 'a' - 'A', true
	case r <= ' ', r == 0xa0, 0x2000 <= r && r <= 0x200f, r == 0x202f, r == 0x3000, r == 0xfe0f, r == 0xfeff:
		return ' ', false
	case r == '‘', r == '’':
		return '\'', false
	case r < 0xc0, r == '×', r == '÷':
		return r, false
	case r < 0x180, 0x370 <= r && r < 0x530, 0x1e00 <= r && r < 0x1f00: // Latin, Greek and Cyrillic
		return unicode.ToLower(r), true
	}
	// Thai and its neighbours, Chinese and Japanese have no spaces, so their words show as pairs of characters. Symbols stand alone too.
	unspaced := 0xe00 <= r && r < 0x10a0 || 0x1780 <= r && r < 0x1800
	return r, r < 0x2000 && !unspaced || 0xac00 <= r && r < 0xd7a4
}

// addWords adds the numbers of the tokens of a text. tokens is as long as sums, and is overwritten.
func (t *Table) addWords(sums, tokens []float64, text string, bits int) {
	for i := range tokens {
		tokens[i] = 0
	}
	scale := EachToken(text, bits, func(bucket uint32, factor float64) { t.addTo(tokens, Join(0, bucket), factor) })
	for i, sum := range tokens {
		sums[i] += scale * sum
	}
}
