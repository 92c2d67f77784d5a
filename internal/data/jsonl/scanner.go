package jsonl

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

// A scanner checks the syntax of a text that may be cut off anywhere.
type scanner struct {
	text []byte
	at   int
}

var (
	errShort = errors.New("the file is truncated, as its JSON does not end: copy or save it again")
	errDeep  = fmt.Errorf("its values are nested over %d deep: save flatter rows", maxDepth)
)

func (s *scanner) skipSpace() {
	for s.at < len(s.text) && (s.text[s.at] == ' ' || s.text[s.at] == '\n' || s.text[s.at] == '\r' || s.text[s.at] == '\t') {
		s.at++
	}
}

// peek returns the next byte that is no space.
func (s *scanner) peek() (byte, error) {
	s.skipSpace()
	if s.at == len(s.text) {
		return 0, errShort
	}
	return s.text[s.at], nil
}

func (s *scanner) unexpected(wanted string) error {
	found, _, _ := bytes.Cut(s.text[s.at:], []byte{'\n'})
	return fmt.Errorf("it is not valid JSON, as %.20q stands where %s belongs: mend the row, or save the file again", found, wanted)
}

// sequence passes the opening bracket, and calls item for each one up to the closing bracket.
func (s *scanner) sequence(closing byte, item func() error) error {
	s.at++
	c, err := s.peek()
	for more := c != closing; more && err == nil; {
		if err = item(); err != nil {
			return err
		}
		c, err = s.peek()
		if more = c == ','; more {
			s.at++
		} else if err == nil && c != closing {
			err = s.unexpected("a comma or " + string(closing))
		}
	}
	if err == nil {
		s.at++
	}
	return err
}

func (s *scanner) items(item func() error) error { return s.sequence(']', item) }

// members calls value with each key of an object, in its quotes.
func (s *scanner) members(value func(key []byte) error) error {
	return s.sequence('}', func() error {
		if err := s.expect('"', "a key in double quotes"); err != nil {
			return err
		}
		key, err := s.quoted()
		if err == nil {
			err = s.expect(':', "a colon")
		}
		if err != nil {
			return err
		}
		s.at++
		return value(key)
	})
}

func (s *scanner) expect(wanted byte, name string) error {
	c, err := s.peek()
	if err == nil && c != wanted {
		return s.unexpected(name)
	}
	return err
}

func (s *scanner) skipValue(depth int) error {
	switch c, _ := s.peek(); { // An error comes again.
	case depth > maxDepth:
		return errDeep
	case c == '{':
		return s.members(func([]byte) error { return s.skipValue(depth + 1) })
	case c == '[':
		return s.items(func() error { return s.skipValue(depth + 1) })
	}
	_, err := s.token()
	return err
}

var words = []string{"null", "true", "false", "NaN", "Infinity", "-Infinity"}

// token passes a string, a number or a word.
func (s *scanner) token() ([]byte, error) {
	c, err := s.peek()
	if err != nil {
		return nil, err
	}
	if c == '"' {
		return s.quoted()
	}
	rest := s.text[s.at:]
	n, isNumber := numberLength(rest)
	if n == len(rest) {
		return nil, errShort
	}
	if isNumber {
		s.at += n
		return rest[:n], nil
	}
	for _, word := range words {
		switch n := min(len(word), len(rest)); {
		case string(rest[:n]) != word[:n]:
		case n < len(word):
			return nil, errShort
		default:
			s.at += n
			return rest[:n], nil
		}
	}
	return nil, s.unexpected("a value")
}

// numberLength returns how far b reads as a number, and whether it is a whole one by then.
func numberLength(b []byte) (n int, ok bool) {
	take := func(this, that byte) bool {
		found := n < len(b) && (b[n] == this || b[n] == that)
		if found {
			n++
		}
		return found
	}
	digits := func() bool {
		start := n
		for n < len(b) && b[n]-'0' <= 9 {
			n++
		}
		return n > start
	}
	take('-', '-')
	ok = take('0', '0') || digits()
	if ok && take('.', '.') {
		ok = digits()
	}
	if ok && take('e', 'E') {
		take('+', '-')
		ok = digits()
	}
	return n, ok
}

// quoted passes a string. One that runs past the end of its line has lost its closing quote.
func (s *scanner) quoted() ([]byte, error) {
	start, escaped := s.at, false
	for i := start + 1; i < len(s.text); i++ {
		switch s.text[i] {
		case '\\':
			i, escaped = i+1, true
		case '\n':
			return nil, s.unexpected("a string that ends on its line")
		case '"':
			token := s.text[start : i+1]
			if escaped && !json.Valid(token) {
				return nil, s.unexpected("a string with sound escapes")
			}
			s.at = i + 1
			return token, nil
		}
	}
	return nil, errShort
}

// unquote returns the text of a string that has been scanned.
func unquote(token []byte) []byte {
	if bytes.IndexByte(token, '\\') < 0 {
		return token[1 : len(token)-1]
	}
	var text string
	_ = json.Unmarshal(token, &text) // It is valid.
	return []byte(text)
}
