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
	options Options
	source  *source
	lines   *lines
	skips   skips

	first    int         // the index of input 0
	reason   string      // why that is the first index
	columns  int         // that the file may have
	layout   layout      // of the columns
	picked   map[int]int // the input of each column that -columns names
	labelled bool
	extras   []string // the kinds of word, such as qid, that were seen and are no inputs

	entries []entry
	row     Row
}

type entry struct {
	index int
	value float64
}

// annotations are SVMlight's pairs that are no inputs.
var annotations = []string{"qid", "sid", "cost"}

// pair matches index:value, but not a time of day such as 08:30.
var pair = regexp.MustCompile(`^(0|-?[1-9]\d*|0\d\d+|qid|sid|cost):(?i:[-+.\de]+|[-+]?(nan|inf))$`)

// wordsOf returns those of a line, without its remark.
func wordsOf(line string) []string {
	line, _, _ = strings.Cut(line, "#")
	return strings.Fields(line)
}

// looksLikeLIBSVM reports whether most lines that have more than a label are a label and pairs.
// With -label, which is for tables, all must be.
func looksLikeLIBSVM(sample []string, o Options) bool {
	sound, unsound := 0, 0
	for _, line := range sample {
		words := wordsOf(line)
		if len(words) > 0 && !strings.ContainsAny(words[0], ":;") && (!strings.Contains(words[0], ",") || IsLabelList(words[0])) {
			words = words[1:]
		}
		switch {
		case len(words) == 0:
		case slices.ContainsFunc(words[:min(len(words), 100)], func(word string) bool { return !pair.MatchString(word) }):
			unsound++
		default:
			sound++
		}
	}
	return sound > 0 && (unsound == 0 || sound >= unsound && o.Label == "")
}

func openLIBSVM(src *source, l *lines, o Options) (*libsvm, error) {
	if o.Label != "" {
		return nil, errors.New("-label: a LIBSVM file has its label first in each row: leave the flag out, or give -delimiter if this is a table")
	}
	s := &libsvm{options: o, source: src, lines: l, columns: o.Width, row: Row{Index: []int32{}}}
	if o.Columns != "" || o.Drop != "" {
		s.columns = 0
	}
	s.labelled = slices.ContainsFunc(l.ahead, func(line string) bool {
		words := wordsOf(line)
		return len(words) > 0 && !strings.Contains(words[0], ":")
	})
	s.first, s.reason = statedFirstIndex(l.ahead, o)
	if s.first < 0 || s.columns == 0 {
		if err := s.survey(); err != nil {
			return nil, err
		}
	}
	s.layout = layout{columns: s.columns, label: -1}
	if o.Columns == "" && o.Drop == "" {
		return s, nil
	}
	if o.Columns == "" && s.columns > maxWidth {
		return nil, fmt.Errorf("-drop: the file has over %d columns, which are too many to list: remove those columns from the file", maxWidth)
	}
	var err error
	s.layout, err = arrange(Options{Columns: o.Columns, Drop: o.Drop}, s.columns, nil, nil)
	if err != nil {
		return nil, err
	}
	s.picked = map[int]int{}
	for i, c := range s.layout.inputs {
		s.picked[c] = i
	}
	return s, nil
}

// statedFirstIndex returns the first index, and who says so; or -1 if only the indices can tell.
func statedFirstIndex(sample []string, o Options) (first int, reason string) {
	start := slices.IndexFunc(sample, func(line string) bool { return len(wordsOf(line)) > 0 })
	switch remarks := strings.Join(sample[:start], "\n"); { // scikit-learn says so, when it is given a comment.
	case o.FirstIndex != "":
		return int(o.FirstIndex[0] - '0'), ""
	case strings.Contains(remarks, "zero-based"):
		return 0, " as its remark says"
	case strings.Contains(remarks, "one-based"):
		return 1, " as its remark says"
	case o.Trained.FirstIndex != nil:
		return *o.Trained.FirstIndex, " as in the training file"
	}
	return -1, ""
}

