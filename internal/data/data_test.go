package data

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// readAll returns the rows as text, with zeros filled in: "label[1 2] label[3 4]".
func readAll(path string, o Options) (text string, err error) {
	r, err := Open(path, o)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, r.Close()) }()
	var rows []string
	for {
		row, err := r.Next()
		if errors.Is(err, io.EOF) {
			return strings.Join(rows, " "), nil
		} else if err != nil {
			return "", err
		}
		x := row.Value
		if r.Sparse && r.Width < 100 {
			x = make([]float64, r.Width)
			for k, i := range row.Index {
				x[i] = row.Value[k]
			}
		}
		if !r.Sparse && len(x) != r.Width || len(row.Index) > 0 && int(slices.Max(row.Index)) >= r.Width || o.firstUnusable(x) >= 0 {
			panic(fmt.Sprintf("the row %v is not %d finite numbers", row, r.Width))
		}
		rows = append(rows, fmt.Sprint(row.Label, x))
	}
}

func zipped(content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	if _, err := w.Write([]byte(content)); errors.Join(err, w.Close()) != nil {
		panic(err)
	}
	return b.String()
}

func binaryOf(order binary.ByteOrder, values any) string {
	b, err := binary.Append(nil, order, values)
	if err != nil {
		panic(err)
	}
	return string(b)
}

func npyOf(dtype, fortran, shape, body string) string {
	dictionary := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", dtype, fortran, shape)
	return "\x93NUMPY\x01\x00" + binaryOf(binary.LittleEndian, uint16(len(dictionary))) + dictionary + body
}

func vecsOf[T float32 | int32 | uint8](rows ...[]T) (content string) {
	for _, row := range rows {
		content += binaryOf(binary.LittleEndian, int32(len(row))) + binaryOf(binary.LittleEndian, row)
	}
	return content
}

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	text, _ = unicode.UTF16(order, mark).NewEncoder().String(text)
	return text
}

const (
	plain    = "[1.5 -2 3] [4 0.25 6]"
	whole    = "[1 2 3] [4 5 6]"
	labelled = "a[1.5 -2 3] b[4 0.25 6]"
)

var (
	floats32 = binaryOf(binary.LittleEndian, []float32{1.5, -2, 3, 4, 0.25, 6})
	twoVecs  = vecsOf([]float32{1.5, -2, 3}, []float32{4, 0.25, 6})
	three    = Options{Width: 3}
)

