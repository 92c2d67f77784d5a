package stage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// KernelValues is the stage that evaluates a kernel between x and Len landmarks. The kernel is a Falloff,
// a Power or their product. The landmarks lie in panels, each with so many Vectors for each input, as
// support.PutLandmarks lays them out. A distance is summed from differences, so it never cancels.
type KernelValues struct {
	Len, Inputs    int
	Vectors, Lanes int
	Falloff        Falloff
	Power          Power

	// These take a long input in runs, for a single panel.
	Resume     bool // start from partial, which has the sums over the earlier inputs
	Unfinished bool // store such sums, and not the values

	// If Targets is not 0, the values are not stored but weighed, as [Scored] would have them.
	Targets, Gap int
	Alone        bool
}

// Name implements [Stage].
func (k KernelValues) Name() string { return when(k.Targets > 0, "Scored") + "KernelValues" }

func (k KernelValues) String() string {
	if k.Unfinished {
		return fmt.Sprintf("compares %s with those of %s", plural(k.Inputs, "input"), plural(k.Len, "landmark"))
	}
	return fmt.Sprintf("evaluates the kernel at %s of %s", plural(k.Len, "landmark"), plural(k.Inputs, "input")) +
		when(k.Targets > 0, ", and weighs the values for "+plural(k.Targets, "target"))
}

// Width returns the landmarks of a panel.
func (k KernelValues) Width() int { return k.Vectors * k.Lanes }

// SumsLen returns the floats of partial: a panel's squared distances, and then its inner products.
func (k KernelValues) SumsLen() int { return twice(k.Width(), k.Falloff.exists() && k.Power.exists()) }

// dotted returns the parameter that the landmarks are multiplied by.
func (k KernelValues) dotted() param.Handle {
	if k.Power.Unit {
		return param.Lifted
	}
	return param.X
}

// Formula implements [Stage].
func (k KernelValues) Formula() string {
	var names, sums, factors []string
	sum := func(name, term, factor string) {
		earlier := when(k.Resume, fmt.Sprintf(" + partial[%s]", plus("j", len(sums)*k.Width())))
		names, sums, factors = append(names, name), append(sums, name+" = Σₖ "+term+earlier), append(factors, factor)
	}
	if k.Falloff.exists() {
		sum("r", "(x[k] − landmarks[j][k])²", k.Falloff.formula())
	}
	if k.Power.exists() {
		sum("dot", k.dotted().String()+"[k] × landmarks[j][k]", k.Power.formula(k.Inputs))
	}
	value, result := "value = "+strings.Join(factors, " × "), "dst[j] = value"
	switch {
	case k.Unfinished:
		value, result = "", "dst has each "+strings.Join(names, ", and then each ")
	case k.Alone:
		result = "scores[0] = Σⱼ weights[j] × value"
	case k.Targets > 0:
		result = fmt.Sprintf("scores[t] += Σⱼ weights[%s + j] × value, for t < %d", times(k.Gap, "t"), k.Targets) +
			when(k.Lanes > 1, fmt.Sprintf(", where a score is spread over %d lanes", k.Lanes))
	}
	return lines(result, value, lines(sums...), fmt.Sprintf("for j < %d, k < %d", k.Len, k.Inputs))
}

// Params implements [Stage].
func (k KernelValues) Params() []machine.Param {
	weights := param.Weights.Read((k.Targets-1)*k.Gap + k.Len)
	params := []machine.Param{param.Dst.Write(k.Len)}
	switch {
	case k.Unfinished:
		params = []machine.Param{param.Dst.Write(k.SumsLen())}
	case k.Alone:
		params = []machine.Param{param.Scores.Write(1), weights}
	case k.Targets > 0:
		params = []machine.Param{param.Scores.Update(k.Targets * k.Lanes), weights}
	}
	params = append(params, param.X.Read(k.Inputs), param.Landmarks.Read(roundUp(k.Len, k.Width())*k.Inputs))
	if k.Resume {
		params = append(params, param.Partial.Read(k.SumsLen()))
	}
	if k.Power.Unit {
		params = append(params, param.Lifted.Read(withOne(k.Inputs, !k.Unfinished)))
	}
	if k.Power.Unit && !k.Unfinished {
		params = append(params, param.Stretch.Read(roundUp(k.Len, k.Lanes)))
	}
	return params
}

