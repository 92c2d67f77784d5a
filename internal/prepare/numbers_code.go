package prepare

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"text/template"

	"github.com/sketchgen/sketchgen/internal/quote"
)

// This file writes the generated code for columns of numbers.

// A numberTable is a generated array with an entry for each column. Its type has only the fields that some entry needs.
type numberTable struct {
	Generator
	Type    string // of an entry; the array's name is its plural
	Float   string // of an input
	Narrow  bool   // a number is a float32 too
	Days    bool   // the numbers are those of dates, which check themselves
	Entries []string

	InfiniteGaps, Placeholders, Ranges, Trends, Skips, Known bool
}

// Code declares such a table. The code for a row that is an array loops over it.
func (numbers) Code(g Generator, fields []Field) (code Code) {
	for i, f := range fields {
		var lines []string
		column, x := fmt.Sprintf("%sColumns[%d]", g.Private, i), "row."+f.Field
		if g.Array {
			x = fmt.Sprintf("own[%d]", f.Place)
		} else if !f.NoInput {
			lines = append(lines, fmt.Sprintf("%s.put(dst, %s)", column, x))
		}
		if g.Single {
			x = "float64(" + x + ")"
		}
		if f.hasOwnGaps() {
			x = fmt.Sprintf("%s.known(%s)", column, x)
		}
		for _, a := range f.Axes {
			lines = append(lines, a.binned(x))
		}
		code.Statements = append(code.Statements, strings.Join(lines, "\n"))
		code.Remarks = append(code.Remarks, f.unitRemark())
		code.Checks = append(code.Checks, fmt.Sprintf("%sColumns[%d].check(&%[1]sFields[%[3]d], row.%s)", g.Private, i, f.Place, f.Field))
	}
	code.Declarations = numberTable{Generator: g, Type: g.Private + "Column", Narrow: g.Single}.declare(fields)
	return code
}

func (c Column) hasOwnGaps() bool { return c.InfiniteGap || c.GapNumbers != nil }

func (t numberTable) declare(fields []Field) string {
	t.Float = "float64"
	if t.Single {
		t.Float = "float32"
	}
	t.Ranges = slices.ContainsFunc(fields, func(f Field) bool { return f.Range != nil })
	for _, f := range fields {
		entry := fmt.Sprintf("{%s}, // %s", t.literal(f), f.Field)
		if t.Array {
			entry = fmt.Sprintf("{column: %d, %s},", f.Place, t.literal(f))
		}
		t.Entries = append(t.Entries, entry)
		t.Skips, t.Known = t.Skips || t.Array && f.NoInput, t.Known || f.Axes != nil && f.hasOwnGaps()
		t.InfiniteGaps, t.Placeholders, t.Trends = t.InfiniteGaps || f.InfiniteGap, t.Placeholders || f.GapNumbers != nil, t.Trends || f.Trend != 0
	}
	var text strings.Builder
	if err := numbersCode.Execute(&text, t); err != nil {
		panic(err)
	}
	return text.String()
}

// literal returns the entry of a column, without its braces.
func (t numberTable) literal(f Field) string {
	text := fmt.Sprint("input: ", f.Input)
	if f.NoInput {
		text = "input: -1"
	}
	add := func(name string, value float64, single bool) {
		if math.IsInf(value, 0) {
			text += fmt.Sprintf(", %s: math.Inf(%v)", name, math.Copysign(1, value))
		} else if value != 0 {
			text += fmt.Sprintf(", %s: %s", name, quote.Float(value, single))
		}
	}
	add("center", f.Center, false)
	add("factor", f.Factor(), false)
	add("gap", f.Number(math.NaN()), t.Single)
	add("flag", f.Flag, t.Single)
	if t.Ranges {
		limits := [2]float64{math.Inf(-1), math.Inf(1)}
		if f.Range != nil {
			limits = *f.Range
		}
		add("least", limits[0], false)
		add("most", limits[1], false)
	}
	if f.Range != nil && t.Serves {
		add("reach", f.Reach(), false)
	}
	if f.Trend != 0 {
		add("trend", f.trendFactor(), false)
	}
	if t.Serves && (f.Gap != nil || f.Flag != 0) {
		text += ", hadGaps: true"
	}
	if f.InfiniteGap {
		text += ", infiniteGap: true"
	}
	var placeholders, points []string
	for _, gap := range f.GapNumbers {
		placeholders = append(placeholders, quote.Float(gap, false))
		if rounded := float64(float32(gap)); rounded != gap && !math.IsInf(rounded, 0) {
			placeholders = append(placeholders, quote.Float(rounded, false))
		}
	}
	if placeholders != nil {
		text += ", placeholders: []float64{" + strings.Join(placeholders, ", ") + "}"
	}
	for _, point := range f.Curve {
		points = append(points, fmt.Sprintf("{%v, %v}", point[0], point[1]))
	}
	if points != nil {
		text += ", curve: [][2]float64{\n" + quote.InLines(points) + "\n}"
	}
	return text
}