var good = []struct {
	name, content string
	options       Options
	want          string
}{
	{"no header", "1.5,-2,3\n4,0.25,6", three, plain},
	{"BOM, CRLF", "\ufeffx,y,z\r\n1.5,-2,3\r\n4,0.25,6\r\n", three, plain},
	{"CR", "x,y,z\r1.5,-2,3\r4,0.25,6\r", three, plain},
	{"UTF-16", utf16("x\ty\tz\r\n1.5\t-2\t3\r\n4\t0.25\t6\r\n", unicode.LittleEndian, unicode.UseBOM), three, plain},
	{"UTF-16, no mark", utf16("1.5,-2,3\n4,0.25,6\n", unicode.BigEndian, unicode.IgnoreBOM), three, plain},
	{"code page", "x,y,z,cat\xe9gorie\n1.5,-2,3,a\n4,0.25,6,b\n", Options{Label: "catégorie"}, labelled},
	{"coded labels", "1,\xe9\n2,b\n", Options{Label: "2", Encoding: "latin1"}, "é[1] b[2]"},
	{"decimal commas", "x;y;z\n1,5;-2;3\n4;0,25;6\n", three, plain},
	{"quoted commas", "\"1,5\",-2,3\n4,\"0,25\",6\n", three, plain},
	{"thousands", "1.234,5;2\n3;1 000\n", Options{}, "[1234.5 2] [3 1000]"},
	{"decimal flag", "1,234;2\n", Options{Decimal: "comma"}, "[1.234 2]"},
	{"three decimals", "1.234,2\n3,4\n", Options{}, "[1.234 2] [3 4]"},
	{"sep line", "sep=;\nx;y;z\n1.5;-2;3\n4;0.25;6\n", three, plain},
	{"padding", ` "x" , y , z` + "\n" + ` 1.5 , "-2" ,3 ` + "\n4,\u00a00.25,6\n", three, plain},
	{"savetxt", "# x y z\n1.5e+00  -2 3\n 4 2.5e-01 6\n", three, plain},
	{"titles", "Results, March\n\nby us,,\nx,y,z\n\n1.5,-2,3\n,,\n4,0.25,6\n\n", three, plain},
	{"title alone", "Results\n1.5,-2,3\n# a remark\n4,0.25,6\n", three, plain},
	{"pandas", ",0,1,2\n0,1.5,-2,3\n1,4,0.25,6\n", three, plain},
	{"pandas twice", "Unnamed: 0,x,y,z\n0,1.5,-2,3\n1,4,0.25,6\n", three, plain},
	{"R", "\"x\" \"y\" \"z\"\n\"1\" 1.5 -2 3\n\"2\" 4 0.25 6\n", three, plain},
	{"trailing comma", "1.5,-2,3,\n4,0.25,6,\n", three, plain},
	{"header flag", "0,1,2\n1.5,-2,3\n4,0.25,6\n", Options{Header: "yes"}, plain},
	{"text label first", "a,1.5,-2,3\nb,4,0.25,6\n", Options{Label: "1"}, labelled},
	{"columns", "id,z,x,y,c\nq,3,1.5,-2,a\nr,6,4,0.25,b\n", Options{Label: "-1", Columns: "3-4,z"}, labelled},
	{"long label", "x,c\n1,\"a\n\"\"b\"\"\"\n2,'=1+1\n", Options{Label: "c"}, "a\n\"b\"[1] =1+1[2]"},
	{"rows", "1.5,-2,3\n4,0.25,6\n7,8,\n", Options{Rows: 2}, plain},
	{"one column", "x\n1\n2\n", Options{}, "[1] [2]"},

	{"npy", npyOf("<f4", "False", "(2, 3)", floats32), three, plain},
	{"npy big-endian", npyOf(">f8", "False", "(2, 3)", binaryOf(binary.BigEndian, []float64{1.5, -2, 3, 4, 0.25, 6})), three, plain},
	{"npy half", npyOf("<f2", "False", "(1, 3)", binaryOf(binary.LittleEndian, []uint16{0x3e00, 0xc000, 0x4200})), three, "[1.5 -2 3]"},
	{"npy integers", npyOf(">i2", "False", "(2, 2)", binaryOf(binary.BigEndian, []int16{-7, 2, 3, -4})), Options{Label: "1"}, "-7[2] 3[-4]"},
	{"npy Fortran", npyOf("|u1", "True", "(2, 3)", "\x01\x04\x02\x05\x03\x06"), three, whole},
	{"npy Fortran cube", npyOf("|u1", "True", "(1, 2, 3)", "\x01\x04\x02\x05\x03\x06"), Options{}, "[1 2 3 4 5 6]"},
	{"npy vector", npyOf("|u1", "False", "(3,)", "\x01\x02\x03"), three, "[1 2 3]"},
	{"npy from C", strings.Replace(npyOf("<f4", "False", "(2, 3)", floats32), ", }", "}  ", 1), three, plain},
	{"IDX", "\x00\x00\x08\x03" + binaryOf(binary.BigEndian, []uint32{2, 1, 3}) + "\x01\x02\x03\x04\x05\x06", three, whole},

	{"fvecs", twoVecs, three, plain},
	{"fvecs of one row", twoVecs[:16], three, "[1.5 -2 3]"},
	{"fvecs of zeros", vecsOf([]float32{0, 0}, []float32{0, 0}), Options{}, "[0 0] [0 0]"},
	{"fvecs columns", twoVecs, Options{Label: "1", Columns: "3"}, "1.5[3] 4[6]"},
	{"ivecs", vecsOf([]int32{1, -2, 3}, []int32{4, 0, 70000}), three, "[1 -2 3] [4 0 70000]"},
	{"bvecs", vecsOf([]uint8{1, 2, 3}, []uint8{4, 5, 6}), three, whole},
	{"bvecs as long as an fvecs", vecsOf([]uint8{1, 2}, []uint8{3, 255}), Options{}, "[1 2] [3 255]"},

	{"LIBSVM", "# made by hand\n+1 qid:7 3:3 1:1.5 # remark\n\n-1\n", three, "+1[1.5 0 3] -1[0 0 0]"},
	{"LIBSVM from 0", "1 1:2\n0 0:1\n", three, "1[0 2 0] 0[1 0 0]"},
	{"LIBSVM flag", "1 1:2 2:3\n", Options{Width: 3, FirstIndex: "1"}, "1[2 3 0]"},
	{"LIBSVM comment", "# Column indices are zero-based\n1 1:2 2:3\n", three, "1[0 2 3]"},
	{"LIBSVM columns", "1 0:7 1:2 4:3\n", Options{Columns: "5,2"}, "1[3 2]"},
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, c := range good {
		t.Run(c.name, func(t *testing.T) {
			for _, content := range []string{c.content, zipped(c.content)} {
				if got, err := readAll(save(t, content), c.options); got != c.want || err != nil {
					t.Errorf("got %q, %v; want %q", got, err, c.want)
				}
				r, w, err := os.Pipe()
				if err != nil {
					t.Fatal(err)
				}
				stdin := os.Stdin
				os.Stdin = r
				_, err = w.WriteString(content)
				err = errors.Join(err, w.Close())
				got, readErr := readAll("-", c.options)
				if os.Stdin, err = stdin, errors.Join(err, readErr, r.Close()); got != c.want || err != nil {
					t.Errorf("from a pipe got %q, %v; want %q", got, err, c.want)
				}
			}
		})
	}
}

