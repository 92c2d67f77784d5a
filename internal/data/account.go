package data

import (
	"fmt"
	"slices"
	"strings"
)

// An account tells the user how a file was read, as in
//
//	a table (semicolons, a header) of 2 inputs; skipped lines 1, 9 (remarks)
type account struct {
	format  string
	traits  []string
	inputs  int
	remarks []string // on labels, and on columns and lines that are no data
}

func (a account) String() string {
	text := a.format
	if len(a.traits) > 0 {
		text += " (" + strings.Join(a.traits, ", ") + ")"
	}
	if a.inputs > 0 {
		text += " of " + count(a.inputs, "input")
	}
	return strings.Join(append([]string{text}, a.remarks...), "; ")
}

// A skipReason is why a line of text is no row.
type skipReason string

const (
	skipBlank  skipReason = "blank"
	skipEmpty  skipReason = "only empty cells"
	skipRemark skipReason = "remarks"
	skipHeader skipReason = "the header again"
	skipTitle  skipReason = "above the table"
)

// mostListed is how many lines or columns a message names before it counts the rest.
const mostListed = 5

// skips records the lines that were no rows, in memory that does not grow with the file.
type skips struct {
	kinds []skipped
	// Blank lines at the end of a file are not worth a word, so they wait here for a later line.
	blank skipped
}

type skipped struct {
	reason skipReason
	first  []string // the numbers of the first few lines
	count  int
}

func (s *skipped) add(line int) {
	if s.count < mostListed {
		s.first = append(s.first, fmt.Sprint(line))
	}
	s.count++
}

func (s *skips) add(reason skipReason, line int) {
	if reason == skipBlank {
		s.blank.add(line)
		return
	}
	s.of(reason).add(line)
}

// sawRow counts the blank lines so far as skipped.
func (s *skips) sawRow() {
	if s.blank.count > 0 {
		all := s.of(skipBlank)
		all.first, all.count = append(all.first, s.blank.first...), all.count+s.blank.count
		all.first, s.blank = all.first[:min(len(all.first), mostListed)], skipped{}
	}
}

func (s *skips) of(reason skipReason) *skipped {
	i := slices.IndexFunc(s.kinds, func(k skipped) bool { return k.reason == reason })
	if i < 0 {
		i, s.kinds = len(s.kinds), append(s.kinds, skipped{reason: reason})
	}
	return &s.kinds[i]
}

func (s *skips) remarks() []string {
	var remarks []string
	for _, k := range s.kinds {
		remarks = append(remarks, fmt.Sprintf("skipped %s (%s)", list("line", k.first, k.count), k.reason))
	}
	return remarks
}

// list gives "line 3", or "lines 3, 4, 5, 6, 7 and 20 more", from the first items of total.
func list(noun string, first []string, total int) string {
	first = first[:min(len(first), mostListed)]
	text := plural(total, noun) + " " + strings.Join(first, ", ")
	if total > len(first) {
		text += fmt.Sprintf(" and %d more", total-len(first))
	}
	return text
}

func count(n int, noun string) string { return fmt.Sprint(n, " ", plural(n, noun)) }

func plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}
