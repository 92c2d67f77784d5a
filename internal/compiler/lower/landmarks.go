package lower

import (
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/compiler/helper"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// LandmarkType returns the narrowest type that holds each number of the landmarks exactly.
func LandmarkType(rows [][]float64) machine.Type {
	for _, row := range rows {
		if slices.ContainsFunc(row, func(v float64) bool { return float64(float32(v)) != v }) {
			return machine.Float64
		}
	}
	return machine.Float32
}

// landmarks builds the values of a kernel between a row and each landmark.
type landmarks struct {
	*builder
	helper.Landmarks
	count  int
	kernel helper.Kernel      // in plain Go
	stage  stage.KernelValues // with the kernel and the size of a panel

	panels, inverseLengths plan.Ref
}

const (
	// landmarkWork is about how many floats one call may load. They are likely to come from memory.
	landmarkWork = 1 << 17
	// valueWork is what the kernel's function costs, in inputs.
	valueWork = 16
)

func (b *builder) newLandmarks(s sketch.Whitened) *landmarks {
	shape, factors := s.Dims(), sketch.FactorsOf(s.Kernel())
	l := &landmarks{
		builder: b, count: shape.Output, kernel: helper.NoKernel,
		Landmarks: helper.Landmarks{Stored: LandmarkType(s.Landmarks), Inputs: shape.InputDim(), Unit: shape.Normalize},
	}
	if factors.Radial != nil {
		f := sketch.FalloffOf(factors.Radial)
		l.stage.Falloff, l.kernel = inBaseTwo(f), helper.RadialKernel(f.Peak, f.Rate, f.Stretch, f.Root, f.Log)
	}
	p := factors.Polynomial
	if p.Degree > 0 {
		l.stage.Power = stage.Power{Degree: p.Degree, Gamma: p.Gamma, Coef0: p.Coef0, Unit: factors.Unit}
		l.kernel = helper.PolynomialKernel(p.Gamma, p.Coef0, p.Degree, factors.Unit, l.kernel)
	}
	// An exponential needs three registers for each vector, and a polynomial beside it a fourth.
	vectors := b.Registers / 4
	if p.Degree > 0 && factors.Radial != nil {
		vectors = b.Registers * 3 / 16
	}
	l.stage.Vectors, l.stage.Lanes = min(vectors, ceilDiv(l.count, b.Lanes)), b.Lanes

	l.panels = b.Table(b.Float, "landmarks", "the landmarks, in panels", roundUp(l.count, l.stage.Width())*l.Inputs)
	b.Fill(l.Put(l.panels, l.stage.Width()))
	if factors.Unit {
		l.inverseLengths = b.Table(b.Float, "inverseLengths", "of each landmark, with the polynomial's constant", roundUp(l.count, b.Lanes))
		b.Fill(helper.PutReals(l.inverseLengths, l.InverseLengths(math.Sqrt(p.Coef0)/math.Sqrt(p.Gamma))))
	}
	return l
}

// inBaseTwo returns a falloff as the stage takes it. The base of a logarithm cancels that of the power.
func inBaseTwo(f sketch.Falloff) stage.Falloff {
	falloff := stage.Falloff{Peak: f.Peak, Rate: -f.Rate * math.Log2E, Stretch: f.Stretch}
	switch {
	case f.Root:
		falloff.Inner = stage.Root
	case f.Log:
		falloff.Inner, falloff.Rate = stage.Log, -f.Rate
	}
	return falloff
}

// prepared returns a row as the kernel takes it.
func (l *landmarks) prepared(row plan.Ref) input {
	if l.Unit {
		row = l.atUnitLength(row.First(l.Inputs)).Ref
	}
	return input{vector: vector{Ref: row, len: l.Inputs}}
}

// store sets dst to the values for x.
func (l *landmarks) store(dst plan.Ref, x input) {
	l.evaluate(l.stage, x, "Evaluate the kernel at each landmark.", func(at plan.Index) []plan.Ref { return []plan.Ref{dst.Add(at)} })
}

// weigh sets result to the product of the values for x with each target's weights.
func (l *landmarks) weigh(result, weights plan.Ref, targets int, x input) {
	const mostTargets = 1024 // that one call takes
	if targets > mostTargets {
		l.Chunks(targets, mostTargets, func(at plan.Index, n int) { l.weigh(result.Add(at), weights.Add(at.Times(l.count)), n, x) })
		return
	}
	s, scores := l.stage, result
	s.Targets, s.Gap = targets, l.count
	if s.Alone = targets == 1 && l.perCall(s) >= l.count; !s.Alone {
		scores = l.scratch("scores", "a vector of partial sums for each target", targets*l.Lanes)
		l.sum(targets*l.Lanes, scores)
	}
	l.evaluate(s, x, "Evaluate the kernel at each landmark, and weigh the values.", func(at plan.Index) []plan.Ref {
		return []plan.Ref{scores, weights.Add(at)}
	})
	if !s.Alone {
		l.Call(stage.Total{Targets: targets, Lanes: l.Lanes}, result, scores)
	}
}

// perCall returns how many landmarks one call of s takes.
func (l *landmarks) perCall(s stage.KernelValues) int {
	if l.Inputs > longestRun {
		return s.Width()
	}
	return max(1, landmarkWork/(l.Inputs+valueWork+s.Targets)/s.Width()) * s.Width()
}

// evaluate covers all landmarks with calls of s. results returns its first arguments, from a landmark on.
func (l *landmarks) evaluate(s stage.KernelValues, x input, phase string, results func(at plan.Index) []plan.Ref) {
	var lifted, partial plan.Ref
	if p := s.Power; p.Unit {
		l.Phase("Bring the input and the polynomial's constant to unit length.")
		lifted = l.liftedUnit(x, sketch.Polynomial{Gamma: p.Gamma, Coef0: p.Coef0}, x.len+1).Ref
	}
	early := (l.Inputs - 1) / longestRun // whole runs of inputs that another follows
	if early > 0 {
		partial = l.scratch("earlierRuns", "a panel's sums over earlier runs of inputs", s.SumsLen())
	}
	l.Phase(phase)
	l.Chunks(l.count, l.perCall(s), func(at plan.Index, n int) {
		call := func(s stage.KernelValues, run plan.Index, args ...plan.Ref) {
			first := run.Times(longestRun)
			s.Len, s.Resume = n, !run.IsZero()
			args = append(args, x.Add(first), l.panels.Add(at.Times(l.Inputs)).Add(first.Times(s.Width())))
			if s.Resume {
				args = append(args, partial)
			}
			if s.Power.Unit {
				args = append(args, lifted.Add(first))
			}
			if s.Power.Unit && !s.Unfinished {
				args = append(args, l.inverseLengths.Add(at))
			}
			l.Call(s, args...)
		}
		if early > 0 {
			sums := l.stage
			sums.Inputs, sums.Unfinished = longestRun, true
			call(sums, plan.At(0), partial)
			l.Loop(early-1, func(run plan.Index) { call(sums, run.Plus(1), partial) })
		}
		s.Inputs = l.Inputs - early*longestRun
		call(s, plan.At(early), results(at)...)
	})
}