var bad = []struct {
	content string
	options Options
	want    string
}{
	{"", three, "it has no rows"},
	{"x,y,z\n", three, "it has no rows"},
	{"x,y,z\n1,2,3\n4,,6\n", three, `row 3, column 2: the value in "y" is missing`},
	{"NA,2,3\n4,5,6\n7,8,9\n", three, "row 1, column 1: the value is missing"},
	{"1,2,3\n4,five,6\n7,8,9\n", three, `row 2, column 2: "five" is not a number`},
	{"1,2,3\n4,0x10,6\n7,8,9\n", three, `row 2, column 2: "0x10" is not a number`},
	{"1,two,3\n4,5,6\n7,8,9\n", three, `row 1, column 2: "two" is not a number, but other cells of the row are`},
	{"1,2,3\n4,5,NaN\n", three, "row 2, column 3: NaN is not a finite number"},
	{"1,2,1e999\n", three, "row 1, column 3: +Inf is not a finite number"},
	{"1,2,1e39\n", Options{Largest: math.MaxFloat32}, "row 1, column 3: 1e+39 is too large for float32"},
	{"1,2,3\n4,5\n", three, "row 2, column 3: the row has 2 cells, but the others have 3"},
	{"1,2\n3,4,5\n6,7,8\n", three, "row 1, column 3: the row has 2 cells"},
	{"1,2,3,4\n", three, "a row has 4 inputs, but the spec has 3: if one is a label, name it with -label"},
	{"1,\"a\n2,b\n", Options{Label: "2"}, "never closes"},
	{"0,1,2\n3,4,5\n", three, "give -header yes or -header no"},
	{"1,234;2\n3;4\n", Options{}, "row 1, column 1: 1,234 is ambiguous"},
	{"1.234;2\n3;4\n", Options{}, "give -decimal point or -decimal comma"},
	{"1.5;2\n3,5;4\n", Options{}, "row 2, column 1: 3,5 has another decimal mark"},
	{"1,\xe9\n", Options{Label: "2"}, "row 1, column 2: the label \"\\xe9\" is not UTF-8"},
	{"1,a\n2,\n", Options{Label: "2"}, "row 2, column 2: the label is missing"},
	{"1,3\n2,nan\n", Options{Label: "2"}, "row 2, column 2: the label nan is not a finite number"},
	{"x,y\n1,2\n", Options{Label: "z"}, `no column is named "z": the header has x, y`},
	{"1,2\n", Options{Label: "0"}, "they count from 1 to 2"},
	{",0,1\n0,1,2\n", Options{Label: "1"}, "write name:1 or number:1"},
	{"1,2\n", Options{Label: "1", Columns: "1-2"}, "which is the label"},
	{zipped(strings.Repeat("1,2,3\n", 9))[:30], three, "the file is truncated"},
	{"PK\x03\x04", three, "a ZIP archive"},
	{npyOf("|O", "False", "(2,)", ""), three, "pickled"},
	{npyOf("<c8", "False", "(1, 3)", floats32), three, "is not one of real numbers"},
	{npyOf("<f4", "False", "(2, 3)", floats32[:17]), three, "row 2, column 2: the file is truncated"},
	{zipped(npyOf("<f4", "False", "(2, 3)", floats32[:17])), three, "row 2, column 2: the file is truncated"},
	{npyOf("<f4", "False", "(1, 3)", floats32), three, "more data follows"},
	{npyOf("<f4", "False", "(1000000000000, 3)", floats32), three, "row 3, column 1: the file is truncated"},
	{zipped(npyOf("<f4", "True", "(2, 4611686018427387904, 4)", floats32)), three, "its header claims the shape"},
	{"\x93NUMPY\x02\x00\xff\xff\xff\xff", three, "its header claims to have 4294967295 bytes"},
	{"\x93NUMPY\x01\x00\x04\x00{}  ", three, "header is malformed"},
	{npyOf("<f4", "False", "(1, 3)", floats32[:8]+"\x00\x00\xc0\x7f"), three, "row 1, column 3: NaN"},
	{"\x00\x00\x08\x02\xff\xff\xff\xff\xff\xff\xff\xff", three, "its header claims the shape"},
	{twoVecs[:25], three, "row 2, column 2: the file is truncated"},
	{twoVecs + "\x03\x00", three, "row 3, column 1: the file is truncated"},
	{zipped(twoVecs[:20]), three, "row 2, column 1: the file is truncated"},
	{twoVecs + vecsOf([]float32{1, 2}), three, "row 3: it states a length of 2, but the rows before it have 3"},
	{twoVecs + "\x00\x00\x00\x00", three, "row 3: it states a length of 0"},
	{twoVecs + "\xff\xff\xff\xff", three, "row 3: it states a length of -1"},
	{vecsOf([]float32{1, 2, float32(math.NaN())}), three, "row 1, column 3: NaN"},
	{vecsOf([]float32{0, 0, -float32(math.NaN())}), three, "row 1, column 3: NaN"},
	{twoVecs, Options{Width: 4}, "a row has 3 inputs, but the spec has 4"},
	{"1 1:2 2:3\n", three, "ambiguous whether they count from 0 or from 1: give -first-index"},
	{"1 0:2\n1 3:1\n", three, "row 2, column 2: the index 3 is not among the 3 inputs"},
	{"1 0:2\n1 1:1 2:\n", three, `row 2, column 3: "2:" is not index:value`},
	{"1 0:2 0:3\n", three, "an index is there twice"},
}

