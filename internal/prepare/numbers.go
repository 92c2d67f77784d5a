package prepare

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"text/template"

	"github.com/sketchgen/sketchgen/internal/quote"
)

// numbers is the kind whose cells are numbers, each of which gives one input. A flag gives a second one.
type numbers struct{}

var numbersInfo = Info{Name: "numbers", Hint: ", or add categories", Keys: []Key{
	{"center", func(c *Column) any { return &c.Center }},
	{"scale", func(c *Column) any { return Positive{&c.Scale} }},
	weightKey,
	{"gap", func(c *Column) any { return &c.Gap }},
	{"flag", func(c *Column) any { return Positive{&c.Flag} }},
	{"infinite", func(c *Column) any { return Either{&c.InfiniteGap, "number", "gap"} }},
	{"curve", func(c *Column) any { return &c.Curve }},
}}

func (numbers) Info() *Info               { return &numbersInfo }
func (numbers) Has(c Column) bool         { return c.Categories == nil }
func (numbers) Unused(name string) Column { return Column{Name: name, Unused: true} }

func (numbers) Inputs(c Column) int {
	if c.Flag != 0 {
		return 2
	}
	return 1
}

// IsMissing reports whether a number is a gap.
func (c Column) IsMissing(x float64) bool { return c.isMissing(x) }

func (c *Column) isMissing(x float64) bool { return math.IsNaN(x) || c.InfiniteGap && math.IsInf(x, 0) }

// Number returns the first input of a column of numbers.
func (c Column) Number(x float64) float64 { return c.centred(x) * c.Factor() }

// centred returns the curve at a number, less the center.
func (c *Column) centred(x float64) float64 {
	switch {
	case c.isMissing(x) && c.Gap == nil:
		return 0
	case c.isMissing(x):
		x = *c.Gap
	}
	if c.Curve != nil {
		i := 1
		for i < len(c.Curve)-1 && x > c.Curve[i][0] {
			i++
		}
		from, to := c.Curve[i-1], c.Curve[i]
		x = from[1] + float64((x-from[0])/(to[0]-from[0])*(to[1]-from[1]))
	}
	return x - c.Center
}

func (numbers) Encoder(c Column) Encoder {
	factor := c.Factor()
	return func(dst []float64, x float64, _ string) bool {
		dst[0] = c.centred(x) * factor
		if c.Flag != 0 && c.isMissing(x) {
			dst[1] = c.Flag
		}
		return true
	}
}

func (numbers) Example(c Column, place, n int, offset float64) (float64, string) {
	middle, deviation := c.Center, cmp.Or(c.Scale, 1)
	if c.Curve != nil {
		middle, deviation = c.Curve[len(c.Curve)/2][0], (c.Curve[len(c.Curve)-1][0]-c.Curve[0][0])/6
	}
	number := middle + float64((offset+float64(place%8)/64)*deviation)
	switch {
	case c.InfiniteGap && n == 2:
		return math.Inf(1 - place%2*2), ""
	case math.Abs(c.Number(number)) > 1e30: // Beyond its steep end, a curve soon leaves the range of float32.
		return middle, ""
	}
	return number, ""
}

// Code declares a table with an entry for each column. The code for a row that is an array loops over that.
func (k numbers) Code(g Generator, fields []Field) (code Code) {
	data := struct {
		Generator
		Float, Wide  string // the type of an input, and the expression that widens x
		Entries      []string
		InfiniteGaps bool
	}{Generator: g, Float: "float64", Wide: "x"}
	if g.Single {
		data.Float, data.Wide = "float32", "float64(x)"
	}
	for i, f := range fields {
		entry := fmt.Sprintf("{%s}, // %s", k.literal(g, f), f.Field)
		if g.Array {
			entry = fmt.Sprintf("{column: %d, %s},", f.Place, k.literal(g, f))
		}
		data.Entries, data.InfiniteGaps = append(data.Entries, entry), data.InfiniteGaps || f.InfiniteGap
		code.Statements = append(code.Statements, fmt.Sprintf("%sColumns[%d].put(dst, row.%s)", g.Private, i, f.Field))
	}
	var text strings.Builder
	if err := numbersCode.Execute(&text, data); err != nil {
		panic(err)
	}
	code.Declarations = text.String()
	return code
}

// literal returns the entry of a column in the generated table, without its braces.
func (numbers) literal(g Generator, f Field) string {
	text := fmt.Sprint("input: ", f.Input)
	add := func(name string, value float64, single bool) {
		if value != 0 {
			text += fmt.Sprintf(", %s: %s", name, quote.Float(value, single))
		}
	}
	add("center", f.Center, false)
	add("factor", f.Factor(), false)
	add("gap", f.Number(math.NaN()), g.Single)
	add("flag", f.Flag, g.Single)
	if f.InfiniteGap {
		text += ", infiniteGap: true"
	}
	if f.Curve == nil {
		return text
	}
	var points []string
	for _, point := range f.Curve {
		points = append(points, fmt.Sprintf("{%v, %v}", point[0], point[1]))
	}
	return text + ", curve: [][2]float64{\n" + quote.InLines(points) + "\n}"
}

var numbersCode = template.Must(template.New("").Parse(`{{$p := .Private -}}
// A {{$p}}Column turns a number x into the input factor × (curve(x) − center).
type {{$p}}Column struct {
	{{if .Array}}column, {{end}}input int
	center, factor float64
	curve [][2]float64 // points that straight lines join, or nil for x itself
	gap {{.Float}} // the input for a gap
	flag {{.Float}} // the next input for a gap, if that is not 0
{{- if .InfiniteGaps}}
	infiniteGap bool // an infinite number is a gap too
{{- end}}
}

var {{$p}}Columns = [...]{{$p}}Column{
{{- range .Entries}}
	{{.}}
{{- end}}
}

func (c *{{$p}}Column) put(dst *[{{.Name}}InputDim]{{.Float}}, x {{.Float}}) {
{{- if .InfiniteGaps}}
	if c.infiniteGap && math.IsInf({{.Wide}}, 0) {
		x = {{if .Single}}float32(math.NaN()){{else}}math.NaN(){{end}}
	}
{{- end}}
	dst[c.input] = c.number({{.Wide}})
	if c.flag != 0 {
		dst[c.input+1] = 0
		if math.IsNaN({{.Wide}}) {
			dst[c.input+1] = c.flag
		}
	}
}

func (c *{{$p}}Column) number(x float64) {{.Float}} {
	if math.IsNaN(x) {
		return c.gap
	}
	if points := c.curve; points != nil {
		for len(points) > 2 && x > points[1][0] {
			points = points[1:]
		}
		x = points[0][1] + (x-points[0][0])/(points[1][0]-points[0][0])*(points[1][1]-points[0][1])
	}
	return {{if .Single}}float32((x - c.center) * c.factor){{else}}(x - c.center) * c.factor{{end}}
}
`))
