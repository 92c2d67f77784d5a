package data

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data/jsonl"
	"github.com/sketchgen/sketchgen/internal/data/typed"
	"github.com/sketchgen/sketchgen/internal/spelling"
)

var (
	jsonName = regexp.MustCompile(`(?i)\.(jsonl?|ndjson)(\.gz|\.bz2|\.zst)*$`)
	// jsonStart matches an object with a key, or an array of more than numbers. PostgreSQL's {1,2} is neither.
	jsonStart = regexp.MustCompile(`^(\{\s*("(\\.|[^"\\])*"\s*:|\})|\[([^\]\n]*,)?\s*["{\[]|\[ *[\r\n])`)
	// nonFinite matches what Python writes, and encoding/json refuses.
	nonFinite = regexp.MustCompile(`NaN|Infinity`)
)

// isJSON reports whether a text is rows of JSON, and not a table whose first cell is JSON or a vector.
func isJSON(src *source, o Options) bool {
	head, _ := src.Peek(4096) // An error comes again with the first row,
	text, err := textOf(bufio.NewReader(bytes.NewReader(head)), o.Encoding)
	if err != nil || o.Delimiter != "" {
		return false
	}
	head, _ = io.ReadAll(text) // and a character that is cut in two does not matter.
	head = bytes.TrimSpace(head)
	line, _, _ := bytes.Cut(head, []byte{'\n'})
	line = bytes.TrimSpace(line)
	if jsonName.MatchString(src.name) && (bytes.IndexAny(head, "{[") == 0 || bytes.Contains(head, []byte("\n{\""))) {
		return true
	}
	line = nonFinite.ReplaceAll(line, []byte("0"))
	first := json.NewDecoder(bytes.NewReader(line))
	err = first.Decode(new(json.RawMessage))
	if _, malformed := errors.AsType[*json.SyntaxError](err); malformed { // A lone object is a damaged row. Anything else is a table's first line.
		return jsonStart.Match(head) && line[0] == '{' && (line[len(line)-1] == '}' || !bytes.ContainsRune(line, '}'))
	}
	if err == nil {
		rest := bytes.TrimLeft(line[first.InputOffset():], ", ")
		return jsonStart.Match(head) && (len(rest) == 0 || rest[0] == '{')
	}
	return jsonStart.Match(head) && !isVector(string(line))
}

// openJSON streams the rows if the first ones have all the keys that matter. Otherwise it reads the file twice.
func openJSON(src *source, o Options) (*frame, error) {
	if !o.Raw { // which wants every key
		t := &tape{on: true}
		text, err := jsonText(io.TeeReader(src.Reader, t), o)
		if err != nil {
			return nil, err
		}
		f, err := frameJSON(newJSONReader(text, o), o, false)
		if _, lacks := errors.AsType[noSuchName](err); !lacks {
			*t = tape{}
			return f, err
		}
		src.Reader = bufio.NewReader(io.MultiReader(&t.Buffer, src.Reader))
	}
	if src.size < 0 {
		if err := src.spool(src.Reader); err != nil {
			return nil, err
		}
	}
	rows := newJSONReader(nil, o)
	restart := func() error {
		if err := src.rewind(); err != nil {
			return broken(err)
		}
		text, err := jsonText(src.Reader, o)
		rows.Restart(text)
		return err
	}
	err := restart()
	rows.Skim = true
	for n := 0; err == nil && (o.Rows == 0 || n < o.Rows); n++ {
		_, _, err = rows.Next()
	}
	if err == nil || errors.Is(err, io.EOF) {
		err = restart()
	}
	if err != nil {
		return nil, err
	}
	return frameJSON(rows, o, true)
}