var numbersCode = template.Must(template.New("").Parse(`
{{- $number := "float64"}}{{$x := "x"}}{{if .Narrow}}{{$number = "float32"}}{{$x = "float64(x)"}}{{end -}}
{{- $missing := "math.IsNaN"}}{{if or .InfiniteGaps .Placeholders}}{{$missing = "c.isGap"}}{{end -}}
// A {{.Type}} turns a number x into the input factor × (curve(x) − center).
type {{.Type}} struct {
	{{if .Array}}column, {{end}}input int
	center, factor float64
	curve [][2]float64 // points that straight lines join, or nil for x itself
	gap {{.Float}} // the input for a gap
	flag {{.Float}} // the next input for a gap, if that is not 0
{{- if .Ranges}}
	least, most float64 // x is clamped to these first
{{- if .Serves}}
	reach float64 // how far beyond them Check lets it lie
{{- end}}
{{- end}}
{{- if .Trends}}
	trend float64 // a last input is this times x − most, up to ten widths of the range
{{- end}}
{{- if .Serves}}
	hadGaps bool // in the training rows
{{- end}}
{{- if .InfiniteGaps}}
	infiniteGap bool // an infinite number is a gap too
{{- end}}
{{- if .Placeholders}}
	placeholders []float64 // numbers that stand for a gap
{{- end}}
}

var {{.Type}}s = [...]{{.Type}}{
{{- range .Entries}}
	{{.}}
{{- end}}
}

func (c *{{.Type}}) put(dst *[{{.Name}}InputDim]{{.Float}}, x {{$number}}) {
{{- if .Skips}}
	if c.input < 0 { // Only the tables read it.
		return
	}
{{- end}}
	dst[c.input] = c.number({{$x}})
	if c.flag != 0 {
		dst[c.input+1] = 0
		if {{$missing}}({{$x}}) {
			dst[c.input+1] = c.flag
		}
	}
{{- if .Trends}}
	if c.trend != 0 {
		last := c.input + 1
		if c.flag != 0 {
			last++
		}
		dst[last] = 0
		if !{{$missing}}({{$x}}) {
			limit := 10 * (c.most - c.least)
			past := math.Max(-limit, math.Min({{$x}}-c.most, limit))
			dst[last] = {{if .Single}}float32(past * c.trend){{else}}past * c.trend{{end}}
		}
	}
{{- end}}
}

func (c *{{.Type}}) number(x float64) {{.Float}} {
	if {{$missing}}(x) {
		return c.gap
	}
{{- if .Ranges}}
	if x < c.least {
		x = c.least
	} else if x > c.most {
		x = c.most
	}
{{- end}}
	if points := c.curve; points != nil {
		var below uint
		for _, point := range points[1 : len(points)-1] {
			below += {{.Private}}OneIf(point[0] < x)
		}
		from, to := &points[below], &points[below+1]
		x = from[1] + (x-from[0])/(to[0]-from[0])*(to[1]-from[1])
	}
	return {{if .Single}}float32((x - c.center) * c.factor){{else}}(x - c.center) * c.factor{{end}}
}
{{if or .InfiniteGaps .Placeholders}}
func (c *{{.Type}}) isGap(x float64) bool {
	return math.IsNaN(x){{if .InfiniteGaps}} || c.infiniteGap && math.IsInf(x, 0){{end}}{{if .Placeholders}} || slices.Contains(c.placeholders, x){{end}}
}
{{end}}
{{- if .Known}}
// known returns NaN for any gap.
func (c *{{.Type}}) known(x float64) float64 {
	if c.isGap(x) {
		return math.NaN()
	}
	return x
}
{{end}}
{{- if and .Serves .Ranges}}
func (c *{{.Type}}) isFar(x float64) bool { return x < c.least-c.reach || x > c.most+c.reach }
{{end}}
{{- if and .Serves (not .Days)}}
func (c *{{.Type}}) check(f *{{.Private}}Field, x {{$number}}) error {
	switch missing := {{$missing}}({{$x}}); {
	case missing && !c.hadGaps:
		return f.newGap()
{{- if .Ranges}}
	case !missing && c.isFar({{$x}}):
		return fmt.Errorf("%s: %v is far outside the model's range of %v to %v", f.column, x, c.least, c.most)
{{- end}}
	}
	return nil
}
{{end}}`))
