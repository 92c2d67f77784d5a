package data

import (
	"errors"
	"strconv"
	"strings"
)

// A literalParser reads the Python literals that a .npy header is made of. A string gives a
// string, an integer an int64, True and False a bool, a tuple or a list a []any, and a
// dictionary a map[string]any.
type literalParser struct {
	rest  string
	depth int
}

var errLiteral = errors.New("not a Python literal")

func parseLiteral(text string) (any, error) {
	p := literalParser{rest: text}
	v, err := p.value()
	if err == nil && strings.Trim(p.rest, " \t\r\n\x00") != "" {
		err = errLiteral
	}
	return v, err
}

// take passes over a token, if it comes next.
func (p *literalParser) take(token string) (ok bool) {
	p.rest, ok = strings.CutPrefix(strings.TrimLeft(p.rest, " \t\r\n"), token)
	return ok
}

func (p *literalParser) value() (any, error) {
	const maxDepth = 8
	p.depth++
	defer func() { p.depth-- }()
	switch {
	case p.depth > maxDepth:
		return nil, errLiteral
	case p.take("True"):
		return true, nil
	case p.take("False"):
		return false, nil
	case p.take("("):
		return p.sequence(")")
	case p.take("["):
		return p.sequence("]")
	case p.take("{"):
		return p.dictionary()
	case p.take("'") || p.take("u'"):
		return p.text('\'')
	case p.take(`"`) || p.take(`u"`):
		return p.text('"')
	}
	digits := p.rest[:len(p.rest)-len(strings.TrimLeft(p.rest, "0123456789"))]
	p.rest = strings.TrimPrefix(p.rest[len(digits):], "L") // Python 2 marks a long.
	return strconv.ParseInt(digits, 10, 64)
}

// items calls item for each one up to the closing bracket. A last comma is allowed.
func (p *literalParser) items(closing string, item func() error) error {
	for !p.take(closing) {
		if err := item(); err != nil {
			return err
		}
		if !p.take(",") && !strings.HasPrefix(p.rest, closing) {
			return errLiteral
		}
	}
	return nil
}

func (p *literalParser) sequence(closing string) ([]any, error) {
	all := []any{}
	err := p.items(closing, func() error {
		v, err := p.value()
		all = append(all, v)
		return err
	})
	return all, err
}

func (p *literalParser) dictionary() (map[string]any, error) {
	all := map[string]any{}
	return all, p.items("}", func() error {
		key, err := p.value()
		name, ok := key.(string)
		if err != nil || !ok || !p.take(":") {
			return errLiteral
		}
		all[name], err = p.value()
		return err
	})
}

func (p *literalParser) text(quote byte) (string, error) {
	var b strings.Builder
	for p.rest == "" || p.rest[0] != quote {
		c, _, rest, err := strconv.UnquoteChar(p.rest, quote)
		if err != nil {
			return "", errLiteral
		}
		b.WriteRune(c)
		p.rest = rest
	}
	p.rest = p.rest[1:]
	return b.String(), nil
}
