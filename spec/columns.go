package spec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v4"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

// This file reads the entries of the key prepare.

const notColumns = `takes a list with an entry for each column: write "- {column: age, center: 40, scale: 12}" on the lines below it`

// columnValue reads the value of a key into the place that [prepare.EntryKey] gives. Its error reads as a sentence after the key's name.
func (r *nodeReader) columnValue(place any, n *yaml.Node) (err error) {
	switch p := place.(type) {
	case *string:
		*p, err = r.text(n)
	case *bool:
		var text string
		if text, err = r.text(n); err == nil {
			err = boolean{func(*Spec) *bool { return p }}.parse(nil, text)
		}
	case *float64:
		*p, err = r.number(n)
	case **float64:
		*p = new(float64)
		**p, err = r.number(n)
	case prepare.Positive:
		*p.Number, err = r.positive(n)
	case prepare.Either:
		*p.Flag, err = r.either(n, p.Usual, p.Other)
	case prepare.Word:
		if *p.Text, err = r.text(n); err == nil && !slices.Contains(p.Words, *p.Text) {
			err = fmt.Errorf("%s is unknown: use one of %s", show(*p.Text), strings.Join(p.Words, ", "))
		}
	case prepare.Cell:
		*p.Text = new(string)
		**p.Text, err = r.text(n)
	case prepare.Gaps:
		var texts []string
		err = r.texts(&texts, n, "[365243, unknown]")
		for _, text := range texts {
			p.AddGap(text)
		}
	case **[2]float64:
		*p, err = r.ends(n)
	case *[]string:
		err = r.texts(p, n, "[north, south]")
	case *[]float64:
		err = r.values(p, n)
	case *[][]float64:
		err = r.vectors(p, n)
	default:
		err = r.curve(place.(*[][2]float64), n)
	}
	return err
}

// columnKeys are those of all kinds of column.
var columnKeys = sync.OnceValue(prepare.Keys)

// columns returns the entries of a list, and reports what is wrong with them.
func (r *nodeReader) columns(list *yaml.Node) (all []Column) {
	if list.Kind != yaml.SequenceNode || len(list.Content) == 0 {
		r.found.add(r.at(list), "prepare %s", notColumns)
		return nil
	}
	for i := 0; i < len(list.Content) && !r.stopped(); i++ {
		all = append(all, r.column(list.Content[i]))
	}
	return all
}

func (r *nodeReader) column(node *yaml.Node) (c Column) {
	entries, ok := r.entries(node)
	if !ok {
		r.found.add(r.at(node), "prepare %s", notColumns)
	}
	entries = slices.DeleteFunc(entries, func(e entry) bool { return isUnset(e.name, r.follow(e.value)) })
	kind := prepare.Numbers.Info()
	for _, k := range slices.Backward(prepare.Kinds()) {
		if marker := k.Info().Marker; marker != "" && slices.ContainsFunc(entries, func(e entry) bool { return e.name == marker }) {
			kind = k.Info()
		}
	}
	before := len(*r.found)
	for _, e := range entries {
		switch i := slices.IndexFunc(columnKeys(), func(k prepare.EntryKey) bool { return k.Name == e.name }); {
		case i < 0:
			var names []string
			for _, k := range columnKeys() {
				names = append(names, k.Name)
			}
			r.found.add(e.at, "unknown key %.40q of a column: %s", e.name, suggest(e.name, names))
		case !kind.Takes(e.name):
			r.found.add(e.at, "%s is not used by a column of %s: remove it%s", e.name, kind.Name, kind.Hint)
		default:
			if err := r.columnValue(columnKeys()[i].Value(&c), e.value); err != nil {
				r.found.add(r.at(e.value), "%s %v", e.name, err)
			}
		}
	}
	if problem := prepare.KindOf(c).Validate(c); problem != "" && len(*r.found) == before {
		r.found.add(r.at(node), "%s", problem)
	}
	if factor := c.Factor(); factor == 0 || math.IsInf(factor, 0) {
		r.found.add(r.at(node), "weight over scale is beyond the range of float64: bring them closer together")
	}
	return c
}

func (r *nodeReader) text(n *yaml.Node) (string, error) {
	n = r.follow(n)
	text, problem := scalar(n)
	switch {
	case problem != "":
		return "", errors.New(problem)
	case isNull(n):
		return "", errors.New("has no value: give it one, in quotes if it is the word null")
	}
	return text, nil
}

