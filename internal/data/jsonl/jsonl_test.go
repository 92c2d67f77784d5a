package jsonl

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/sketchgen/sketchgen/internal/data/typed"
)

// rowsOf returns the cells that are not null, as in "1: a=1 b=x; 2: a=3".
func rowsOf(text string) (string, error) {
	r := NewReader(strings.NewReader(text))
	var rows []string
	for {
		cells, number, err := r.Next()
		if errors.Is(err, io.EOF) {
			return strings.Join(rows, "; "), nil
		} else if err != nil {
			return "", err
		}
		row := fmt.Sprint(number, ":")
		for c, cell := range cells {
			if cell.Kind != typed.Null {
				row += fmt.Sprintf(" %s=%s", r.Columns()[c].Name, cell)
			}
		}
		rows = append(rows, row)
	}
}

var examples = map[string]string{
	`{"a":-1.5e2,"b":"x\"\u00e9"}` + "\n\n" + `{"c":false,"a":null}`: `1: a=-150 b=x"é; 3: c=false`,
	`{"d":[{"v":[1,null,NaN]},{"w":[]}],"t":["a",1]}`:                `1: d[0].v=[1, NaN, NaN] t=["a",1]`,
	"[\n {\"a\":1},\n {\"a\":2}\n]\n":                                "1: a=1; 2: a=2",
	"[[1,2],[3,4]]":                                                  "1: =[1, 2]; 2: =[3, 4]",
	"[1,2]\n[-Infinity,4]":                                           "1: =[1, 2]; 2: =[-Inf, 4]",
	`["x",[1]]`:                                                      "1: [0]=x [1]=[1]",
}

// The reader takes a file in pieces, which may end anywhere.
func TestRowsAcrossTheEndOfThePiece(t *testing.T) {
	for text, want := range examples {
		for held := range len(text) + 1 {
			if got, err := rowsOf(strings.Repeat(" ", leastRoom-held) + text); got != want {
				t.Fatalf("%q, cut after %d bytes, gives %q, %v; want %s", text, held, got, err, want)
			}
		}
	}
}

// FuzzAgainstEncodingJSON wants both to accept the same values, and to find the same strings and numbers.
func FuzzAgainstEncodingJSON(f *testing.F) {
	for text := range examples {
		f.Add(text)
	}
	for _, text := range []string{"01", "1.", "-", "1e+", "[1,]", `{"a":1,}`, `"\x"`, "tru", "1e999", "-0.0", `"\ud83d\ude00"`, "[0.1,2e3]"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, value string) {
		text := `{"v":` + value + "}"
		got, err := rowsOf(text)
		isLax := strings.Contains(value, "NaN") || strings.Contains(value, "Infinity") || strings.ContainsFunc(value, func(c rune) bool { return c < ' ' })
		var number float64
		var word string
		switch valid := json.Valid([]byte(text)); {
		case !valid && err == nil && !isLax && !strings.Contains(got, ";"):
			t.Errorf("%s passes as %s", text, got)
		case valid && err != nil && !errors.Is(err, errDeep) && !strings.Contains(err.Error(), "twice"):
			t.Errorf("%s is refused: %v", text, err)
		case strings.TrimSpace(value) == "null" || !utf8.ValidString(value):
		case json.Unmarshal([]byte(value), &word) == nil && got != "1: v="+word:
			t.Errorf("%s gives %s", text, got)
		case json.Unmarshal([]byte(value), &number) == nil:
			if cells, _, _ := NewReader(strings.NewReader(text)).Next(); cells[0].Number != number {
				t.Errorf("%s gives %v", text, cells[0].Number)
			}
		}
	})
}
