package spec

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"go.yaml.in/yaml/v4"
)

// readYAML returns the root of each document, up to the first that is invalid.
func readYAML(file string, text []byte, found *problems) (roots []*yaml.Node) {
	text = joinSurrogates(toYAML11(text))
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return roots
		}
		if err != nil && roots == nil && reportAsJSON(file, text, found) {
			return nil
		}
		if err != nil {
			reportSyntax(place{file, 1, 1}, text, err, found)
			return roots
		}
		roots = append(roots, document.Content...)
	}
}

var (
	directive   = regexp.MustCompile(`(^|[\r\n])%[A-Za-z]+[ \t]*\S*`)
	meaningful  = regexp.MustCompile(`%(TAG[ \t]|YAML[ \t]+[^1 \t])`)
	documentEnd = regexp.MustCompile(`(^|[\r\n])\.\.\.([ \t]*(?:[\r\n]|$)|[ \t]+#)`)
)

// toYAML11 rewrites what YAML 1.2 allows and the library does not, and moves nothing: a
// directive that changes no value becomes a comment, and a document may follow "..." at once.
func toYAML11(text []byte) []byte {
	if !bytes.Contains(text, []byte("---")) && !bytes.Contains(text, []byte("...")) {
		return text
	}
	kept := false
	text = directive.ReplaceAllFunc(text, func(line []byte) []byte {
		if meaningful.Match(line) {
			kept = true
			return line
		}
		return bytes.Replace(line, []byte("%"), []byte("#"), 1)
	})
	if kept { // A directive needs the "..." before it.
		return text
	}
	return documentEnd.ReplaceAll(text, []byte("${1}---${2}"))
}

var (
	quotedValue   = regexp.MustCompile(`:[ \t]*` + doubleQuoted)
	surrogatePair = regexp.MustCompile(`\\u[dD][89abAB][[:xdigit:]]{2}\\u[dD][c-fC-F][[:xdigit:]]{2}|\\.`)
)

// joinSurrogates turns JSON's two escapes for one character into YAML's single one.
func joinSurrogates(text []byte) []byte {
	return quotedValue.ReplaceAllFunc(text, func(value []byte) []byte {
		return surrogatePair.ReplaceAllFunc(value, func(escape []byte) []byte {
			if len(escape) < len(`\ud800\udc00`) {
				return escape
			}
			high, _ := strconv.ParseUint(string(escape[2:6]), 16, 16) // The pattern has checked the digits.
			low, _ := strconv.ParseUint(string(escape[8:]), 16, 16)
			return fmt.Appendf(nil, `\U%08X`, utf16.DecodeRune(rune(high), rune(low)))
		})
	})
}

func reportSyntax(at place, text []byte, err error, found *problems) {
	cause := err.Error()
	if bad := new(yaml.LoadError); errors.As(err, &bad) {
		cause = bad.Message
		if bad.Mark.Line > 0 {
			at.line, at.column = bad.Mark.Line, max(1, bad.Mark.Column)
		} else { // The character reader knows only the offset.
			before := text[:min(bad.Mark.Index, len(text))]
			at.line += bytes.Count(before, []byte("\n"))
			at.column = len(before) - bytes.LastIndexByte(before, '\n')
		}
	}
	wayOut := `write one "key: value" a line, and indent with spaces`
	if strings.HasPrefix(cause, "unknown anchor") {
		wayOut = `define it earlier; anchors do not reach past "---", so make specs that share one a list`
	}
	found.add(at, "invalid YAML: %.200s: %s", cause, wayOut)
}
