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

// libsvm reads sparse rows: a label, then index:value pairs.
type libsvm struct {
	*Reader
	lines   *lines
	first   int         // the index of input 0
	picked  map[int]int // the input of each column that -columns names
	columns int         // that the file may have
	entries []entry
	row     Row
}

type entry struct {
	index int
	value float64
}

var emptyQuery = regexp.MustCompile(`^\S+\s+qid:\d+$`)

var pairs = regexp.MustCompile(`^\s*([^\s:;]+\s+)?(qid:\d+\s+)?-?\d+:[^\s:,;]+(\s|$)`)

func uncommented(line string) string {
	line, _, _ = strings.Cut(line, "#")
	return line
}

// looksLikeLIBSVM decides by the first line that has more than a label.
func looksLikeLIBSVM(sample []string) bool {
	for _, line := range sample {
		if line = strings.TrimSpace(uncommented(line)); strings.ContainsAny(line, ": \t;") && !emptyQuery.MatchString(line) {
			return pairs.MatchString(line)
		}
	}
	return false
}

func (r *Reader) openLIBSVM(l *lines) (format, error) {
	o := r.options
	if o.Label != "" {
		return nil, errors.New("-label: a LIBSVM file has its label first in each row: leave the flag out")
	}
	s := &libsvm{Reader: r, lines: l, first: -1, columns: o.Width, row: Row{Index: []int32{}}}
	if o.Columns != "" {
		s.columns = 0
	}
	first := slices.IndexFunc(l.ahead, func(line string) bool { return strings.TrimSpace(uncommented(line)) != "" })
	r.Sparse, r.Labelled = true, !strings.Contains(strings.Fields(l.ahead[first])[0], ":")
	switch comments := strings.Join(l.ahead[:first], "\n"); { // scikit-learn says so, when it is given a comment.
	case o.FirstIndex != "":
		s.first = int(o.FirstIndex[0] - '0')
	case strings.Contains(comments, "zero-based"):
		s.first = 0
	case strings.Contains(comments, "one-based"):
		s.first = 1
	}
	if s.first < 0 || s.columns == 0 {
		if err := s.survey(); err != nil {
			return nil, err
		}
	}
	if r.Width = s.columns; o.Columns != "" {
		picked, err := columns(o.Columns, s.columns, nil)
		if err != nil {
			return nil, fmt.Errorf("-columns: %w", err)
		}
		r.Width, s.picked = len(picked), map[int]int{}
		for i, c := range picked {
			s.picked[c] = i
		}
	}
	return s, nil
}

// survey reads ahead for the first index and the width, and then starts again.
func (s *libsvm) survey() error {
	source := s.source
	if source.size < 0 {
		rest, w := io.Pipe()
		go func() { w.CloseWithError(s.lines.copyTo(w)) }()
		if err := errors.Join(source.spool(rest), rest.Close()); err != nil {
			return err
		}
		s.options.Encoding = ""
		if err := s.restart(); err != nil {
			return err
		}
	}
	lowest, highest := math.MaxInt, 0
	for s.columns == 0 || lowest > 0 && highest < s.columns {
		if _, err := s.parse(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		for _, e := range s.entries {
			lowest, highest = min(lowest, e.index), max(highest, e.index)
		}
	}
	switch {
	case s.first >= 0:
	case lowest == 0:
		s.first = 0
	case s.columns == 0 && s.options.Columns == "":
		s.first, s.Notes = 1, append(s.Notes, s.Name+": no index is 0, so they count from 1; if they count from 0, give -first-index 0")
	case s.columns > 0 && highest >= s.columns:
		s.first = 1
	default:
		return fmt.Errorf("its indices run from %d to %d, so it is ambiguous whether they count from 0 or from 1: give -first-index 1, as LIBSVM writes, or -first-index 0, as scikit-learn does", lowest, highest)
	}
	s.columns = cmp.Or(s.columns, max(1, highest+1-s.first))
	if err := source.rewind(); err != nil {
		return err
	}
	return s.restart()
}

func (s *libsvm) restart() (err error) {
	s.lines, err = s.Reader.lines()
	return err
}

func (l *lines) copyTo(w io.Writer) error {
	for {
		line, err := l.next()
		if err == nil {
			_, err = io.WriteString(w, line+"\n")
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// parse reads the next row into entries, and returns its label. A column is a word of the line.
func (s *libsvm) parse() (label string, err error) {
	var words []string
	for len(words) == 0 {
		line, err := s.lines.next()
		if err != nil {
			return "", err
		}
		words = strings.Fields(uncommented(line))
	}
	s.entries = s.entries[:0]
	for c, word := range words {
		name, text, paired := strings.Cut(word, ":")
		index, indexErr := strconv.ParseInt(name, 10, 32)
		value, ok := parseWith(text, '.')
		why := ""
		switch {
		case c == 0 && s.Labelled && !paired:
			label, why = word, badLabel(word)
		case c == 0 && s.Labelled:
			why = badLabel("")
		case name == "qid" && paired:
		case !paired || indexErr != nil || index < 0 || index == math.MaxInt32 || !ok || strings.Contains(text, ","):
			why = fmt.Sprintf("%.40q is not index:value, with an index from 0 to 2^31 − 2: mend it, or check that the file is whole", word)
		default:
			s.entries, why = append(s.entries, entry{int(index), value}), s.options.unusable(value)
		}
		if why != "" {
			return "", cellError(s.lines.number, c+1, "%s", why)
		}
	}
	return strings.Clone(label), nil
}

func (s *libsvm) next() (Row, error) {
	label, err := s.parse()
	if err != nil {
		return Row{}, err
	}
	row := Row{Index: s.row.Index[:0], Value: s.row.Value[:0], Label: label, Line: s.lines.number}
	for k := range s.entries {
		e := &s.entries[k]
		if e.index < s.first || e.index-s.first >= s.columns {
			return row, cellError(row.Line, k+2, "the index %d is not among the %d inputs, which count from %d: check the spec's input, and -first-index", e.index, s.columns, s.first)
		}
		if e.index -= s.first; s.picked != nil {
			input, ok := s.picked[e.index]
			if e.index = input; !ok {
				e.index = -1
			}
		}
	}
	slices.SortStableFunc(s.entries, func(a, b entry) int { return a.index - b.index })
	for k, e := range s.entries {
		switch {
		case e.index < 0:
		case k > 0 && e.index == s.entries[k-1].index:
			return row, cellError(row.Line, k+2, "an index is there twice: give each once")
		default:
			row.Index, row.Value = append(row.Index, int32(e.index)), append(row.Value, e.value)
		}
	}
	s.row = row
	return row, nil
}
