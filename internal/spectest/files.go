package spectest

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/spec"
)

// Furnished gives some specs, by their seeds, what adds entry points: axes, a center, columns, a model, or its variance.
func Furnished(t testing.TB, s spec.Spec) spec.Spec {
	t.Helper()
	random := rand.New(rand.NewPCG(s.Seed, uint64(s.Output)))
	coded := s.Bits > 0
	if coded && s.Output == s.InputDim() && s.Output <= 1100 && random.IntN(2) == 0 {
		putAxes(t, &s, random)
	}
	if coded && random.IntN(2) == 0 {
		return WithCenter(t, s)
	}
	if len(s.Input) == 1 && s.InputDim() <= 64 && s.Modulation == nil && random.IntN(4) == 0 {
		s.Prepare = columns(random, s.InputDim())
		if sort := random.IntN(4); sort == 0 {
			addTables(t, &s, random)
		} else if sort > 1 {
			serve(random, s.Prepare)
		}
	}
	if s.Field != spec.Complex && random.IntN(3) == 0 {
		addModel(t, &s, random)
	}
	s, err := s.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func addModel(t testing.TB, s *spec.Spec, random *rand.Rand) {
	t.Helper()
	targets := []int{1, 2, 3, 11}[random.IntN(4)]
	weights := modelfile.File{Rows: Rows(s.Seed, targets, s.Output+1, false), About: modelfile.About{Ridge: 1}}
	switch {
	case targets > 1 && random.IntN(2) == 0:
		weights.Calibration = &calibrate.Calibration{Slope: 2, Power: 0.5 * float64(random.IntN(2))}
		for class := range targets {
			weights.Classes = append(weights.Classes, fmt.Sprint("class ", class))
		}
	case s.Output <= 140 && s.InputDim() <= 1<<24:
		variance := modelfile.File{Rows: Rows(s.Seed+1, s.Output, s.Output+1, false), About: weights.About}
		for i, row := range variance.Rows {
			clear(row[i+1 : s.Output])
		}
		variance.Process = &modelfile.Process{Rows: 10, Noise: []float64{1, 0.25, 4, 10: 2}[:targets]}
		s.Variance = Save(t, variance)
	}
	if prepare.TrendInput(s.Prepare) >= 0 && weights.Classes == nil {
		weights.Direct = modelfile.Trend(s.Prepare, Rows(s.Seed+2, 1, targets, false)[0])
	}
	if s.Tables != "" {
		weights.Direct = append(weights.Direct, modelfile.Term{Input: s.InputDim() - 1, Target: targets - 1, Slope: 1 / prepare.Faint})
	}
	if weights.Classes == nil && random.IntN(3) == 0 {
		weights.NonNegative = []int{0}
	}
	if targets == 1 && s.InputDim() <= 1<<12 && len(s.Input) == 1 && random.IntN(2) == 0 {
		weights.Interval = Interval()
	}
	s.Weights = Save(t, weights)
}

// columns returns some of every kind, which make so many inputs.
func columns(random *rand.Rand, inputs int) (all []spec.Column) {
	for inputs > 0 {
		c, width := spec.Column{Name: fmt.Sprint("column ", len(all)), Weight: 0.25 + random.Float64()}, 1
		switch kind := random.IntN(5); {
		case kind == 0 && inputs >= 3:
			c.Categories, width = []string{"a", "", "é \""}, 3
		case kind == 1:
			c.Categories, c.Values = []string{"x", "y"}, []float64{-1, random.Float64()}
		case kind == 2 && inputs >= 2:
			c.Center, c.Scale, c.Gap, c.Flag, width = 40, 15, new(35.0), 0.5, 2
		case kind == 4 && inputs >= 2 && random.IntN(2) == 0:
			c.Categories, c.Vectors, width = []string{"x", "y", ""}, [][]float64{{-1, 0.5}, {random.Float64(), 0}, {2, -2}}, 2
		case kind == 3:
			c.Curve = [][2]float64{{-1, 0}, {random.Float64(), 1}, {300, 2}}
		}
		all, inputs = append(all, c), inputs-width
	}
	return all
}

// serve adds the keys that train writes for the calls on whole rows. One flag may give its input to a trend.
func serve(random *rand.Rand, all []spec.Column) {
	named, trend := random.IntN(3) > 0, true
	for i := range all {
		c := &all[i]
		if !named {
			c.Name = ""
		}
		if random.IntN(2) == 0 {
			c.AddGap("99999999")
			c.AddGap("unknown")
		}
		c.Typical, c.ByValue = new("1.5"), c.Categories != nil && random.IntN(2) == 0
		if c.Categories != nil {
			c.Typical = &c.Categories[0]
		} else if c.Flag != 0 || random.IntN(4) > 0 {
			c.Range = &[2]float64{-2, 60.1}
		}
		if c.Flag != 0 && trend {
			c.Flag, c.Trend, trend = 0, 0.5, false
		}
		if c.Categories == nil && c.Range != nil && random.IntN(3) == 0 {
			c.Date, c.Typical = "dmy", new("31.1.1970")
		}
		if c.Categories == nil && c.Date == "" && i%3 == 0 {
			c.Unit, c.Decimal = []string{"€", "%", ""}[i/3%3], []string{"comma", ""}[i%2]
		}
	}
}

// Model returns the model of a spec, with the shape of weights for so many targets if its features are real.
func Model(s spec.Spec, targets int) model.Model {
	m := model.Model{Tree: s.Tree(), Seed: s.Seed}
	if s.Field != spec.Complex {
		m.Weights = &model.Weights{Targets: targets}
	}
	return m
}
