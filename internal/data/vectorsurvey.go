package data

import (
	"errors"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data/typed"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// A vectorSurvey tells from some cells whether a column holds vectors.
type vectorSurvey struct {
	lists, others int         // cells that are no gaps
	strays        int         // the others that follow a list, and so are no heading; and texts with ragged inner lists
	lengths       map[int]int // how many lists have each
	usual         int         // the commonest length
	texts         map[string]bool
	fractions     bool
}

func (s *vectorSurvey) add(cell typed.Cell) {
	list := cell.List
	switch {
	case cell.Kind == typed.Null, cell.Kind == typed.Text && (spelling.IsGap(cell.Text) || cell.Text == "[]"):
		return
	case cell.Kind == typed.Text && isVector(cell.Text):
		var err error
		if list, err = parseVector(nil, cell.Text); errors.Is(err, errElided) {
			list = slices.Repeat([]float64{0.5}, longVector) // It will be refused, with the way out.
		}
		if s.texts == nil {
			s.texts = map[string]bool{}
		}
		s.texts[cell.Text] = true
	}
	if len(list) == 0 {
		s.others, s.strays = s.others+1, s.strays+min(s.lists, 1)
		return
	}
	s.addLists(len(list), 1)
	if cell.Kind == typed.Text && nestingOf(cell.Text) == typed.Ragged {
		s.strays++
	}
	s.fractions = s.fractions || slices.ContainsFunc(list, func(x float64) bool { return x != math.Trunc(x) && !math.IsNaN(x) })
}

// addLists counts n lists of one length.
func (s *vectorSurvey) addLists(length, n int) {
	if s.lengths == nil {
		s.lengths = map[int]int{}
	}
	s.lists += n
	if s.lengths[length] += n; s.lengths[length] > s.lengths[s.usual] {
		s.usual = length
	}
}

// longVector is a length from which a list of whole numbers is no set of tags or pair of bounds.
const longVector = 16

// length returns that of the column's vectors, or 0 if it has none. Where its cells may be texts or categories instead, it asks for more.
func (s *vectorSurvey) length(mayBeTexts bool) int {
	areTokens := !s.fractions && s.lists > 2 && 4*s.lengths[s.usual] < 3*s.lists
	if s.usual < 2 || s.lists < s.others || areTokens || mayBeTexts && (s.isRagged() || s.mayBeCategories()) {
		return 0
	}
	return s.usual
}

// isRagged reports whether the cells differ by nature. A rare misfit among long vectors is damage instead, and will be refused.
func (s *vectorSurvey) isRagged() bool {
	misfits := s.lists - s.lengths[s.usual] + s.strays
	isDamage := s.usual >= longVector && 50*misfits <= s.lists
	return misfits > 0 && !isDamage
}

// mayBeCategories reports whether the lists are short texts such as [0, 10].
func (s *vectorSurvey) mayBeCategories() bool {
	areShortTexts := s.texts != nil && s.usual < longVector
	areBounds, repeat := !s.fractions || s.usual == 2, 2*len(s.texts) <= s.lists
	return areShortTexts && (areBounds || repeat)
}
