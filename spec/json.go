package spec

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"
)

const jsonSpace = " \t\r\n"

// readJSON returns the objects and arrays of a file that holds one or more, as JSON
// Lines does. The YAML library takes most JSON, but not all. ok is false if the
// text may be YAML instead.
func readJSON(file string, text []byte, found *problems) (roots []*yaml.Node, ok bool) {
	whole := json.NewDecoder(bytes.NewReader(text))
	tokens := jsonTokens{json.NewDecoder(bytes.NewReader(text)), cursor{text: text, line: 1, column: 1}}
	tokens.UseNumber()
	for {
		rest := bytes.TrimLeft(text[whole.InputOffset():], jsonSpace)
		if len(rest) == 0 {
			return roots, roots != nil
		}
		if rest[0] != '{' && rest[0] != '[' {
			return nil, false
		}
		err := whole.Decode(new(json.RawMessage)) // This checks the syntax, and bounds the nesting.
		if err != nil && roots == nil {
			return nil, false
		}
		if err != nil {
			if errors.Is(err, io.ErrUnexpectedEOF) {
				err = errors.New("it is not closed")
			}
			tokens.moveTo(len(text) - len(rest))
			found.add(place{file, tokens.line, tokens.column}, "invalid JSON in the spec that starts here: %v: write one whole object a line", err)
			return roots, true
		}
		roots = append(roots, tokens.node())
	}
}

// jsonStart matches a text whose first key is quoted as JSON's are.
var jsonStart = regexp.MustCompile(`^[\s\[]*\{\s*("|//|/\*)`)

// reportAsJSON reports the syntax error of a text that is not even YAML, if it was meant to be JSON.
func reportAsJSON(file string, text []byte, found *problems) bool {
	bad := new(json.SyntaxError)
	meant := jsonStart.Match(text) || strings.HasPrefix(strings.ToLower(filepath.Ext(file)), ".json")
	if !meant || !errors.As(json.Unmarshal(text, new(json.RawMessage)), &bad) {
		return false
	}
	at := cursor{text: text, line: 1, column: 1}
	at.moveTo(int(bad.Offset) - 1)
	found.add(place{file, at.line, at.column}, "invalid JSON: %v: check the commas, quotes and brackets, and remove any comments", bad)
	return true
}

// jsonTokens reads JSON that is known to be valid.
type jsonTokens struct {
	*json.Decoder
	cursor
}

// node returns the next value as the YAML library would.
func (j *jsonTokens) node() *yaml.Node {
	j.moveTo(len(j.text) - len(bytes.TrimLeft(j.text[j.InputOffset():], jsonSpace+",:")))
	token, _ := j.Token()
	node := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: fmt.Sprint(token), Line: j.line, Column: j.column}
	switch token {
	case nil:
		node.Tag, node.Value = "!!null", "null"
	case json.Delim('{'):
		node.Kind, node.Tag, node.Value = yaml.MappingNode, "!!map", ""
	case json.Delim('['):
		node.Kind, node.Tag, node.Value = yaml.SequenceNode, "!!seq", ""
	}
	if node.Kind != yaml.ScalarNode {
		for j.More() {
			node.Content = append(node.Content, j.node())
		}
		_, _ = j.Token() // the closing bracket
	}
	return node
}

// A cursor finds the lines and columns of ascending offsets in a text.
type cursor struct {
	text                 []byte
	offset, line, column int
}

func (c *cursor) moveTo(offset int) {
	for ; c.offset < offset; c.offset++ {
		switch b := c.text[c.offset]; {
		case b == '\n', b == '\r' && !bytes.HasPrefix(c.text[c.offset:], []byte("\r\n")):
			c.line, c.column = c.line+1, 1
		case utf8.RuneStart(b):
			c.column++
		}
	}
}
