package data

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

// A reading is a file, and a part of what [readingOf] must say of it.
type reading struct {
	name, content string
	options       Options
	want          string
}

// readingOf returns the rows with their texts, the report and the warnings; or else the error.
func readingOf(path string, o Options) string {
	var report string
	o.Report = func(line string) { report += line }
	r, err := Open(path, o)
	if err != nil {
		return err.Error()
	}
	defer func() { _ = r.Close() }()
	rows, err := r.Sample(1000)
	if err != nil {
		return err.Error()
	}
	var text strings.Builder
	for _, row := range rows {
		var cells []any
		for i, x := range row.Value {
			if cells = append(cells, x); math.IsNaN(x) && row.Text != nil {
				cells[i] = fmt.Sprintf("%q", row.Text[i])
			}
		}
		fmt.Fprint(&text, row.Label, cells, " ")
	}
	return fmt.Sprint(text.String(), r.Columns, " coded=", r.CodedLabel, " ", report, r.Warnings())
}

func checkReadings(t *testing.T, cases []reading) {
	t.Helper()
	for _, c := range cases {
		if got := readingOf(saveAs(t, c.name, c.content), c.options); !strings.Contains(got, c.want) {
			t.Errorf("%.200q gives\n%s, want\n%s", c.content, got[max(0, len(got)-600):], c.want)
		}
	}
}

var raw = Options{Raw: true, Use: Learning}

func modelOf(names ...string) Options {
	return Options{Trained: Schema{Columns: names}, Use: Predicting}
}

func preparing(columns ...prepare.Column) Options {
	for i := range columns {
		columns[i].Scale = 1
	}
	return Options{Prepare: columns, Use: Predicting}
}

func TestVectorsInCells(t *testing.T) {
	const two, both = "id,a,b\n1,[1 2],[5 6]\n2,[3 4],[7 8]\n", "[1 2] [3 4] "
	checkReadings(t, []reading{
		{"f", "x\t[1,2]\ny\t[3,4]\n", Options{Label: "1"}, "x[1 2] y[3 4] "},
		{"f", "one\t[1,2]\n2\t[3,4]\n3\t[5,6]\n", Options{}, both},
		{"f", "1 [1,2]\n2 [3,4]\n", Options{}, both},
		{"f", "id|v\n1|{1,2}\n2|{3,4}\n", Options{}, both + "[v[0] v[1]]"},
		{"f", "{1,2}\n{3,4}\n", Options{}, both},
		{"f", "[[1. 2.]]\n[[3. 4.]]\n", Options{}, both},
		{"f", "0,1\na,[1 2]\nb,[3 4]\n", Options{}, both},
		{"f", "v\n\"tensor([1., 2.], device='cuda:0', grad_fn=<DivBackward0>)\"\n\"tensor([3., 4.])\"\n", Options{}, both},
		{"f", "t\tv\n# A heading\t[1, 2]\n# a remark\n\"quoted\" text\t[3, 4]\n", Options{}, both},
		{"f", "id,v\n" + strings.Repeat(`1,"[`+strings.Repeat(" 0.5 -1.5\n", 300)+` 2. ]"`+"\n", 40), Options{}, "read 40 rows as a table (commas, a header on line 1) of 601 inputs"},
		{"f", two, Options{Columns: "a"}, both},
		{"f", two, Options{Drop: "b"}, both},
		{"f", two, Options{Columns: "b,id,a"}, "[5 6 1 1 2] [7 8 2 3 4] [b[0] b[1] id a[0] a[1]]"},
		{"f", two, modelOf("b[0]", "b[1]", "id"), "[5 6 1] [7 8 2] "},
		{"f", two, Options{Columns: "a", Trained: Schema{Columns: []string{"x[0]", "x[1]"}}}, `took "a[0]" for the model's "x[0]"`},
		{"f", "id,q\n1,[1 2]\n2,[3 4]\n", Options{Queries: true, Label: "name", Columns: "a"}, both},
		{"f", "1,2\n3,4\n", Options{Queries: true, Width: 2, Label: "1"}, both},

		// For train, the other columns stay, and so do lists that may be categories.
		{"f", "n,v\n7,[.5 1 2]\n8,[.5 3 4]\n", raw, "[7 0.5 1 2] [8 0.5 3 4] "},
		{"f", "n,v\n7,\"[0, 10]\"\n8,\"[10, 20]\"\n", raw, `[7 "[0, 10]"] [8 "[10, 20]"] `},
		{"f", "n,v\n7,[.5 1 2]\n8,[.5 3 4]\n", Options{Raw: true, Categories: "v"}, `[7 "[.5 1 2]"] `},
		{"f", "n,v\n7,[1 2]\n", preparing(prepare.Column{Name: "n"}, prepare.Column{Name: "v", Categories: []string{"[1 2]"}}), "[7 1] "},

		{"f", two, Options{}, `it has vectors in columns 2 "a" (2 numbers), 3 "b" (2 numbers): say which to read, as with -columns a`},
		{"f", two, modelOf("a[0]"), `the vectors of column 2 "a" have 2 numbers, but the model's have 1`},
		{"f", two, modelOf("a[0]", "a[1]", "a[2]"), `it has no input named "a[2]"`},
		{"f", "1\t[.1,2]\n2\t[3]\n3\t[5,6]\n", Options{}, "row 2, column 2: the vector has 1 number, but the others have 2"},
		{"f", "1\t[[1,2],[3,4]]\n", Options{}, "flattened the lists within the lists of column 2"},
		{"f", "1\t[[1],[2,3,4]]\n", Options{}, "row 1, column 2: the lists within the list are null or differ in length"},
		{"f", "1\t[[1,2],null,[3,4]]\n", Options{}, "are null or differ in length"},
		{"f", "1\t[1,2]\n2\t\\N\n", Options{}, "row 2, column 2: the vector is missing"},
		{"f", "1\t{1,2}\n2\t{3,NULL}\n", Options{}, "row 2, column 2: NaN is not a finite number"},
		{"f", "1\t[1,2]\n2\t[3,4]\n3\t[5,6", Options{}, `row 3, column 2: "[5,6" is not a vector`},
		{"f", "1\t[1 2]\n2\t[3 4]\n3\t[5,5 6,5]\n", Options{}, "is not a vector"},
		{"f", "v\n[0.1 0.2 ... 0.3]\n", Options{}, "leaves out the middle of its vector"},
		{"f", "v\n\"array([0.1, ..., 0.3], shape=(1536,))\"\n", raw, "leaves out the middle of its vector"},
		{"f", `{"v":[1]}{"v":[1,2]}{"v":[1,2,3]}`, Options{}, "the lists of its column differ in length"},
		{"f", "1,[0.5,2,3.5]\n2,[1.5,4,5.5]\n", Options{}, "put that in quotes"},
	})
}