func TestBadFiles(t *testing.T) {
	for _, c := range bad {
		if got, err := readAll(save(t, c.content), c.options); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%q gives %q, %v; want %s", c.content, got, err, c.want)
		}
	}
}

func TestFilesOfLabels(t *testing.T) {
	rows := save(t, "1.5,-2,3\n4,0.25,6\n")
	for content, want := range map[string]string{
		"a\nb\n":              labelled,
		"Label\r\na\r\nb\r\n": labelled,
		",kind\n0,a\n1,b\n":   labelled,
		"digit\n7\n2.5\n":     "7[1.5 -2 3] 2.5[4 0.25 6]",
		npyOf("|S2", "False", "(2,)", "a\x00b\x00"): labelled,
		"\x00\x00\x08\x01\x00\x00\x00\x02\x09\x00":  "9[1.5 -2 3] 0[4 0.25 6]",
		"a\n":       "it has 1 labels",
		"a\nb\nc\n": "more labels than the 2 rows",
	} {
		if got, err := readAll(rows, Options{Labels: save(t, content)}); got != want && !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gives %q, %v; want %s", content, got, err, want)
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	for label, want := range map[string]string{"=1+1": "'=1+1", "-1": "-1", "@a,b": `"'@a,b"`, "'+x": "''+x", "it's": "it's", "#1": `"#1"`} {
		if got := Cell(label, false); got != want {
			t.Errorf("%s is written as %s, want %s", label, got, want)
		}
		if got, err := readAll(save(t, "label,z\n"+Cell(label, false)+",1\n"), Options{Label: "label"}); got != label+"[1]" {
			t.Errorf("%s reads back as %s, %v", label, got, err)
		}
	}
}

// readAll panics on a row that breaks the reader's promises.
func FuzzRead(f *testing.F) {
	for _, c := range good {
		f.Add([]byte(c.content), uint8(len(c.name)))
	}
	for _, c := range bad {
		f.Add([]byte(c.content), uint8(1))
	}
	path := filepath.Join(f.TempDir(), "f")
	f.Fuzz(func(t *testing.T, content []byte, flags uint8) {
		if err := os.WriteFile(path, content, 0o644); err != nil {
			t.Fatal(err)
		}
		o := []Options{{}, three, {Label: "1"}, {Label: "y", Columns: "1,3-"}, {Header: "yes"}, {Labels: path}, {Columns: "2"}}[flags%7]
		if _, err := readAll(path, o); err != nil && !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
