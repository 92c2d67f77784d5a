package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/quote"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

// This file gives rows their weights, groups and times.

// readStanding adds to the labels what the flags and the copies among the rows say of each row.
func (l *Labeller) readStanding(labels *Labels, inputs Rows) (err error) {
	labels.NonNegative = labels.NeverNegative()
	var groups, times []string
	for _, s := range l.standings {
		groups, times = append(groups, s.Group), append(times, s.Time)
		if l.file.WeightName != "" {
			labels.Weights = append(labels.Weights, s.Weight)
		}
	}
	if l.Balance && labels.Classes == nil {
		return fmt.Errorf("%s: -balance is for classes, but the labels are taken for numbers: leave it out, or give -task classify", l.source)
	} else if l.Balance {
		l.factors = labels.Balancing()
		labels.WeighClasses(l.factors)
	}
	if name := l.file.OrderName; name != "" {
		if labels.Times, err = l.readTimes(times); err != nil {
			return err
		}
	}
	if labels.Groups, labels.Repeats, err = Copies(Set{inputs, *labels}, l.Columns); err != nil {
		return err
	}
	if copies := labels.Copies(); copies > 1+labels.Len()/100 {
		l.Note(fmt.Sprintf("%s: %d of its rows are copies of earlier ones, and are held out together with them, so the held-out score is that of new rows", l.source, copies))
	}
	if name := l.file.GroupName; name != "" {
		labels.Groups = JoinGroups(GroupsOf(groups), labels.Groups)
	}
	if l.HeldOutBy() != AtRandom && labels.Len() >= Parts && labels.Folds(0) == nil {
		return fmt.Errorf("%s: it cannot hold out %s, as too few rows differ in that: give -group or -order another column", l.source, l.HeldOutBy())
	}
	return nil
}

// HeldOutBy says in words how rows are held out.
func (l *Labeller) HeldOutBy() string {
	group, order := "whole groups of "+quote.Short(l.file.GroupName, 40), "the latest by "+quote.Short(l.file.OrderName, 40)
	switch {
	case l.file.GroupName != "" && l.file.OrderName != "":
		return order + ", in " + group
	case l.file.GroupName != "":
		return group
	case l.file.OrderName != "":
		return order
	}
	return AtRandom
}

// AtRandom is what [Labeller.HeldOutBy] says if no flag does.
const AtRandom = "at random"

// A Weighing says where the weights of some rows are from. Either field may be zero.
type Weighing struct {
	Column  string
	Balance []float64 // a further factor for each class
}

// Weighing returns that of the labels that were read.
func (l *Labeller) Weighing() Weighing { return Weighing{l.file.WeightName, l.factors} }

func (l *Labeller) readTimes(texts []string) ([]float64, error) {
	times, err := TimesOf(texts, l.orderOfDates())
	if bad := new(spelling.DateError); errors.As(err, &bad) {
		return nil, fmt.Errorf("%s: row %d: -order: %.40q in %.40q %s", l.source, l.lines[bad.Place], texts[bad.Place], l.file.OrderName, bad.Advice(l.file.OrderName))
	}
	if first := slices.IndexFunc(times, math.IsNaN); first >= 0 {
		l.untimed = fmt.Sprintf("the rows with no time in %.40q, or with one that is far from all others, are never held out: %d, from row %d on.",
			l.file.OrderName, len(times)-len(slices.DeleteFunc(slices.Clone(times), math.IsNaN)), l.lines[first])
	}
	return times, nil
}

// TimesOf reads dates, in any given order of their parts, or else numbers. A gap or a stray time is NaN. Its error is a [*spelling.DateError].
func TimesOf(texts []string, order string) ([]float64, error) {
	times, _, err := spelling.ReadDates(texts, order)
	if err != nil {
		times = make([]float64, len(texts))
		for i, text := range texts {
			var isNumber bool
			if times[i], isNumber = data.Number(text); isNumber {
				continue
			}
			if times[i] = math.NaN(); spelling.IsGap(text) {
				continue
			}
			if bad := new(spelling.DateError); errors.As(err, &bad) && bad.Place < i { // The numbers went on for longer than the dates.
				err = &spelling.DateError{Place: i}
			}
			return nil, err
		}
	}
	for _, i := range prepare.Strays(times) {
		times[i] = math.NaN()
	}
	return times, nil
}

// GroupsOf returns for each text the place of the first that spells the same value. Each gap is a group of its own.
func GroupsOf(texts []string) []int {
	groups, first := make([]int, len(texts)), map[string]int{}
	for i, text := range texts {
		key := spelling.Code(text)
		if _, seen := first[key]; !seen || key == "" {
			first[key] = i
		}
		groups[i] = first[key]
	}
	return groups
}

// JoinGroups makes one of any groups that share a row. It changes the first list.
func JoinGroups(groups, others []int) []int {
	root := func(i int) int {
		for ; groups[i] != i; i = groups[i] {
			groups[i] = groups[groups[i]]
		}
		return i
	}
	for i, other := range others {
		a, b := root(i), root(other)
		groups[max(a, b)] = min(a, b)
	}
	for i := range groups {
		groups[i] = root(i)
	}
	return groups
}

// Balancing returns the factor for the weights of each class that gives all classes the same weight, and keeps the total.
func (l Labels) Balancing() []float64 {
	factors, total := make([]float64, len(l.Classes)), l.TotalWeight()
	for row, class := range l.Class {
		factors[class] += l.Weight(row)
	}
	for class, weight := range factors {
		factors[class] = total / float64(len(factors)) / cmp.Or(weight, total)
	}
	return factors
}

// WeighClasses multiplies the weight of each row by the factor of its class.
func (l *Labels) WeighClasses(factors []float64) {
	weights := make([]float64, l.Len())
	for row, class := range l.Class {
		weights[row] = l.Weight(row) * factors[class]
	}
	l.Weights = weights
}

// orderOfDates returns what -dates or the spec says of the column of -order, or "".
func (l *Labeller) orderOfDates() string {
	if i := l.file.OrderInput - 1; l.file.OrderDates == "" && 0 <= i && i < len(l.Columns) && l.Columns[i].Name == l.file.OrderName && !l.Columns[i].Unused {
		return l.Columns[i].Date
	}
	return l.file.OrderDates
}
