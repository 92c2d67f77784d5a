package data

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

// npyWith returns a file whose header is any text.
func npyWith(version byte, dictionary, body string) string {
	length := binaryOf(binary.LittleEndian, uint32(len(dictionary)))
	if version == 1 {
		length = length[:2]
	}
	return npyMagic + string([]byte{version, 0}) + length + dictionary + body
}

// late puts enough rows before a text that no sample sees it.
func late(row, text string) string { return strings.Repeat(row, 2*sampleLines) + text }

func lateRows(row, text string) string { return strings.Repeat(row+" ", 2*sampleLines) + text }

// numbered joins the texts of a format for the numbers from first to last.
func numbered(format string, first, last int) (text string) {
	for n := first; n <= last; n++ {
		text += fmt.Sprintf(format, n)
	}
	return text
}

func inUTF32(text string) string {
	text, _ = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder().String(text)
	return text
}

var one = 1

var filled = []prepare.Column{{Name: "a", Gap: new(7.0)}}

// bzipped is "1,2,3\n4,5,6\n". The standard library cannot write one.
const bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x50\x2a\xf8\xbb\x00\x00\x03\x58\x00\x00\x10\x00\x04\x3f" +
	"\x00\x20\x00\x31\x0c\x08\x1a\x68\xc2\x56\x9c\xb2\x82\x47\x8b\xb9\x22\x9c\x28\x48\x28\x15\x7c\x5d\x80"