func TestJSON(t *testing.T) {
	const both = "[1 2] [3 4] "
	late := strings.Repeat(`{"a":1}`+"\n", 300) + `{"a":2,"b":5}` + "\n"
	a, b := prepare.Column{Name: "a"}, prepare.Column{Name: "b", Gap: new(9.0)}
	checkReadings(t, []reading{
		{"f", "\ufeff{\"a\":1,\"b\":2}\r\n\r\n {\"b\":4,\"a\":3}", Options{}, both + "[a b]"},
		{"f", utf16(`{"v":[1,2]}`+"\n"+`{"v":[3,4]}`, unicode.LittleEndian, unicode.UseBOM), Options{}, both},
		{"f", `["x",[1,2]]` + "\n" + `["y",[3,4]]`, Options{Label: "1"}, "x[1 2] y[3 4] "},
		{"f", `{"id":12345678901234567891,"v":"[1, 2]"}`, Options{Label: "id"}, "12345678901234567891[1 2] "},
		{"f", `{"a":1}` + "\t1\t2\n" + `{"a":2}` + "\t3\t4\n", Options{Columns: "2-3"}, both},
		{"f", `{"t":"` + strings.Repeat("x", 3<<20) + `","v":[1,2]}{"v":[3,4]}`, Options{}, both},
		{"f", `{"a":NaN,"b":true,"c":" \u00e9\n"}{"a":-Infinity,"c":["x"]}`, raw, `["" 1 "é"] [-Inf "" "[\"x\"]"] `},

		{"f", `{"zip":"01234","p":"1.5","y":"7"}{"zip":"10001","p":"2","y":"8"}`, Options{Raw: true, Use: Learning, Label: "y"}, `7["01234" 1.5] 8["10001" 2] [zip p] coded=true`},
		{"f", `{"p":"1.234,5 €","y":1.234}`, Options{Raw: true, Use: Learning, Label: "y", Decimal: "comma"}, "1.234[1234.5] "},
		{"f", `{"a":0.125,"p":"5,33","y":1.5}`, Options{Raw: true, Use: Learning, Label: "y"}, "1.5[0.125 5.33] "},
		{"f", `{"a":0.125,"p":"0,5 €"}{"a":"1,5","p":2.125}`, raw, "[0.125 0.5] [1.5 2.125] "},
		{"f", `{"day":1609459200000,"seen_at":1609459200500,"n":1609459200500}`, raw, `["2021-01-01 00:00:00" "2021-01-01 00:00:00.5" 1.6094592005e+12] `},
		{"f", `{"t":1609459201}`, Options{Raw: true, Dates: "t"}, `["2021-01-01 00:00:01"] `},
		{"f", `{"a":1,"b":-1}`, Options{Raw: true, Gaps: "b=-1"}, `[1 "-1"] `},

		{"f", late, raw, `[1 ""] [2 5] [a b]`},
		{"f", zipped(late), preparing(a, b), "[1 9] [2 5] "},
		{"f", late, Options{Columns: "a"}, `left out the key "b", which the first rows lack`},
		{"f", late, Options{}, `row 301: it has the key "b", which the rows above lack`},
		{"f", `{"a":1}`, preparing(a, b), `no row has the model's key "b"`},
		{"f", `{"c":1}`, preparing(a, b), `it has no input named "a"`},
		{"f", `{"a":5}`, preparing(prepare.Column{Name: "a", Unit: "%"}), "it is ambiguous whether it is a fraction"},

		{"f", `{"v":[1,2]}` + "\n\n" + `{"v":null}`, Options{}, `row 3, column 1: the vector in "v" is missing`},
		{"f", `{"v":[1,2]}` + "\n" + `{"v":7}`, Options{}, `row 2, column 1: "7" in "v" is not a vector`},
		{"f", `{"a":1,"b":2}` + "\n" + `{"a":1}`, Options{}, `row 2, column 2: the value in "b" is missing`},
		{"f", `{"a":1,"v":[1,2]}`, Options{Label: "v"}, "holds lists"},
		{"f", `{"a":1}` + "\n" + `{"a":2` + "\n" + `{"a":3}`, Options{}, "row 2: it is not valid JSON"},
		{"f", `{"a":1}` + "\n" + `{"a":2`, Options{}, "row 2: the file is truncated"},
		{"f", `[{"a":1},{"a":2}`, Options{}, "row 3, on line 1: the file is truncated"},
		{"f", zipped(late)[:40], Options{}, "the file is truncated"},
		{"f", `{"a":1}` + "\n" + `{"a":2`, Options{Rows: 1}, "[1] [a]"},
		{"f.jsonl", "// a remark\n" + `{"a":1}`, Options{}, "row 1: it is not valid JSON"},
		{"f", `{"a":1,"a":2}`, Options{}, `the key "a" is there twice`},
		{"f", `{"a":{"0":1,"1":2}}`, Options{}, "it is one JSON object with the rows or the columns inside"},
		{"f", `{"rows":[` + strings.Repeat("[1,2],", 20) + `[3,4]]}`, Options{}, "it is one JSON object"},
	})
}

