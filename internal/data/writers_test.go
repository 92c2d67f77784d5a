package data

import (
	"encoding/binary"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

var tableCount = flag.Int("tables", 300, "how many random tables each writer saves")

// A draft is a random table, and the chances that its writer takes.
type draft struct {
	*rand.Rand
	names  []string // of the inputs
	x      [][]float64
	labels []string // nil for none
	words  bool     // the labels are text
	at     int      // their column
}

func oneOf[T any](d *draft, choices ...T) T { return choices[d.IntN(len(choices))] }

var (
	plainWords = []string{"cat", "dog", "Iris-setosa", "été", "日本", "x1", "None", "it's", "#go", "a#b", "10:30", "3+", "'1'", "'-1'"}
	hardWords  = []string{"Stage 1", "Type 2 diabetes", "a,b", "Smith, J", "a;b", "1|2 up", `5" nail`, `say "hi"`, `"oh`, "two\nlines"}
	tokens     = []string{"the", ",", ".", `"`, `"oh`, `ah"`, "#", "#1", "nan", "infinity", "1,000", "2.5", "a:b", "'-", "'s", ";", "|", "?", "\u00a0", "true"}
)

func newDraft(seed uint64) *draft {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, 0))}
	for c := range oneOf(d, 1, 2, 2, 3, 4, 9) {
		d.names = append(d.names, fmt.Sprint(oneOf(d, "x", "V", "sepal length ", "a, b", "größe", "n°"), c+1))
	}
	value := oneOf(d,
		func() float64 { return float64(d.IntN(3)) },
		func() float64 { return float64(d.IntN(2000) - 500) },
		func() float64 { return float64(d.IntN(9000)) / 1000 },
		func() float64 { return float64(d.IntN(400)-200) / 4 },
		func() float64 { return d.NormFloat64() * math.Pow(10, float64(d.IntN(40)-20)) },
	)
	for range oneOf(d, 1, 2, 3, 5, 12, 40, sampleLines+50) {
		row := make([]float64, len(d.names))
		for c := range row {
			row[c] = value()
		}
		d.x = append(d.x, row)
	}
	switch d.IntN(4) {
	case 0:
		d.label("-1", "0", "1", "7")
	case 1, 2:
		all := slices.Concat(plainWords, hardWords)
		d.label(oneOf(d, all...), oneOf(d, all...), oneOf(d, all...))
		d.words = true
	}
	d.at = oneOf(d, 0, len(d.names), d.IntN(len(d.names)+1))
	return d
}

// label gives each row one of the classes. The last of them may be rare, and come late.
func (d *draft) label(classes ...string) {
	d.labels = nil
	rare := d.IntN(2) == 0
	for r := range d.x {
		if rare && r < len(d.x)-10 {
			d.labels = append(d.labels, classes[0])
		} else {
			d.labels = append(d.labels, oneOf(d, classes...))
		}
	}
}

// A style is how a program writes a table as text.
type style struct {
	delimiter, newline string
	number             func(float64) string
	text               func(string) string
	header             bool
	index              func(row int) string // nil for none
	corner             []string             // what the header has above the index
}

func (d *draft) write(s style) (string, Options) {
	var b strings.Builder
	var o Options
	if d.labels != nil {
		o.Label = fmt.Sprint("number:", d.at+1)
		if s.index != nil {
			o.Label = fmt.Sprint("number:", d.at+2)
		}
	}
	if s.header {
		cells := slices.Clone(d.names)
		if d.labels != nil {
			cells, o.Label = slices.Insert(cells, d.at, "kind"), oneOf(d, o.Label, "kind")
		}
		for c := range cells {
			cells[c] = s.text(cells[c])
		}
		b.WriteString(strings.Join(append(s.corner, cells...), s.delimiter) + s.newline)
	}
	for r, row := range d.x {
		var cells []string
		for _, v := range row {
			cells = append(cells, s.number(v))
		}
		if d.words {
			cells = slices.Insert(cells, d.at, s.text(d.labels[r]))
		} else if d.labels != nil {
			cells = slices.Insert(cells, d.at, d.labels[r])
		}
		if s.index != nil {
			cells = slices.Insert(cells, 0, s.index(r))
		}
		b.WriteString(strings.Join(cells, s.delimiter) + s.newline)
	}
	return b.String(), o
}