// Each case has the rows that it must give, and words that its report must have.
var reported = []struct {
	name, content string
	options       Options
	rows, report  string
}{
	{"trailing comma", "a,b,c\n1,2,7,\n3,4,8,\n", Options{Columns: "a,b"}, "[1 2] [3 4]", `left out column 3 "c"`},
	{"last label, trailing comma", "1,2,7,\n3,4,8,\n", Options{Label: "-1"}, "7[1 2] 8[3 4]", "labels from column 3"},
	{"comma after the header", "a,b,\n1,2\n3,4\n", Options{}, "[1 2] [3 4]", "a header on line 1"},
	{"stray quotes", "red 1 2\n\"oh 3 4\nblue 5 6\n\"ah 7 8\n", Options{Label: "1"}, `red[1 2] "oh[3 4] blue[5 6] "ah[7 8]`, "quotes as text"},
	{"late stray quote", late("a 1\n", "\" 2\nb 3\n"), Options{Label: "1"}, lateRows("a[1]", `"[2] b[3]`), "402 rows"},
	{"late sound quote", late("a\t1\n", "\"b\tc\"\t2\n"), Options{Label: "1"}, lateRows("a[1]", "b\tc[2]"), "(tabs, no header)"},
	{"quote flag", "1,\"a\n2,b\"\n", Options{Label: "2", Quote: "none"}, `"a[1] b"[2]`, "quotes as text"},
	{"inches", "1,\"5\" nail\n2,6\" bolt\n", Options{Label: "2"}, `"5" nail[1] 6" bolt[2]`, "commas"},
	{"R's escapes", `"x" "k"` + "\n" + `"1" 5 "a \"b\""` + "\n", Options{Label: "k"}, `a "b"[5]`, "left out column 1 (an index"},
	{"single quotes", "5,'-1'\n6,'1'\n", Options{Label: "-1"}, "'-1'[5] '1'[6]", "2 rows"},
	{"single quotes flag", "5,'a, b'\n6,'c'\n", Options{Label: "-1", Quote: "single"}, "a, b[5] c[6]", "2 rows"},
	{"word vectors", "3 2\n# 1 2\nnan 3 4 \n\u00a0 5 6\n", Options{Label: "1"}, "#[1 2] nan[3 4] \u00a0[5 6]", "counts on line 1"},
	{"counted matrix", "2 3\n1 2 3\n4 5 6\n", three, whole, "counts on line 1"},
	{"two columns", "2 1\n3 4\n5 6\n", Options{}, "[2 1] [3 4] [5 6]", "3 rows"},
	{"remarks", "# training data\n1 2 3\n4 5 6\n# it's \"over\n", three, whole, "skipped lines 1, 4 (remarks)"},
	{"remark of numbers", "# 7 8 9\n1 2 3\n4 5 6\n", three, whole, "no header) of 3 inputs; skipped line 1 (remarks)"},
	{"remark as header", "# made today\n# a,b,c\n1,2,3\n4,5,6\n", Options{Columns: "c,a"}, "[3 1] [6 4]", "a header on line 2"},
	{"many remarks", strings.Repeat("# licence\n", 300) + "1,2,3\n4,5,6\n", three, whole, "lines 1, 2, 3, 4, 5 and 295 more"},
	{"numbered columns", "1,2,3\n0.5,1.5,2\n", Options{Header: "yes"}, "[0.5 1.5 2]", "a header on line 1"},
	{"plainly numbered columns", "1,2,3\n" + late("0.5,1.5,2\n", "1,2,3.5\n"), Options{Label: "3"}, lateRows("2[0.5 1.5]", "3.5[1 2]"), "a header on line 1"},
	{"rows that count", "1,2,3\n" + late("4,5,6\n", "7,8,9\n"), three, "[1 2 3] " + lateRows("[4 5 6]", "[7 8 9]"), "no header"},
	{"a row that counts", "1,2,3\n4,1,1\n2,2,5\n", three, "[1 2 3] [4 1 1] [2 2 5]", "no header"},
	{"numbered columns of a model", "1,2,3\n4,5,6\n", Options{Trained: Schema{Columns: []string{"3", "2", "1"}}}, "[6 5 4]", "a header on line 1"},
	{"joined files", "a,b\n1,2\nA,B\n3,4\n", Options{}, "[1 2] [3 4]", "skipped line 3 (the header again)"},
	{"a blank gap", "a\n1\n\n3\n", Options{Prepare: filled, Use: Predicting}, "[1] [7] [3]", "3 rows"},
	{"a word with spaces", "of 0.5 1.5\n. . . 2.5 3.5\nroute 66 4.5 5.5\nto 1.5 2.5\nin 0.5 0.5\n", Options{Label: "1"},
		"of[0.5 1.5] . . .[2.5 3.5] route 66[4.5 5.5] to[1.5 2.5] in[0.5 0.5]", "5 rows"},
	{"a row taken out", "a,y\n1.5,p\n#2.5,q\n3.5,p\n", Options{Raw: true, Label: "y"}, "p[1.5] p[3.5]", "skipped line 3 (remarks)"},
	{"titles above numbered orders", "Report: orders\nExported: 3 May 2026\n\norder,a,y\n#1,1.5,p\n#2,2.5,q\n#3,3.5,p\n", Options{Raw: true, Label: "y"},
		"p[NaN 1.5] q[NaN 2.5] p[NaN 3.5]", "a header on line 4"},
	{"a subtotal", "k,a,y\np,1,2\nq,2,5\nSubtotal,3,7\nr,4,1\n", Options{Label: "y", Drop: "k", Use: Learning}, "2[1] 5[2] 1[4]", "4 rows"},
	{"a total loss", "k,a,y\np,1,2\nq,1,5\nTotal Loss,2,1\n", Options{Label: "y", Drop: "k", Use: Learning}, "2[1] 5[1] 1[2]", "3 rows"},
	{"sums above means", "a,y\n" + strings.Repeat("1,2\n", 12) + "12,24\n1,2\n", Options{Label: "y", Use: Learning}, strings.Repeat("2[1] ", 12) + "2[1]", "14 rows"},
	{"units", "k,a,y\n#text,cm,kg\np,1,2\nq,3,4\nr,5,6\n", Options{Raw: true, Label: "y"}, "2[NaN 1] 4[NaN 3] 6[NaN 5]", "skipped line 2 (remarks)"},
	{"a class named sum", "k,a,y\np,1,2\nq,2,5\nsum,9,1\n", Options{Label: "y", Drop: "k", Use: Learning}, "2[1] 5[2] 1[9]", "3 rows"},
	{"a class named Nan", "a,y\n1,Nan\n2,Tak\n3,NaN\n4,Nan\n5,Tak\n", Options{Label: "y", Use: Learning}, "Nan[1] Tak[2] Nan[4] Tak[5]", "5 rows"},
	{"a first name with #", "# of rooms,a\n1,2\n3,4\n", Options{Raw: true, Label: "# of rooms"}, "1[2] 3[4]", "a header on line 1"},
	{"that name elsewhere", "a,# of rooms\n2,1\n", Options{Trained: Schema{Columns: []string{"of rooms", "a"}}}, "[1 2]", "by name"},
	{"that name first", "# of rooms,a\n1,2\n", Options{Trained: Schema{Columns: []string{"a", "# of rooms"}}}, "[2 1]", "by name"},
	{"commas in names", "L, cm;W, cm\n0,5;1,5\n2,5;3,5\n", Options{Raw: true, Label: "1"}, "0.5[1.5] 2.5[3.5]", "semicolons, decimal commas"},
	{"commas in a model's names", "L, cm\tW, cm\n0,5\t1,5\n", Options{Prepare: []prepare.Column{{Name: "W, cm"}, {Name: "L, cm"}}}, "[1.5 0.5]", "tabs"},
	{"a comma in the only name", "L, cm\n0,5\n2,5\n", Options{Prepare: []prepare.Column{{Name: "L, cm"}}}, "[0.5] [2.5]", "decimal commas"},
	{"a title with the label's name", "Target,y,\nSource,lab,\na,b,y\n1,2,3\n4,5,6\n", Options{Raw: true, Label: "y"}, "3[1 2] 6[4 5]", "a header on line 3"},
	{"words with no header", "ham,how are you,z\nspam,win a prize,e\nham,see you,e\n", Options{Raw: true, Label: "1"}, "ham[NaN NaN] spam[NaN NaN] ham[NaN NaN]", "no header"},
	{"counts taken out", "rooms,y\n" + strings.Repeat("2,1\n2,1\n2,1\n2,1\n#3,9\n", 3), Options{Raw: true, Label: "y"}, strings.Repeat("1[2] ", 11) + "1[2]", "skipped lines 6, 11, 16 (remarks)"},
	{"a year taken out", "year,y\n#1970,9\n" + numbered("%d,1\n", 1971, 1990), Options{Raw: true, Label: "y"}, numbered("1[%d] ", 1971, 1989) + "1[1990]", "skipped line 2 (remarks)"},
	{"ids with and without #", "k,a,y\n98,1,2\n#7,3,4\n100,5,6\n#old,0,0\n5,7,8\n6,9,9\n", Options{Drop: "k", Label: "y"}, "2[1] 4[3] 6[5] 8[7] 9[9]", "took the # of line 3 for part of an id"},
	{"one id with #", "id,a\n#1,5\n" + numbered("%d,6\n", 2, 30), Options{Drop: "id"}, "[5]" + strings.Repeat(" [6]", 29), "took the # of line 2"},
	{"a label named as a class", "a,b,spam\np,q,ham\nr,q,spam\np,s,spam\n", Options{Raw: true, Label: "3"}, "ham[NaN NaN] spam[NaN NaN] spam[NaN NaN]", "a header on line 1"},
	{"a padded date", "k,a,b\np,1,2\n#2024-03-01,,\nq,3,4\n#batch2,,\n", Options{Raw: true, Use: Predicting}, "[NaN 1 2] [NaN 3 4]", "skipped lines 3, 5 (remarks)"},
	{"the lines of orders", "order,y\n7,1\n7,2\n#8,3\n9,4\n9,5\n", Options{Raw: true, Label: "y"}, "1[7] 2[7] 3[NaN] 4[9] 5[9]", "took the # of line 4"},
	{"remarks with commas", "k,a,y\n# first batch,,\np,1,2\n#checked by Ann, Bob, Carl\nq,3,4\np,5,6\n#end of file,,\n#---,---,---\n", Options{Raw: true, Label: "y", Use: Predicting},
		"2[NaN 1] 4[NaN 3] 6[NaN 5]", "skipped lines 2, 4, 7, 8 (remarks)"},
	{"a sum beside means", "k,a,y\n" + strings.Repeat("p,1,2\n", 12) + "All,1,24\n", Options{Label: "y", Drop: "k", Use: Learning}, strings.Repeat("2[1] ", 11) + "2[1]", "13 rows"},
	{"hashtags", "tag,a\n#go,1\n# a remark\n#py,2\n", Options{Label: "tag"}, "#go[1] #py[2]", "skipped line 3 (remarks)"},
	{"colours", "#000000,1\n#ff0000,2\n", Options{Label: "1"}, "#000000[1] #ff0000[2]", "2 rows"},
	{"empty cells", "a,b,c\n1,2,3\n,,\n\n4,5,6\n\n", three, whole, "line 3 (only empty cells); skipped line 4 (blank)"},
	{"title of three words", "My training data\n1 2 3 4\n5 6 7 8\n", Options{}, "[1 2 3 4] [5 6 7 8]", "line 1 (above the table)"},
	{"padded title", "Results,March,\nx,y,z\n1,2,3\n4,5,6\n", three, whole, "a header on line 2"},
	{"spaced labels", "a\ty\n1\tType 2\n4\tType 1\n", Options{Label: "y"}, "Type 2[1] Type 1[4]", "tabs"},
	{"spaced labels, no header", "1\t2\tStage 1\n4\t5\tStage 2\n", Options{Label: "-1"}, "Stage 1[1 2] Stage 2[4 5]", "tabs"},
	{"a tab before the label", "1 2 3\ta\n4 5 6\tb\n", Options{Label: "-1"}, "a[1 2 3] b[4 5 6]", "spaces"},
	{"commas in labels", "Smith, J;1,5\nDoe, K;2,5\n", Options{Label: "1"}, "Smith, J[1.5] Doe, K[2.5]", "semicolons, decimal commas"},
	{"comma and space", "1, 2, 3\n4, 5, 6\n", Options{}, whole, "commas"},
	{"space and comma", "1 ,2 ,3\n4 ,5 ,6\n", Options{}, whole, "commas"},
	{"spaces, decimal commas", "1,5 2\n3,5 4,5\n", Options{}, "[1.5 2] [3.5 4.5]", "spaces, decimal commas"},
	{"one column, decimal commas", "x\n1,5\n2,5\n", Options{Width: 1}, "[1.5] [2.5]", "decimal commas"},
	{"two columns of digits", "a,b\n1,5\n2,5\n", Options{}, "[1 5] [2 5]", "commas"},
	{"booleans", "a,b\n1,True\n2,FALSE\n", Options{}, "[1 1] [2 0]", "2 inputs"},
	{"boolean labels", "true,True\nfalse,False\n", Options{Label: "2"}, "True[1] False[0]", "no header"},
	{"Fortran", "1.5D+00 -2.0D-01\n", Options{}, "[1.5 -0.2]", "1 row as"},
	{"times", "2021-03-04 08:00\t1\t2\n2021-03-04 10:00\t3\t4\n", Options{Columns: "2-3"}, "[1 2] [3 4]", "tabs"},
	{"times last", "1,2,2021-03-04 10:30\n3,4,2021-03-04 11:30\n", Options{Columns: "1-2"}, "[1 2] [3 4]", "commas"},
	{"Python's csv on Windows", "1,2,3\r\r\n4,5,6\r\r\n", three, whole, "3 inputs\n"},
	{"UTF-32", inUTF32("1,2,3\n4,5,6\n"), three, whole, "2 rows"},
	{"first rows", "1,2,3\n4,5,6\n7,8,9\n", Options{Rows: 2}, whole, "the first 2 rows"},

	{"by name", "id,B ,a\n9,2,1\n", Options{Trained: Schema{Columns: []string{"a", "b"}}}, "[1 2]", `by name; left out column 1 "id"`},
	{"names that repeat", "b,a,a\n3,1,2\n", Options{Trained: Schema{Columns: []string{"a", "a", "b"}}}, "[1 2 3]", "by name"},
	{"picked, then by name", "b,a\n2,1\n", Options{Columns: "1-2", Trained: Schema{Columns: []string{"a", "b"}}}, "[1 2]", "by name"},
	{"renamed", "a,c\n1,2\n", Options{Columns: "a,c", Trained: Schema{Columns: []string{"a", "b"}}}, "[1 2]", `took 2 "c" for the model's "b"`},
	{"no names", "1,2\n", Options{Trained: Schema{Columns: []string{"a", "b"}}}, "[1 2]", "in the model's order"},

	{"first index of the model", "1 1:1\n", Options{Width: 3, Trained: Schema{FirstIndex: &one}}, "1[1 0 0]", "from 1 as in the training file"},
	{"multilabel", " 0:1\n1,2 1:1\n", Options{Width: 2}, "[1 0] 1,2[0 1]", "LIBSVM"},
	{"SVMlight", "1 qid:7 cost:2 0:1\n", Options{Width: 1}, "1[1]", "qid is no input; cost is no input"},

	{"padded gzip", zipped("1,2,3\n") + zipped("4,5,6\n") + "\x00\x00\x00", three, whole, "gzip"},
	{"gzip twice", zipped(zipped("1,2,3\n4,5,6\n")), three, whole, "gzip"},
	{"bzip2", bzipped, three, whole, "bzip2"},
	{"keys in any order", npyWith(1, `{"shape":(2L,3L),"fortran_order":False,"descr":"<f"}`, floats32), three, plain, ".npy (shape 2×3)"},
	{"version 3", npyWith(3, "{'descr': [('größe', '|u1'), ('', '|V1'), ('k', '|S1'), ('v', '|u1', (2,))], 'fortran_order': False, 'shape': (2,)}\n",
		"\x01\x00a\x02\x03\x04\x00b\x05\x06"), Options{Label: "k"}, "a[1 2 3] b[4 5 6]", `labels from column 2 "k"`},
}