// survey reads ahead for the first index and the width, and then starts again.
func (s *libsvm) survey() error {
	if s.source.size < 0 {
		rest, w := io.Pipe()
		go func() { w.CloseWithError(s.lines.copyTo(w)) }()
		if err := errors.Join(s.source.spool(rest), rest.Close()); err != nil {
			return err
		}
		s.options.Encoding = ""
		if err := s.restart(); err != nil {
			return err
		}
	}
	lowest, highest := math.MaxInt, 0
	for s.columns == 0 || lowest > 0 && highest < s.columns {
		_, err := s.parse()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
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
	case s.columns == 0 && s.options.Columns == "" && s.options.Drop == "":
		s.first, s.reason = 1, " as none is 0, unless you give -first-index 0"
	case s.columns > 0 && highest >= s.columns:
		s.first = 1
	default:
		return fmt.Errorf("its indices run from %d to %d, so it is ambiguous whether they count from 0 or from 1: "+
			"give -first-index 1, as LIBSVM writes, or -first-index 0, as scikit-learn does", min(lowest, highest), highest)
	}
	s.columns = cmp.Or(s.columns, max(1, highest+1-s.first))
	if err := s.source.rewind(); err != nil {
		return err
	}
	return s.restart()
}

func (s *libsvm) restart() (err error) {
	s.skips = skips{}
	s.lines, err = newLines(s.source, s.options.Encoding)
	return err
}

func (s *libsvm) contents() Contents {
	return Contents{Schema: Schema{FirstIndex: &s.first}, Width: s.layout.inputCount(), Sparse: true, Labelled: s.labelled}
}

func (s *libsvm) describe() account {
	a := account{format: "LIBSVM", traits: []string{fmt.Sprint("indices from ", s.first, s.reason)}, inputs: s.layout.inputCount()}
	if !s.labelled {
		a.traits = append(a.traits, "no labels")
	}
	if unused := s.columns - a.inputs; unused > 0 {
		a.remarks = append(a.remarks, "left out "+count(unused, "column"))
	}
	for _, name := range s.extras {
		a.remarks = append(a.remarks, name+" is no input")
	}
	a.remarks = append(a.remarks, s.skips.remarks()...)
	return a
}

// nextWords returns those of the next line that has any, and whether it starts with a space.
func (s *libsvm) nextWords() (words []string, indented bool, err error) {
	for {
		line, err := s.lines.next()
		if err != nil {
			return nil, false, err
		}
		switch words := wordsOf(line); {
		case len(words) > 0:
			s.skips.sawRow()
			return words, line[0] == ' ', nil
		case strings.Contains(line, "#"):
			s.skips.add(skipRemark, s.lines.number)
		default:
			s.skips.add(skipBlank, s.lines.number)
		}
	}
}

// parse reads the pairs of the next row into entries, and returns the rest of the row.
// In its errors, a column is a word of the line.
func (s *libsvm) parse() (Row, error) {
	words, indented, err := s.nextWords()
	if err != nil {
		return Row{}, err
	}
	row := Row{Line: s.lines.number}
	s.entries = s.entries[:0]
	for c, word := range words {
		name, text, paired := strings.Cut(word, ":")
		why := ""
		switch {
		case c == 0 && s.labelled && !paired:
			row.Label, why = strings.Clone(word), badLabel(word, true)
		case c == 0 && s.labelled && !indented: // scikit-learn writes an empty set of labels as a space.
			why = badLabel("", true)
		case paired && slices.Contains(annotations, name):
			if name == "qid" {
				row.Query = strings.Clone(text)
			}
			if !slices.Contains(s.extras, name) {
				s.extras = append(s.extras, strings.Clone(name))
			}
		default:
			why = s.addEntry(word, name, text)
		}
		if why != "" {
			return row, cellError(row.Line, c+1, "%s", why)
		}
	}
	return row, nil
}

// addEntry takes the word name:text, or says why it cannot.
func (s *libsvm) addEntry(word, name, text string) (why string) {
	index, err := strconv.ParseInt(name, 10, 32)
	value, ok := parsePlain(text)
	if err != nil || index < 0 || index == math.MaxInt32 || !ok {
		return fmt.Sprintf("%.40q is not index:value, with an index from 0 to 2^31 − 2: mend it, or check that the file is whole", word)
	}
	s.entries = append(s.entries, entry{int(index), value})
	return s.options.unusable(value)
}

func (s *libsvm) next() (Row, error) {
	row, err := s.parse()
	if err != nil {
		return Row{}, err
	}
	row.Index, row.Value = s.row.Index[:0], s.row.Value[:0]
	for k := range s.entries {
		e := &s.entries[k]
		if e.index < s.first || e.index-s.first >= s.columns {
			return row, cellError(row.Line, k+2, "the index %d is not among the %d inputs, which count from %d%s: "+
				"check the spec's input, and -first-index", e.index, s.columns, s.first, s.reason)
		}
		e.index = s.inputOf(e.index - s.first)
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

// inputOf returns the input that a column is, or -1.
func (s *libsvm) inputOf(column int) int {
	if s.picked == nil {
		return column
	}
	if input, ok := s.picked[column]; ok {
		return input
	}
	return -1
}
