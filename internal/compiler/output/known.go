package output

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// testData is what the generated test file needs from the reference.
type testData struct {
	Known   []knownRow
	Unknown string  // why Known proves nothing, if it does not
	Length  *bounds // of the squared length of the first row's features, if none is known
	Probes  []probe

	Tolerance float64 // relative
	// Two roundings of the first row's features may each be off by the greater of these.
	Apart float64 // relative
	Slack float64 // absolute

	Kernels         []knownKernel
	KernelTolerance float64

	landmarkData
}

type bounds struct{ Least, Most float64 }

// A knownKernel is that of the first row and a copy of it, in which every third
// entry has one scale and the rest another.
type knownKernel struct{ Third, Rest, Value float64 }

type knownRow struct {
	Tolerance float64
	Entries   string
}

// A probe says how a test fills one vector of a row: with Count odd numbers below
// 2^11, evenly spread, times a scale of 12 bits. Those are exact in float32.
type probe struct {
	part
	Count  int
	Scales [2]float64 // for even and for odd rows
}

// Doubling returns the literal of the factor by which the features grow when the input doubles, or "" if there is none.
func (k *sketcher) Doubling() string {
	_, angular := k.Tree.Kernel().(sketch.Angular)
	switch p := k.polynomial(); {
	case k.Normalize || angular:
		return "1"
	case 0 < p.Degree && p.Degree <= 64 && p.Coef0 == 0:
		return fmt.Sprint("0x1p", p.Degree)
	}
	return ""
}

func (k *sketcher) newTestData() (data testData) {
	s := k.Model
	if k.Folded != nil {
		return landmarkTestData(s, k.Folded.Tree)
	}
	length := reference.TypicalNorm(s.Tree)
	many, tolerance := reference.MostNonzeros(s.Tree), reference.Tolerance(s.Tree)
	// The reference may afford a few entries where it cannot afford many.
	for _, most := range []int{many, min(many, 16)} {
		data = testData{Tolerance: tolerance, Apart: tolerance}
		data.chooseProbes(s, most, [2]float64{length, length})
		data.addKernels(s)
		data.addAnswers(s)
		if data.Known != nil {
			break
		}
	}
	if k.polynomial().Degree == 0 {
		data.widenSlack(s)
	}
	return data
}

// chooseProbes gives the vectors of even and of odd rows at most so many entries, and these lengths.
func (d *testData) chooseProbes(s model.Model, most int, lengths [2]float64) {
	for _, p := range partsOf(s.Tree.Dims()) {
		d.Probes = append(d.Probes, probe{p, min(p.Len, most), [2]float64{1, 1}})
	}
	for row, length := range lengths { // A high degree needs the length to be just right.
		_, value := d.entries(row)
		for k := range d.Probes {
			p := &d.Probes[k]
			square := floats.Dot(value[:p.Count], value[:p.Count]) // exact, as these are integers
			fraction, exponent := math.Frexp(length / math.Sqrt(square))
			p.Scales[row], value = math.Ldexp(math.Round(fraction*4096), exponent-12), value[p.Count:]
		}
	}
}

func (d *testData) addAnswers(s model.Model) {
	index, first := d.entries(0)
	_, second := d.entries(1)
	answers, _ := reference.ExpectQuickly(s.Tree, s.Seed, 24, index, first, second)
	d.setKnown(s, answers)
	if len(answers) > 0 {
		d.Slack = answers[0].Tolerance
		return
	}
	d.Unknown = "no known answers: the reference would take too long for one feature of so large a spec"
	d.Length = &bounds{0, math.MaxFloat32 * math.MaxFloat32}
	if len(s.Tree.Biases()) > 0 || len(d.Kernels) == 0 {
		return
	}
	off := max(0.01, 10*reference.WorstError(s.Tree))
	if off < 1 {
		d.Length = &bounds{(1 - off) * d.Kernels[0].Value, (1 + off) * d.Kernels[0].Value}
	}
}