func TestReadingIsReported(t *testing.T) {
	for _, c := range reported {
		t.Run(c.name, func(t *testing.T) {
			var report string
			c.options.Report = func(line string) { report += line + "\n" }
			got, err := readAll(save(t, c.content), c.options)
			if got != c.rows || err != nil {
				t.Errorf("got %.200q, %v; want %.200q", got, err, c.rows)
			}
			if !strings.Contains(report, c.report) || strings.Count(report, "\n") != 1 {
				t.Errorf("the report is %q; want one line with %q", report, c.report)
			}
		})
	}
}

func TestDoubtIsRefused(t *testing.T) {
	trained := Options{Trained: Schema{Columns: []string{"a", "b"}}}
	for _, c := range []struct {
		content string
		options Options
		want    string
	}{
		{"Stage 1,2\nStage 3,4\n", Options{Label: "1"}, "give -delimiter comma or -delimiter space"},
		{"1,2,3\n0.5,1.5,2\n2.5,0.1,7\n", Options{}, "whether 1, 2, … are names or data"},
		{"a\n1\n\n3\n", Options{Use: Predicting}, `row 3, column 1: the value in "a" is missing`},
		{"Results\n1,5\n2,7\n", Options{}, "give -delimiter"},
		{"\"oh 1 2\nb 3 4\nend\" 5 6\n", Options{Label: "1"}, "give -quote none or -quote double"},
		{late("1,a\n", "2,\"b\n3,c\"\n"), Options{Label: "2"}, "row 401, column 1: it is ambiguous whether lines 401 to 402"},
		{"1 \"a\"\n2 \"b", Options{Label: "2"}, "row 2, column 2: a quote opens here and never closes"},
		{"tag,a,b\n#go,1,2\n#py,5\n#c,5,6\n", Options{Label: "tag"}, "row 3, column 3: the row has 2 cells"},
		{"a,b\n1,2\n#N/A,3\n4,5\n", Options{}, `row 3, column 1: the value in "a" is missing`},
		{"a,b\n1,5\n2\n3,7\n", Options{}, "row 3, column 2: the row has 1 cells"},
		{"x\n1\n\"\"\n2\n", Options{}, "row 3, column 1: the value in \"x\" is missing"},
		{"a,b,c\n1,2,\n3,4,\n", Options{}, `row 2, column 3: the value in "c" is missing`},
		{"a,b,c\n1,2\n3,4\n", Options{}, "the header has 3 names, but rows have 2 cells"},
		{"a,b\n0.5,2,3\n0.7,4,5\n", Options{}, "the header has 2 names, but rows have 3 cells"},
		{late("1,2,\n", "3,4,5\n"), Options{}, "row 401, column 3: the row has 3 cells"},
		{late(",1,2\n", "3,4,5\n"), Options{}, `row 401, column 1: "3" stands in a column that is empty above`},
		{late("1,2\n", "\"1,234\",5\n"), Options{}, "row 401, column 1: 1,234 is ambiguous"},
		{"a,b\n1,2\nb,a\n3,4\n5,6\n", Options{}, "row 3, column 1: the header comes again with its columns in another order"},
		{"a,b\n1,$2.50\n2,3\n", Options{}, `is not in the unit of "$2.50" in row 2`},
		{"land,2019,2020,2021\nA,5,3,9\n", Options{Label: "1"}, "whether 2019, 2020, … are names"},
		{"3 2\na 1 2\nb 3 4\n", Options{Label: "1"}, "it says that 3 rows follow, but 2 do"},
		{"a,c\n1,2\n", trained, `it has no input named "b", which the model needs`},
		{"b,c\n1,2\n", Options{Columns: "1-2", Trained: trained.Trained}, `no input named "a"`},
		{"1 0:1\n", Options{Width: 3, Trained: Schema{FirstIndex: &one}}, "count from 1 as in the training file"},
		{npyOf("|u1", "True", "(2, 3)", "123456") + npyOf("|u1", "True", "(2, 3)", "123456"), three, "more data follows"},
		{zipped(npyOf("|u1", "True", "(2, 3)", "1234567")), three, "more data follows"},
		{zipped("1,2,3\n") + "junk after the end", three, "invalid header"},
		{npyWith(4, "{}  ", ""), three, "the .npy version 4"},
		{zipped(strings.Repeat("\x00", 257) + "ustar\x0000"), three, "a tar archive"},
	} {
		if got, err := readAll(save(t, c.content), c.options); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%.60q gives %.60q, %v; want %s", c.content, got, err, c.want)
		}
	}
}

