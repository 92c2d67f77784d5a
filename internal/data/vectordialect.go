package data

import (
	"slices"
	"strings"
)

// This file finds the delimiter of a table that has a column of vectors.

// vectorDialect recognises such a table. The vectors' own commas and spaces would mislead any other test.
func vectorDialect(sample []string, o Options) (dialect, bool) {
	if !slices.ContainsFunc(sample, func(line string) bool { return strings.ContainsAny(line, "[{") }) {
		return dialect{}, false
	}
	characters := []byte(punctuation + " ")
	if o.Delimiter != "" || excelDelimiter.MatchString(sample[0]) {
		characters = candidates(sample, o)
	}
	for _, character := range characters {
		d, _ := withBestQuote(character, shortened(sample), 0, o)
		records := d.records(sample)
		if len(vectorLengths(records, o)) > 0 && !d.hasRival(withoutVectors(sample, records), characters) {
			return d, true
		}
	}
	return dialect{}, false
}

// vectorStub stands for a vector, and has no delimiter in it.
const vectorStub = "[0]"

// withoutVectors returns a sample with a stub for each vector that its records have.
func withoutVectors(sample []string, records []record) []string {
	var masked strings.Builder
	rest := strings.Join(sample, "\n")
	for _, r := range records {
		for _, cell := range r.cells {
			if !vectorStart.MatchString(cell) {
				continue
			}
			if before, after, found := strings.Cut(rest, cell); found {
				masked.WriteString(before + vectorStub)
				rest = after
			}
		}
	}
	return strings.Split(masked.String()+rest, "\n")
}

// hasRival reports whether another delimiter makes a better table of a sample with stubs, in which they are only parts of texts.
func (d dialect) hasRival(masked []string, characters []byte) bool {
	own := unevenRecords(d.records(masked))
	return slices.ContainsFunc(characters, func(character byte) bool {
		records := dialect{delimiter: character, quote: '"'}.records(masked)
		if character == d.delimiter || commonestWidth(records) < 2 {
			return false
		}
		cells, numbers, stubs := 0, 0, 0
		for _, r := range records {
			for _, cell := range r.cells {
				if cells++; cell == vectorStub {
					stubs++
				} else if isNumber(cell) {
					numbers++
				}
			}
		}
		uneven := unevenRecords(records)
		keepsVectors := 2*stubs >= len(records)
		// Any text has spaces, so they prove nothing against punctuation.
		isLikelier := d.delimiter == ' ' || 2*numbers > cells
		return !keepsVectors && (uneven <= own && isLikelier || uneven < own && character != ' ')
	})
}

// unevenRecords counts those that are no remarks, and lack the commonest width.
func unevenRecords(records []record) (n int) {
	width := commonestWidth(records)
	for _, r := range records {
		if !r.hashed && (len(r.cells) != width || r.flawed) {
			n++
		}
	}
	return n
}