// either reads one of two words, and reports whether it is the second.
func (r *nodeReader) either(n *yaml.Node, usual, other string) (bool, error) {
	text, err := r.text(n)
	if err == nil && usual == "" && text != other {
		return false, fmt.Errorf("%s is unknown: use %s", show(text), other)
	} else if err == nil && text != usual && text != other {
		return false, fmt.Errorf("%s is unknown: use %s or %s", show(text), usual, other)
	}
	return text == other, err
}

// number reads one of either sign.
func (r *nodeReader) number(n *yaml.Node) (x float64, err error) {
	text, err := r.text(n)
	if err != nil {
		return 0, err
	}
	size, negative := strings.CutPrefix(text, "-")
	if strings.HasPrefix(size, "-") || (number{func(*Spec) *float64 { return &x }, true}).parse(nil, size) != nil {
		return 0, fmt.Errorf("%s is not a finite number: use one such as -0.5", show(text))
	}
	if negative && x != 0 {
		return -x, nil
	}
	return x, nil
}

func (r *nodeReader) positive(n *yaml.Node) (float64, error) {
	x, err := r.number(n)
	if err == nil && x <= 0 {
		return 0, fmt.Errorf("%v is not above 0: use a positive number, or unused: true to leave the column out", x)
	}
	return x, err
}

func (r *nodeReader) ends(n *yaml.Node) (*[2]float64, error) {
	if n = r.follow(n); n.Kind != yaml.SequenceNode || len(n.Content) != 2 {
		return nil, errors.New("takes the least and the greatest number: write it as [18, 92]")
	}
	least, errLeast := r.number(n.Content[0])
	most, errMost := r.number(n.Content[1])
	if err := cmp.Or(errLeast, errMost); err != nil || least <= most {
		return &[2]float64{least, most}, err
	}
	return nil, fmt.Errorf("goes down from %v to %v: put the least number first", least, most)
}

func (r *nodeReader) curve(curve *[][2]float64, n *yaml.Node) error {
	notPoints := errors.New("takes two or more points: write it as [[0, 0], [10, 1], [1000, 2]]")
	if n = r.follow(n); n.Kind != yaml.SequenceNode || len(n.Content) < 2 {
		return notPoints
	}
	for i := 0; i < len(n.Content) && !r.stopped(); i++ {
		point := r.follow(n.Content[i])
		if point.Kind != yaml.SequenceNode || len(point.Content) != 2 {
			return notPoints
		}
		x, errX := r.number(point.Content[0])
		y, errY := r.number(point.Content[1])
		switch {
		case errX != nil:
			return errX
		case errY != nil:
			return errY
		case i > 0 && x <= (*curve)[i-1][0]:
			return fmt.Errorf("has the point at %v after that at %v: put them in ascending order, each once", x, (*curve)[i-1][0])
		}
		*curve = append(*curve, [2]float64{x, y})
	}
	return nil
}

func (r *nodeReader) texts(texts *[]string, n *yaml.Node, example string) error {
	if n = r.follow(n); n.Kind != yaml.SequenceNode || len(n.Content) == 0 {
		return errors.New("takes a list of texts: write it as " + example)
	}
	seen := map[string]bool{}
	for i := 0; i < len(n.Content) && !r.stopped(); i++ {
		text, err := r.text(n.Content[i])
		if err != nil {
			return fmt.Errorf("item %d %w", i+1, err)
		}
		if seen[text] {
			return fmt.Errorf("has %s twice: give it once", show(text))
		}
		seen[text], *texts = true, append(*texts, text)
	}
	return nil
}

func (r *nodeReader) values(values *[]float64, n *yaml.Node) error {
	if n = r.follow(n); n.Kind != yaml.SequenceNode || len(n.Content) == 0 {
		return errors.New("takes a number for each category: write it as [0.5, -1]")
	}
	for i := 0; i < len(n.Content) && !r.stopped(); i++ {
		x, err := r.number(n.Content[i])
		if err != nil {
			return fmt.Errorf("item %d %w", i+1, err)
		}
		*values = append(*values, x)
	}
	return nil
}

func (r *nodeReader) vectors(vectors *[][]float64, n *yaml.Node) error {
	notLists := errors.New("takes a list of numbers for each category: write it as [[0.5, 1], [-1, 0]]")
	if n = r.follow(n); n.Kind != yaml.SequenceNode || len(n.Content) == 0 {
		return notLists
	}
	*vectors = make([][]float64, len(n.Content))
	for i := 0; i < len(n.Content) && !r.stopped(); i++ {
		if r.values(&(*vectors)[i], n.Content[i]) != nil {
			return notLists
		}
	}
	return nil
}