func (k KernelValues) emit(e emitter) {
	if (k.Resume || k.Unfinished) && k.Len > k.Width() {
		refuse("takes a run of inputs for more than one panel")
	}
	var score machine.Vector
	if k.Alone {
		score = named(e, e.Zero(), "score")
	}
	by := each(k.Width(), param.Dst, param.Weights, param.Stretch)
	by[param.Landmarks] = k.Width() * k.Inputs
	e.sweep("panel", k.Len, k.Width(), e.ifDeclared(by), func(n int) {
		distances, dots := k.sums(e, ceilDiv(n, e.Lanes))
		if k.Unfinished {
			for i, sum := range slices.Concat(distances, dots) {
				e.store(sum, param.Dst, k.placeOfSum(i, ceilDiv(n, e.Lanes)))
			}
			return
		}
		values := k.values(e, distances, dots)
		if k.Targets > 0 {
			k.weigh(e, n, values, score)
			return
		}
		for i, v := range values {
			e.storeFirst(n-i*e.Lanes, v, param.Dst, i*e.Lanes)
		}
	})
	if k.Alone {
		e.storeFirst(1, e.sumOfLanes(score), param.Scores, 0)
	}
}

// placeOfSum returns where partial has sum i, if the panel has so many vectors of each kind.
func (k KernelValues) placeOfSum(i, vectors int) int { return i/vectors*k.Width() + i%vectors*k.Lanes }

// sums returns the squared distances and the inner products of the first vectors of a panel, if the kernel needs them.
func (k KernelValues) sums(e emitter, vectors int) (distances, dots []machine.Vector) {
	start := func(name string) (sums []machine.Vector) {
		for i := range vectors {
			if k.Resume {
				sums = append(sums, named(e, e.load(param.Partial, k.placeOfSum(len(distances)+i, vectors)), name, i))
			} else {
				sums = append(sums, named(e, e.Zero(), name, i))
			}
		}
		return sums
	}
	if k.Falloff.exists() {
		distances = start("distance")
	}
	if k.Power.exists() {
		dots = start("dot")
	}
	const together = 4 // inputs in a turn of the loop
	by := e.ifDeclared(strides{param.X: together, param.Lifted: together, param.Landmarks: together * k.Width()})
	e.sweep("block", k.Inputs, together, by, func(n int) {
		for input := range n {
			k.addInput(e, input, distances, dots)
		}
	})
	return distances, dots
}

func (k KernelValues) addInput(e emitter, input int, distances, dots []machine.Vector) {
	x := named(e, e.Broadcast(e.at(param.X, input)), "input")
	dotted := x
	if k.Power.Unit {
		dotted = named(e, e.Broadcast(e.at(param.Lifted, input)), "unit")
	}
	for i := range max(len(distances), len(dots)) {
		var landmark machine.Operand = e.at(param.Landmarks, input*k.Width()+i*e.Lanes)
		if distances != nil && dots != nil { // The two share one load.
			landmark = named(e, e.Hold(landmark), "landmark")
		}
		if distances != nil {
			difference := named(e, e.Sub(x, landmark), "difference")
			e.MulAddTo(distances[i], difference, difference)
		}
		if dots != nil {
			e.MulAddTo(dots[i], dotted, landmark)
		}
	}
}

// values turns the sums into the values of the kernel.
func (k KernelValues) values(e emitter, distances, dots []machine.Vector) []machine.Vector {
	if dots != nil {
		e.Comment("The polynomial.")
		k.Power.apply(e, dots, k.Inputs)
	}
	if distances == nil {
		return dots
	}
	e.Comment("The radial kernel.")
	k.Falloff.apply(e, distances)
	for i, power := range dots {
		distances[i] = e.Mul(distances[i], power)
	}
	return distances
}

// weigh adds the n values of a panel, times their weights, to the score of each target.
func (k KernelValues) weigh(e emitter, n int, values []machine.Vector, alone machine.Vector) {
	e.Comment("Weigh the values.")
	last := len(values) - 1
	values[last] = e.Hold(e.firstOnly(n-last*e.Lanes, values[last]))
	e.loop("target", k.Targets, strides{param.Weights: k.Gap, param.Scores: e.Lanes}, func() {
		var sums []machine.Vector // Two take turns, which hides the latency of a multiply-add.
		for i, v := range values {
			weights := e.firstAt(min(n-i*e.Lanes, e.Lanes), e.at(param.Weights, i*e.Lanes))
			if i < 2 {
				sums = append(sums, named(e, e.Mul(v, weights), "sum", i))
			} else {
				e.MulAddTo(sums[i%2], v, weights)
			}
		}
		if k.Alone {
			e.AddTo(alone, e.sumOf(sums))
		} else {
			e.store(e.Add(e.sumOf(sums), e.at(param.Scores, 0)), param.Scores, 0)
		}
	})
}
