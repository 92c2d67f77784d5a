// Package dataset has what a model is fitted to: rows, their labels and weights, and their folds.
package dataset

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// A Set is rows of inputs with their labels.
type Set struct {
	Rows Rows
	Labels
}

// Subset returns the examples at some places.
func (s Set) Subset(index []int) Set { return Set{Pick(s.Rows, index), s.Labels.Subset(index)} }

// Rows can be read many times, and in any order.
type Rows interface {
	Len() int
	// Reader returns a function that reads one row, which lasts until its next call. Each goroutine needs its own.
	Reader() func(i int) (data.Row, error)
}

// InMemory is rows that have been read.
type InMemory []data.Row

// Len implements [Rows].
func (m InMemory) Len() int { return len(m) }

// Reader implements [Rows].
func (m InMemory) Reader() func(int) (data.Row, error) {
	return func(i int) (data.Row, error) { return m[i], nil }
}

// Keep reads some dense rows into memory.
func Keep(rows Rows) (InMemory, error) {
	kept, read, memory := make(InMemory, rows.Len()), rows.Reader(), []float64(nil)
	for i := range kept {
		row, err := read(i)
		if err != nil {
			return nil, err
		}
		if memory == nil {
			memory = make([]float64, len(kept)*len(row.Value))
		}
		kept[i] = data.Row{Value: memory[i*len(row.Value):][:len(row.Value)], Line: row.Line}
		copy(kept[i].Value, row.Value)
	}
	return kept, nil
}

// Pick returns the rows at some places.
func Pick(rows Rows, index []int) Rows { return picked{rows, index} }

// Spread returns up to n rows, at even distances.
func Spread(rows Rows, n int) Rows { return Pick(rows, evenly(rows.Len(), n)) }

// Spread returns up to n examples, at even distances.
func (s Set) Spread(n int) Set { return s.Subset(evenly(s.Len(), n)) }

// Scaled returns dense rows with one input times a factor.
func Scaled(rows Rows, input int, factor float64) Rows { return scaled{rows, input, factor} }

type scaled struct {
	Rows
	input  int
	factor float64
}

func (s scaled) Reader() func(int) (data.Row, error) {
	read, own := s.Rows.Reader(), []float64{}
	return func(i int) (data.Row, error) {
		row, err := read(i)
		if err == nil {
			own = append(own[:0], row.Value...)
			row.Value, own[s.input] = own, own[s.input]*s.factor
		}
		return row, err
	}
}

func evenly(rows, n int) []int {
	index := make([]int, min(n, rows))
	for i := range index {
		index[i] = int(int64(i) * int64(rows) / int64(len(index)))
	}
	return index
}

type picked struct {
	of    Rows
	index []int
}

func (p picked) Len() int { return len(p.index) }

func (p picked) Reader() func(int) (data.Row, error) {
	read := p.of.Reader()
	return func(i int) (data.Row, error) { return read(p.index[i]) }
}

// Shuffled returns the numbers below n in an order that is the same on every run.
func Shuffled(n int, seed uint64) []int { return rand.New(rand.NewPCG(seed, 0x5eed)).Perm(n) }

// Labels are the classes of some rows, or else their values.
type Labels struct {
	Classes []string       // their names, or nil for a regression
	Class   []int          // of each row
	Values  linalg.Vectors // for each target, a number for each row
	// Weights says how many times each row counts, in a fit and in a score. Nil means once.
	Weights []float64

	// These say how rows are held out, and may be nil. Rows with the same one of Groups stay together, and Repeats marks
	// those that are copies of an earlier row. The rows with the greatest Times are held out, and none whose time is NaN.
	Groups  []int
	Repeats []bool
	Times   []float64

	// Offsets, unless they are nil, are added to the scores of each of the [Labels.Targets]. A model gets them by other means than its features.
	Offsets linalg.Vectors
	// NonNegative lists the targets that a model is never to predict below 0.
	NonNegative []int
}

// Len returns the number of rows.
func (l Labels) Len() int {
	if len(l.Values) > 0 {
		return len(l.Values[0])
	}
	return len(l.Class)
}

// Subset returns the labels at some places.
func (l Labels) Subset(index []int) Labels {
	some := Labels{Classes: l.Classes, Class: pick(l.Class, index), Weights: pick(l.Weights, index), NonNegative: l.NonNegative}
	some.Groups, some.Repeats, some.Times = pick(l.Groups, index), pick(l.Repeats, index), pick(l.Times, index)
	for _, values := range l.Values {
		some.Values = append(some.Values, pick(values, index))
	}
	for _, offsets := range l.Offsets {
		some.Offsets = append(some.Offsets, pick(offsets, index))
	}
	return some
}