func (d *testData) setKnown(s model.Model, answers []reference.Expectation) {
	digits, perLine := 17, 3
	if s.Tree.Dims().Precision == sketch.Float32 {
		digits, perLine = 9, 4
	}
	d.Unknown = "no telling answers: the reference's features for these rows are zero, or are lost in rounding"
	for _, want := range answers {
		var entries []string
		for n, i := range want.Index {
			entries = append(entries, fmt.Sprintf("%d: %.*g,", i, digits, want.Value[n]), " ")
			if (n+1)%perLine == 0 {
				entries[len(entries)-1] = "\n"
			}
		}
		d.Known = append(d.Known, knownRow{want.Tolerance, strings.TrimSpace(strings.Join(entries, ""))})
		if floats.Norm(want.Value, 2) > 2*want.Tolerance {
			d.Unknown = ""
		}
	}
}

// widenSlack allows for uneven rounding: a phase may be large, or a sign undecided.
func (d *testData) widenSlack(s model.Model) {
	index, first := d.entries(0)
	_, angular := s.Tree.Kernel().(sketch.Angular)
	radial, _ := sketch.RadialOf(s.Tree.Kernel())
	_, matern := radial.(sketch.Matern12)
	m := float64(s.Tree.Dims().Output)
	answers, all := reference.ExpectQuickly(s.Tree, s.Seed, s.Tree.Dims().Output, index, first)
	if all {
		d.Slack = answers[0].Tolerance
		if angular {
			d.Slack += math.Sqrt((m - float64(len(answers[0].Index))) / m)
		}
		return
	}
	// Some features stand for all, but are too few to meet the rare ones. A projection is
	// undecided, or a phase of matern12 has no correct digit, with about this chance.
	chance := d.Tolerance / 2
	switch {
	case angular && s.Tree.Dims().Precision == sketch.Float32:
		d.Slack += math.Sqrt((2*chance*m + 4) / m)
	case matern:
		d.Apart += min(2, 100*chance*m) * math.Sqrt(2/m+4*chance)
	case len(answers) > 0 && floats.Norm(answers[0].Value, 2) > 0:
		d.Apart = max(d.Apart, answers[0].Tolerance/floats.Norm(answers[0].Value, 2))
	}
}

// addKernels keeps eight decimals, as a fraction of k(x, x). Later ones differ from
// machine to machine. Kernels are often round numbers, so π keeps them from a tie.
func (d *testData) addKernels(s model.Model) {
	tree := s.Tree
	index, x := d.entries(0)
	var unit float64
	for _, k := range []knownKernel{{Third: 1, Rest: 1}, {Third: 0.5, Rest: 1}, {Third: -1, Rest: 0.5}, {}} {
		y := slices.Clone(x)
		for i := range y {
			y[i] *= [3]float64{k.Third, k.Rest, k.Rest}[i%3]
		}
		rows := []reference.Row{{Index: index, Value: x}, {Index: index, Value: y}}
		k.Value = reference.Gram(tree.Dims(), tree.Kernel(), rows).At(0, 1)
		if unit == 0 { // The first is k(x, x).
			unit, _ = strconv.ParseFloat(fmt.Sprintf("%.0e", k.Value*(math.Pi/3)), 64)
			unit = max(min(unit, math.MaxFloat64)*1e-8, 1e-300)
		}
		k.Value = cmp.Or(math.Floor(k.Value/unit+math.Pi/6)*unit, 0) // and never −0
		if math.Abs(k.Value) <= math.MaxFloat64 {
			d.Kernels = append(d.Kernels, k)
		}
	}
	d.KernelTolerance = 2 * unit
}

// entries is the function of that name in test.go.tmpl.
func (d testData) entries(row int) (index []int32, value []float64) {
	state := uint32(row)
	for _, p := range d.Probes {
		for k := range int64(p.Count) {
			state = state*1664525 + 1013904223
			index = append(index, int32(int64(p.Start)+(k+1)*int64(p.Len)/int64(p.Count)-1))
			value = append(value, float64(int32(state)>>20|1)*p.Scales[row])
		}
	}
	d.moveNear(row, value)
	return index, value
}