func shortest(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

func withComma(v float64) string { return strings.Replace(shortest(v), ".", ",", 1) }

func inQuotes(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

// quotedIfNeeded is the rule of Python's csv, and of Excel.
func quotedIfNeeded(delimiter string) func(string) string {
	return func(text string) string {
		if strings.ContainsAny(text, delimiter+"\"\n") {
			return inQuotes(text)
		}
		return text
	}
}

// writers imitate the output of programs, with their usual options.
var writers = map[string]func(d *draft) (string, Options){
	"numpy.savetxt": func(d *draft) (string, Options) {
		d.labels, d.words = nil, false
		delimiter, format := oneOf(d, " ", ",", "\t", ", "), oneOf(d, "%.18e", "%.17g", "%26.17g")
		text, o := d.write(style{delimiter: delimiter, newline: "\n", number: func(v float64) string { return fmt.Sprintf(format, v) }})
		return oneOf(d, "", "# training data\n", "# run 3, seed 7\n# a b\n", "# "+strings.Join(d.names, delimiter)+"\n") + text + oneOf(d, "", "# end\n"), o
	},
	"numpy.save": func(d *draft) (string, Options) {
		d.labels = nil
		order, fortran, values := oneOf[binary.ByteOrder](d, binary.LittleEndian, binary.BigEndian), oneOf(d, "False", "True"), slices.Concat(d.x...)
		for i := 0; i < len(values) && fortran == "True"; i++ {
			values[i] = d.x[i%len(d.x)][i/len(d.x)]
		}
		dtype := map[binary.ByteOrder]string{binary.LittleEndian: "<f8", binary.BigEndian: ">f8"}[order]
		keys := []string{"'descr': '" + dtype + "'", "'fortran_order': " + fortran, fmt.Sprintf("'shape': (%d, %d)", len(d.x), len(d.names))}
		d.Shuffle(len(keys), func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
		return npyWith(oneOf[byte](d, 1, 2, 3), "{"+strings.Join(keys, ", ")+oneOf(d, ", }", "}")+"   \n", binaryOf(order, values)), Options{}
	},
	"fvecs": func(d *draft) (string, Options) {
		d.labels = nil
		rows := make([][]float32, len(d.x))
		for r, row := range d.x {
			for c, v := range row {
				rows[r], row[c] = append(rows[r], float32(v)), float64(float32(v))
			}
		}
		return vecsOf(rows...), Options{}
	},
	"bvecs": func(d *draft) (string, Options) {
		d.labels = nil
		rows, limit := make([][]uint8, len(d.x)), oneOf(d, 3, 256)
		for r, row := range d.x {
			for c := range row {
				row[c] = float64(d.IntN(limit))
				rows[r] = append(rows[r], uint8(row[c]))
			}
		}
		return vecsOf(rows...), Options{}
	},
	"pandas": func(d *draft) (string, Options) {
		s := style{delimiter: oneOf(d, ",", ",", "\t", ";", "|", " "), newline: oneOf(d, "\n", "\r\n"), number: shortest, header: d.IntN(5) > 0}
		s.text = quotedIfNeeded(s.delimiter)
		if s.delimiter == ";" && d.IntN(2) == 0 {
			s.number = withComma
		}
		if s.header && s.delimiter != " " && d.IntN(2) == 0 {
			order := d.Perm(len(d.x))
			s.corner, s.index = []string{""}, oneOf(d, strconv.Itoa, func(r int) string { return strconv.Itoa(order[r]) })
		}
		if d.IntN(8) == 0 && (s.index != nil || len(d.names) > 1) {
			for c := range d.names {
				d.names[c] = strconv.Itoa(c) // as a frame made from an array has
			}
		}
		return d.write(s)
	},
	"R": func(d *draft) (string, Options) {
		s := style{delimiter: ",", newline: "\n", number: shortest, text: inQuotes, header: true, corner: []string{`""`}}
		s.index = func(r int) string { return inQuotes(strconv.Itoa(r + 1)) }
		switch d.IntN(3) {
		case 0: // write.csv2
			s.delimiter, s.number = ";", withComma
		case 1: // write.table
			s.delimiter, s.corner = oneOf(d, " ", "\t"), nil
			s.text = func(text string) string { return `"` + strings.ReplaceAll(text, `"`, `\"`) + `"` }
		}
		if d.IntN(2) == 0 {
			s.index, s.corner = nil, nil
		}
		return d.write(s)
	},
	"Excel": func(d *draft) (string, Options) {
		s := style{delimiter: oneOf(d, ",", ";", "\t"), newline: "\r\n", number: func(v float64) string { return strings.ToUpper(shortest(v)) }, header: true}
		s.text = quotedIfNeeded(s.delimiter)
		if s.delimiter == ";" {
			s.number = withComma
		}
		columns := len(d.names) + min(1, len(d.labels))
		padding := strings.Repeat(s.delimiter, oneOf(d, 0, 0, 2)) // Cells were once used there.
		s.newline = padding + s.newline
		text, o := d.write(s)
		empty := strings.Repeat(s.delimiter, columns-1) + s.newline
		text = oneOf(d, "", "Results"+empty+empty) + text + oneOf(d, "", empty+empty)
		if s.delimiter == "\t" {
			return utf16(text, unicode.LittleEndian, unicode.UseBOM), o
		}
		return oneOf(d, "", "\ufeff") + text, o
	},
	"scikit-learn": func(d *draft) (string, Options) {
		d.label(oneOf(d, []string{"-1", "1"}, []string{"0.25", "1e-05"}, []string{"0,2", "1", "1,2,3"})...)
		first, query := d.IntN(2), oneOf(d, "", " qid:3")
		text := oneOf(d, "", "# Generated by dump_svmlight_file\n# Column indices are "+[]string{"zero", "one"}[first]+"-based\n#\n# mine\n")
		d.x[0][0] = 1 // A file of labels alone is no LIBSVM.
		for r, row := range d.x {
			text += d.labels[r] + query + " "
			for c, v := range row {
				if v != 0 {
					text += fmt.Sprintf("%d:%.17g ", first+c, v)
				}
			}
			text += "\n"
		}
		return text, Options{Width: len(d.names)}
	},
	"word2vec": func(d *draft) (string, Options) {
		d.label("of", oneOf(d, tokens...), oneOf(d, tokens...), "and", "in", "to")
		d.labels[0], d.words, d.at = "the", true, 0
		counts := oneOf(d, "", fmt.Sprintf("%d %d\n", len(d.x), len(d.names)))
		text, o := d.write(style{delimiter: " ", newline: oneOf(d, "\n", " \n"), number: shortest, text: strings.Clone})
		return counts + text, o
	},
}

// doubt matches the refusal of a file that can be read in two ways, or of one column that has commas in it.
var doubt = regexp.MustCompile(`ambiguous.*give -(delimiter|quote|header|decimal|first-index) ` +
	`|the header has 2 names, but rows have 1 cells|2 inputs, but the spec has 1.*\(commas`)

func TestRandomTablesReadBack(t *testing.T) {
	for name, writer := range writers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			refused, failed := 0, 0
			for seed := 0; seed < *tableCount && failed < 3; seed++ {
				d := newDraft(uint64(seed))
				content, o := writer(d)
				o.Width = max(o.Width, oneOf(d, 0, len(d.names)))
				var want []string
				for r, row := range d.x {
					if d.labels == nil {
						want = append(want, fmt.Sprint(row))
					} else {
						want = append(want, fmt.Sprint(d.labels[r], row))
					}
				}
				got, err := readAll(save(t, oneOf(d, strings.Clone, strings.Clone, zipped)(content)), o)
				if doubt.MatchString(fmt.Sprint(err)) {
					refused++
				} else if got != strings.Join(want, " ") {
					failed++
					t.Errorf("seed %d, -label %q, input %d: %.200q\ngives %.200q, %v\nwant  %.200q", seed, o.Label, o.Width, content, got, err, strings.Join(want, " "))
				}
			}
			// Many of the tables have a row or two, which leaves real doubt. Refusing is no way to pass.
			t.Logf("%d of %d are refused as ambiguous", refused, *tableCount)
			if refused > *tableCount/15 {
				t.Error("that is too many")
			}
		})
	}
}