func npzOf(namesAndContents ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for pair := range slices.Chunk(namesAndContents, 2) {
		f, err := w.Create(pair[0])
		if err == nil {
			_, err = f.Write([]byte(pair[1]))
		}
		if err != nil {
			panic(err)
		}
	}
	if err := w.Close(); err != nil {
		panic(err)
	}
	return b.String()
}

func tensorsOf(header, body string) string {
	return binaryOf(binary.LittleEndian, uint64(len(header))) + header + body
}

func TestArchivesAndBins(t *testing.T) {
	const both = "[1 2] [3 4] "
	x, y := npyOf("|u1", "False", "(2, 2)", "\x01\x02\x03\x04"), npyOf("|S1", "False", "(2,)", "ab")
	split := npzOf("x.npy", x, "y.npy", y, "test.npy", npyOf("|u1", "False", "(1, 2)", "\x05\x06"))
	tensor := func(dtype, shape, offsets string) string {
		return tensorsOf(fmt.Sprintf(`{"x":{"dtype":"%s","shape":[%s],"data_offsets":[%s]}}`, dtype, shape, offsets), "\x01\x02\x03\x04")
	}
	shape := binaryOf(binary.LittleEndian, []uint32{2, 2})
	checkReadings(t, []reading{
		{"f", npzOf("x.npy", x), Options{Label: "-1"}, "2[1] 4[3] "},
		{"f", npzOf("x.npy", x), Options{Columns: "x"}, both},
		{"f", npzOf("y.npy", y, "x.npy", x), raw, both},
		{"f", split, Options{Columns: "x", Label: "y"}, "a[1 2] b[3 4] "},
		{"f", npzOf("x.npy", x, "y.npy", npyOf("|i1", "False", "(2, 1)", "\x07\xff")), Options{Label: "y"}, "7[1 2] -1[3 4] "},
		{"f", split, Options{Columns: "test"}, "[5 6] "},
		{"f", split, Options{}, "say which to read, as with -columns x"},
		{"f", split, Options{Columns: "test", Label: "y"}, `the array "test" has 1 rows, but "y" has 2`},
		{"f", npzOf("x.npy", npyOf("|O", "False", "(2,)", ""), "id.npy", npyOf("|u1", "False", "(2,)", "ab")), Options{}, `column 1 "x" holds pickled objects`},
		{"f", npzOf("x.npy", x[:len(x)-1], "y.npy", y), Options{}, `the array "x": row 2, column 2: the file is truncated`},
		{"f", npzOf("format.npy", y, "shape.npy", y, "data.npy", y), Options{}, "a sparse matrix of SciPy"},
		{"f", npzOf("m/data.pkl", ""), Options{}, "a pickle of PyTorch"},
		{"f", npzOf("xl/workbook.xml", ""), Options{}, "no .npz"},

		{"f", tensor("U8", "2,2", "0,4"), Options{}, both},
		{"f", tensorsOf(`{"x":{"dtype":"BF16","shape":[1,2],"data_offsets":[0,4]}}`, "\xc0\x3f\x00\xc0"), Options{}, "[1.5 -2] "},
		{"f", tensor("F8_E4M3", "2,2", "0,4"), Options{}, `its type "F8_E4M3" is not read`},
		{"f", tensor("U8", "2,1", "0,4"), Options{}, "header is malformed"},
		{"f", tensor("U8", "4611686018427387905,4", "0,4"), Options{}, "header is malformed"},
		{"f", tensor("U8", "2,4", "0,8"), Options{}, "claims 8 bytes of tensors and 4 follow"},
		{"f.safetensors", "\xff\xff\xff\xff\xff\xff\xff\x00{}", Options{}, "its header claims to have"},

		{"f.u8bin", shape + "\x01\x02\x03\xff", Options{}, "[1 2] [3 255] "},
		{"f.i8bin.crop_nb_2", shape + "\x01\x02\x03\xff", Options{}, "[1 2] [3 -1] "},
		{"f.ibin", shape + binaryOf(binary.LittleEndian, []int32{1, 2, 3, 4}), Options{}, both},
		{"f.fbin", shape + "\x01\x02\x03\x04", Options{}, "row 1, column 2: the file is truncated"},
		{"f.u8bin", shape + "\x01\x02\x03\x04\x05", Options{Rows: 1}, "more data follows"},
		{"f.bin", shape + "\x01\x02\x03\x04\x05", Options{}, "if it is .fbin or its kin"},
	})
}