func TestLabelsOfWords(t *testing.T) {
	rows := save(t, "1\n2\n3\n")
	for _, c := range []struct {
		content string
		rows    int
		want    string
	}{
		{"label\nStage 1\nnormal\nStage 1\n", 0, "Stage 1[1] normal[2] Stage 1[3]"},
		{"Stage 1\nStage 2\nStage 1\n", 0, "Stage 1[1] Stage 2[2] Stage 1[3]"},
		{"y\nn\ny\n", 0, "y[1] n[2] y[3]"},
		{"#go\n#py\n#c\n", 0, "#go[1] #py[2] #c[3]"},
		{"\"x\"\n\"1\" \"a\"\n\"2\" \"b\"\n\"3\" \"a\"\n", 0, "a[1] b[2] a[3]"},
		{"y\n1,5\n2\n3,5\n", 0, "1.5[1] 2[2] 3.5[3]"},
		{"p,cat\nq,dog\nr,cat\n", 0, "its rows have 2 columns"},
		{"kind\ncat\ndog\ncat\n", 2, "more labels than the 3 rows"}, // Unnoticed, it would shift every label.
		{"cat\n\ncat\n", 0, "its blank lines are no labels"},
		{"cat\ndog\ncat\n", 2, "cat[1] dog[2]"},
	} {
		got, err := readAll(rows, Options{Labels: save(t, c.content), Rows: c.rows})
		if got != c.want && !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%q gives %q, %v; want %s", c.content, got, err, c.want)
		}
	}
}
