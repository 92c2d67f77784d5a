package spec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A place is a position in a file or, with line 0, a flag.
type place struct {
	file         string
	line, column int
}

func (p place) String() string {
	if p.line == 0 {
		return p.file
	}
	return fmt.Sprintf("%s:%d:%d", p.file, p.line, p.column)
}

// origin remembers where the keys of a spec were set.
type origin struct {
	at   place
	keys map[string]place
}

func (o *origin) place(key string) place {
	if o == nil {
		return place{file: "spec"}
	}
	return cmp.Or(o.keys[key], o.at)
}

type problem struct {
	at      place
	message string
}

// problems collects all that is wrong, so that one run reports it all.
type problems []problem

// maxProblems keeps a data file that was passed as a spec from flooding the terminal.
const maxProblems = 100

func (ps *problems) add(at place, format string, args ...any) {
	if ps.full() {
		return
	}
	// A bad flag is met again in each document that it overrides.
	if p := (problem{at, fmt.Sprintf(format, args...)}); !slices.Contains(*ps, p) {
		*ps = append(*ps, p)
	}
}

func (ps *problems) full() bool { return len(*ps) >= maxProblems }

// err returns the problems, one a line and in the order of the text, or nil.
func (ps *problems) err() error {
	slices.SortStableFunc(*ps, func(a, b problem) int {
		return cmp.Or(cmp.Compare(a.at.file, b.at.file), a.at.line-b.at.line, a.at.column-b.at.column)
	})
	var errs []error
	for _, p := range *ps {
		errs = append(errs, fmt.Errorf("%s: %s", p.at, p.message))
	}
	if ps.full() {
		errs = append(errs, fmt.Errorf("stopped after %d problems", maxProblems))
	}
	return errors.Join(errs...)
}

// show prepares the user's text for a message: a number as it is, and anything
// else quoted and cut short.
func show(text string) string {
	const most = 40
	if len(text) > most {
		return fmt.Sprintf("%.*q…", most, text)
	}
	if decimal.MatchString(text) {
		return text
	}
	return strconv.Quote(text)
}

// suggest names the word that was probably meant, or else lists them all.
func suggest(typed string, words []string) string {
	if ours := inSklearn(typed, words); ours != "" {
		return ours
	}
	best, distance := "", min(3, len(typed)/2+1)
	for _, w := range words {
		if len(typed) > 2*len(w) {
			continue
		}
		if d := editDistance(strings.ToLower(typed), w); d < distance {
			best, distance = w, d
		}
	}
	if best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "use " + sketch.AnyOf(words)
}

// editDistance returns how many letters must be inserted, deleted or replaced to turn a into b.
func editDistance(a, b string) int {
	letters := []rune(b)
	row := make([]int, len(letters)+1) // from the part of a so far to each prefix of b
	for j := range row {
		row[j] = j
	}
	for _, letter := range a {
		diagonal := row[0]
		row[0]++
		for j, other := range letters {
			if letter != other {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(letters)]
}
