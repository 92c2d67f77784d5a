package spec

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
)

// This file reads the entries of the key prepare.

const notColumns = `takes a list with an entry for each column: write "- {column: age, center: 40, scale: 12}" on the lines below it`

// columnKeys has the reader of each key of an entry. Its error reads as a sentence after the key's name.
var columnKeys = map[string]func(r *nodeReader, c *Column, value *yaml.Node) error{
	"column": func(r *nodeReader, c *Column, n *yaml.Node) (err error) { c.Name, err = r.text(n); return err },
	"center": func(r *nodeReader, c *Column, n *yaml.Node) (err error) { c.Center, err = r.number(n); return err },
	"scale":  func(r *nodeReader, c *Column, n *yaml.Node) (err error) { c.Scale, err = r.positive(n); return err },
	"weight": func(r *nodeReader, c *Column, n *yaml.Node) (err error) { c.Weight, err = r.positive(n); return err },
	"flag":   func(r *nodeReader, c *Column, n *yaml.Node) (err error) { c.Flag, err = r.positive(n); return err },
	"gap": func(r *nodeReader, c *Column, n *yaml.Node) error {
		x, err := r.number(n)
		c.Gap = &x
		return err
	},
	"unused": func(r *nodeReader, c *Column, n *yaml.Node) error {
		text, err := r.text(n)
		if err != nil {
			return err
		}
		return boolean{func(*Spec) *bool { return &c.Unused }}.parse(nil, text)
	},
	"match": func(r *nodeReader, c *Column, n *yaml.Node) (err error) {
		c.ByValue, err = r.either(n, "text", "value")
		return err
	},
	"infinite": func(r *nodeReader, c *Column, n *yaml.Node) (err error) {
		c.InfiniteGap, err = r.either(n, "number", "gap")
		return err
	},
	"curve":      (*nodeReader).curve,
	"categories": (*nodeReader).categories,
	"values":     (*nodeReader).values,
}

// columnKeyNames is in the order of the docs.
var columnKeyNames = []string{"column", "center", "scale", "weight", "curve", "gap", "flag", "infinite", "categories", "match", "values", "unused"}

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
	isText := slices.ContainsFunc(entries, func(e entry) bool { return e.name == "categories" })
	before := len(*r.found)
	for _, e := range entries {
		switch read := columnKeys[e.name]; {
		case read == nil:
			r.found.add(e.at, "unknown key %.40q of a column: %s", e.name, suggest(e.name, columnKeyNames))
		case isText && !slices.Contains([]string{"column", "weight", "categories", "match", "values", "unused"}, e.name):
			r.found.add(e.at, `%s is not used by a column of categories: remove it; the category "" stands for a gap`, e.name)
		case !isText && e.name == "match":
			r.found.add(e.at, "match is not used by a column of numbers: remove it, or add categories")
		default:
			if err := read(r, &c, e.value); err != nil {
				r.found.add(r.at(e.value), "%s %v", e.name, err)
			}
		}
	}
	if c.Values != nil && len(c.Values) != len(c.Categories) && len(*r.found) == before {
		r.found.add(r.at(node), "this column has %d values for %d categories: give one for each", len(c.Values), len(c.Categories))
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
	if err == nil && text != usual && text != other {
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

func (r *nodeReader) curve(c *Column, n *yaml.Node) error {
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
		case i > 0 && x <= c.Curve[i-1][0]:
			return fmt.Errorf("has the point at %v after that at %v: put them in ascending order, each once", x, c.Curve[i-1][0])
		}
		c.Curve = append(c.Curve, [2]float64{x, y})
	}
	return nil
}

func (r *nodeReader) categories(c *Column, n *yaml.Node) error {
	if n = r.follow(n); n.Kind != yaml.SequenceNode || len(n.Content) == 0 {
		return errors.New("takes a list of texts: write it as [north, south]")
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
		seen[text], c.Categories = true, append(c.Categories, text)
	}
	return nil
}

func (r *nodeReader) values(c *Column, n *yaml.Node) error {
	if n = r.follow(n); n.Kind != yaml.SequenceNode || len(n.Content) == 0 {
		return errors.New("takes a number for each category: write it as [0.5, -1]")
	}
	for i := 0; i < len(n.Content) && !r.stopped(); i++ {
		x, err := r.number(n.Content[i])
		if err != nil {
			return fmt.Errorf("item %d %w", i+1, err)
		}
		c.Values = append(c.Values, x)
	}
	return nil
}