func TestColumnsOfParquet(t *testing.T) {
	crowded := contentOf(t, written+"/vectors-crowded.parquet")
	checkReadings(t, []reading{
		{"f", crowded, Options{}, `vectors from column 7 "doc.vector"; left out columns 3 "tokens", 6 "doc.title"; ` +
			`left out columns 1 "image", 2 "tags", 4 "spans", 5 "counts" (of a type that is not read)`},
		{"f", crowded, Options{Columns: "image"}, `column 1 "image" holds bytes`},
		{"f", crowded, Options{Rows: 2}, "read the first 2 rows"},
		{"f", crowded[:len(crowded)-1] + "E", Options{}, "it is encrypted"},
		{"f", "PAR1,b\n1,2\n", Options{}, "[1 2] [PAR1 b]"},
	})
}

func TestOddColumnsOfParquet(t *testing.T) {
	odd := contentOf(t, "testdata/odd.parquet")
	train := func(columns string) Options { return Options{Raw: true, Columns: columns} }
	checkReadings(t, []reading{
		{"f", odd, train("late"), `["" ""] [0.5 2] [late[0] late[1]]`},
		{"f", odd, Options{Columns: "late"}, `row 1, column 1: the vector in "late" is missing`},
		{"f", odd, Options{Raw: true, Columns: "epoch", Dates: "epoch"}, `[""] ["2024-10-04 00:00:00"] `},
		{"f", odd, Options{Columns: "nested"}, `flattened the lists within the lists of column 3 "nested"`},
		{"f", odd, Options{Columns: "ragged"}, `the lists within the list in "ragged" are null or differ in length`},
		{"f", odd, Options{Columns: "holed"}, `the lists within the list in "holed" are null or differ in length`},
		{"f", odd, train("tags"), `took the lists of column 6 "tags" for texts`},
		{"f", odd, train("local"), `read column 7 "local" as times in America/New_York`},
		{"f", odd, Options{Columns: "s,ms,us,ns,waits"}, "[90 90.5 90.5 90.5 90.5 90.5] "},
		{"f", odd, Options{Columns: "ns"}, `read column 12 "ns" as durations in seconds`},
		{"f", contentOf(t, written+"/vectors-crowded.parquet"), Options{Columns: "image,tags"}, `column 1 "image" holds bytes, and column 2 "tags" holds lists of other`},
	})
}