// newJSONReader returns one that can pass over keys that are data, such as words, if -columns or a model names the inputs.
func newJSONReader(text io.Reader, o Options) *jsonl.Reader {
	rows := jsonl.NewReader(text)
	picksByPlace := slices.ContainsFunc(strings.Split(o.Columns, ","), func(item string) bool { return item != "" && strings.Trim(item, "0123456789- ") == "" })
	if o.Columns == "" && o.Trained.Columns == nil || picksByPlace {
		return rows
	}
	named := map[string]bool{}
	for _, name := range o.Trained.Columns {
		named[spelling.Fold(name)], named[spelling.Fold(vectorOf(name))] = true, true
	}
	flags := spelling.Fold(fmt.Sprint(o.Columns, o.Label, o.Drop, o.Roles))
	rows.IsNeeded = func(key string) bool {
		key = spelling.Fold(key)
		return named[key] || strings.Contains(flags, key)
	}
	return rows
}

// A tape keeps what is written to it while it is on.
type tape struct {
	bytes.Buffer
	on bool
}

func (t *tape) Write(p []byte) (int, error) {
	if t.on {
		return t.Buffer.Write(p)
	}
	return len(p), nil
}

func jsonText(content io.Reader, o Options) (io.Reader, error) {
	return textOf(bufio.NewReader(explained{content}), o.Encoding)
}

// explained says what to do about an error of reading.
type explained struct{ io.Reader }

func (e explained) Read(p []byte) (int, error) {
	n, err := e.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = broken(err)
	}
	return n, err
}

// frameJSON is told whether the reader knows all keys of the file.
func frameJSON(rows *jsonl.Reader, o Options, allKeys bool) (*frame, error) {
	f := newFrame("JSON Lines", rows, o)
	f.keyed = true
	if err := f.readSample(); err != nil {
		return nil, err
	}
	if rows.InArray() {
		f.format = "a JSON array"
	}
	if len(f.ahead) == 1 && !rows.InArray() && o.Columns == "" && o.Trained.Columns == nil && wrapsRows(rows.Columns(), f.ahead[0]) {
		return nil, errors.New("it is one JSON object with the rows or the columns inside: save one object for each row, " +
			`as with jq -c '.data[]' or with to_json(orient="records", lines=True)`)
	}
	if allKeys {
		f.absent = absentKeys(rows.Columns(), o)
	}
	return f, f.settle()
}

var (
	secondItem  = regexp.MustCompile(`\[1\]|\.0$`)
	nestedItems = regexp.MustCompile(`^\[\s*[\[{]`)
)

// wrapsRows reports whether an object holds a list of records, columns by index as pandas writes them by default, or rows by their keys.
func wrapsRows(columns []typed.Column, r typedRow) bool {
	return slices.ContainsFunc(columns, func(c typed.Column) bool { return secondItem.MatchString(c.Name) }) ||
		slices.ContainsFunc(r.cells, func(c typed.Cell) bool { return nestedItems.MatchString(c.Text) }) || hasRowsByKey(columns, r)
}

// hasRowsByKey reports whether the values of an object are all alike: lists of one length, or objects with the same keys.
// Two may well be the fields of one row.
func hasRowsByKey(columns []typed.Column, r typedRow) bool {
	shapes := map[string]string{}
	for c, column := range columns {
		key, field, isObject := strings.Cut(column.Name, ".")
		if !isObject && r.cell(c).Kind != typed.List {
			return false
		}
		shapes[key] += fmt.Sprint(field, " ", len(r.cell(c).List), " ")
	}
	return len(shapes) > 2 && len(slices.Compact(slices.Collect(maps.Values(shapes)))) == 1
}

// absentKeys returns the columns of a model that no row has. They are gaps, as they are to its generated code,
// unless they are most of its columns: then this is the wrong file.
func absentKeys(keys []typed.Column, o Options) (absent []string) {
	if o.Prepare == nil || o.Trained.Columns == nil || o.Columns != "" && o.Training == nil {
		return nil
	}
	names, all, needed := make([]string, len(keys)), make([]int, len(keys)), 0
	for c, key := range keys {
		names[c], all[c] = key.Name, c
	}
	found, _ := findNames(o.Trained.Columns, names, all)
	for i, name := range o.Trained.Columns {
		if o.Prepare[i].Unused {
			continue
		}
		if needed++; found[i] < 0 && !slices.Contains(names, vectorOf(name)) {
			absent = append(absent, name)
		}
	}
	if 2*len(absent) > needed {
		return nil
	}
	return absent
}