// Offset returns the examples with the direct terms of a model as their offsets. The score of two classes is the difference of theirs.
func (s Set) Offset(direct modelfile.Direct) (Set, error) {
	if direct == nil {
		return s, nil
	}
	read := s.Rows.Reader()
	s.Offsets = linalg.NewVectors(s.Targets(), s.Len())
	for i := range s.Len() {
		row, err := read(i)
		if err != nil {
			return s, err
		}
		for _, term := range direct {
			if value := term.Slope * row.Value[term.Input]; len(s.Classes) == 2 {
				s.Offsets[0][i] += float64(2*term.Target-1) * value
			} else {
				s.Offsets[term.Target][i] += value
			}
		}
	}
	return s, nil
}

// Residual returns the labels of a regression less their offsets, which is all the same to the squared loss.
func (l Labels) Residual() Labels {
	if l.Offsets != nil && l.Classes == nil {
		l.Values = l.Values.Clone()
		l.Values.AddScaled(-1, l.Offsets)
		l.Offsets = nil
	}
	return l
}

// AddOffsets adds them to the scores of all rows, and returns those.
func (l Labels) AddOffsets(scores linalg.Vectors) linalg.Vectors {
	if l.Offsets != nil {
		scores.AddScaled(1, l.Offsets)
	}
	return scores
}

// NeverNegative returns the targets of a regression that no row has below 0.
func (l Labels) NeverNegative() (targets []int) {
	for t, values := range l.Values {
		if !slices.ContainsFunc(values, func(y float64) bool { return y < 0 }) {
			targets = append(targets, t)
		}
	}
	return targets
}

func pick[E any](all []E, index []int) (some []E) {
	for k := 0; k < len(index) && all != nil; k++ {
		some = append(some, all[index[k]])
	}
	return some
}

// Append adds the labels of more rows, which have the same classes or as many values.
func (l *Labels) Append(more Labels) {
	l.Classes, l.Class, l.Weights = more.Classes, append(l.Class, more.Class...), append(l.Weights, more.Weights...)
	l.Groups, l.Times, l.NonNegative = append(l.Groups, more.Groups...), append(l.Times, more.Times...), more.NonNegative
	l.Values, l.Offsets = appended(l.Values, more.Values), appended(l.Offsets, more.Offsets)
}

func appended(own, more linalg.Vectors) linalg.Vectors {
	for t, values := range more {
		if t == len(own) {
			own = append(own, nil)
		}
		own[t] = append(own[t], values...)
	}
	return own
}

// Weight returns the weight of a row.
func (l Labels) Weight(row int) float64 {
	if l.Weights == nil {
		return 1
	}
	return l.Weights[row]
}

// TotalWeight returns the weight of all rows.
func (l Labels) TotalWeight() float64 {
	if l.Weights == nil {
		return float64(l.Len())
	}
	return floats.Sum(l.Weights)
}

// MeanWeight returns that of a row. A ridge counts against it.
func (l Labels) MeanWeight() float64 { return l.TotalWeight() / float64(l.Len()) }

// Targets returns how many scores a solver fits. Two classes need only the second one's.
func (l Labels) Targets() int {
	if len(l.Classes) == 2 {
		return 1
	}
	return max(len(l.Classes), len(l.Values))
}

// Target returns target t of a row. The target of a class is +1 for its own rows, and −1 for the others.
func (l Labels) Target(t, row int) float64 {
	switch {
	case l.Classes == nil:
		return l.Values[t][row]
	case l.Class[row] == t+len(l.Classes)-l.Targets():
		return 1
	}
	return -1
}

// Means returns the weighted mean of each target. It sums about the first row, so the mean of a constant is exact.
func (l Labels) Means() []float64 {
	means, total := make([]float64, l.Targets()), l.TotalWeight()
	for t := range means {
		first := l.Target(t, 0)
		for row := range l.Len() {
			means[t] += l.Weight(row) * (l.Target(t, row) - first) / total
		}
		means[t] += first
	}
	return means
}

// Centred returns each target of each row, less its mean.
func (l Labels) Centred() linalg.Vectors {
	y := linalg.NewVectors(l.Targets(), l.Len())
	for t, mean := range l.Means() {
		for row := range y[t] {
			y[t][row] = l.Target(t, row) - mean
		}
	}
	return y
}

// Counts returns how many rows each class has, or nil for a regression.
func (l Labels) Counts() []int {
	if l.Classes == nil {
		return nil
	}
	counts := make([]int, len(l.Classes))
	for _, class := range l.Class {
		counts[class]++
	}
	return counts
}

// Shares returns the share of each class in the weight, as if each had half a row more; or nil for a regression.
func (l Labels) Shares() (shares []float64) {
	if l.Classes == nil {
		return nil
	}
	shares = slices.Repeat([]float64{l.MeanWeight() / 2}, len(l.Classes))
	for row, class := range l.Class {
		shares[class] += l.Weight(row)
	}
	return floats.ScaleTo(shares, 1/floats.Sum(shares), shares)
}