func TestOddColumnsOfJSON(t *testing.T) {
	var words strings.Builder
	for i := range 700 {
		fmt.Fprintf(&words, `{"v":[1,%d]`, i)
		for k := range 100 {
			fmt.Fprintf(&words, `,"w%d":1`, 100*i+k)
		}
		words.WriteString("}\n")
	}
	nulls := strings.Repeat(`{"v":null}`, 300)
	checkReadings(t, []reading{
		{"f", nulls + `{"v":[1,2]}`, raw, `["" ""] [1 2] [v[0] v[1]]`},
		{"f", nulls + `{"v":[1,2]}{"v":[1,2,3]}`, raw, `took the lists of column 1 "v" for texts`},
		{"f", strings.Repeat(`{"v":[1,2]}`, 300) + `{"v":[1,2,3]}`, raw, `took the lists of column 1 "v" for texts`},
		{"f", `{"t":"2024-07-01T12:00:00.000Z"}`, raw, `read column 1 "t" as times in UTC`},
		{"f", `{"t":"2024-07-01T08:00:00-04:00"}`, raw, `read column 1 "t" as times at the offsets that they have`},
		{"f", words.String(), Options{Columns: "v"}, "left out further keys"},
		{"f", words.String(), Options{Raw: true, Columns: "v"}, "[1 699] [v[0] v[1]]"},
		{"f", `{"cat":[1,2],"dog":[3,4],"eel":[5,6]}`, Options{}, "it is one JSON object"},
		{"f", `{"a":{"v":[1,2]},"b":{"v":[3,4]},"c":{"v":[5,6]}}`, Options{}, "it is one JSON object"},
	})
}

func TestStandardInputReadsAsAFileDoes(t *testing.T) {
	defer func(in *os.File) { os.Stdin = in }(os.Stdin)
	late := save(t, strings.Repeat(`{"a":1}`+"\n", 100000)+`{"b":5}`)
	for _, path := range append(filesOf(t, written), late) {
		o := preparing(prepare.Column{Name: "a", Gap: new(0.0)}, prepare.Column{Name: "b", Gap: new(0.0)})
		if path != late {
			_, o = original(path)
		}
		want, wantErr := meanings(path, o)
		f, err := os.Open(path)
		if err != nil || wantErr != nil {
			t.Fatal(err, wantErr)
		}
		os.Stdin = f
		if got, err := meanings("-", o); !slices.Equal(got, want) && !binName.MatchString(path) {
			t.Errorf("%s gives %d other lines: %v", path, len(got), err)
		}
		_ = f.Close()
	}
}

func TestANumberOfAVectorAllocatesNothing(t *testing.T) {
	vector := "[" + strings.Repeat("0.25,", 999) + "1]"
	for _, line := range []string{`{"v":` + vector + "}\n", "1\t" + vector + "\n"} {
		r, err := Open(save(t, strings.Repeat(line, 400)), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if n := testing.AllocsPerRun(300, func() { _, err = r.Next() }); n > 5 || err != nil || r.Close() != nil {
			t.Errorf("%.10q takes %v allocations a row: %v", line, n, err)
		}
	}
}

// FuzzVector wants a vector that is printed anew to read the same.
func FuzzVector(f *testing.F) {
	for _, text := range []string{"[1, 2.5]", "[ 1.e-03 -2.\n nan]", "{{1,NULL},{3,4}}", "array([1., 2.], dtype=float32)", "[np.float32(0.1)]", "[1 ... 2]"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		numbers, err := parseVector(nil, text)
		if err != nil {
			return
		}
		if again, err := parseVector(nil, fmt.Sprint(numbers)); err != nil || fmt.Sprint(again) != fmt.Sprint(numbers) {
			t.Errorf("%q is %v, and then %v: %v", text, numbers, again, err)
		}
	})
}
