package stage_test

import (
	"math"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func kernelValues(t machine.Target) (all []example) {
	gaussian := stage.Falloff{Peak: 1, Rate: -0.1, Stretch: 1}
	for i, k := range []stage.KernelValues{
		{Falloff: gaussian},
		{Falloff: stage.Falloff{Peak: 1, Rate: -0.4, Stretch: 1, Inner: stage.Root}},
		{Falloff: stage.Falloff{Peak: 3, Rate: -1.5, Stretch: 0.1, Inner: stage.Log}},
		{Falloff: stage.Falloff{Peak: 3, Rate: -1, Stretch: 0.1, Inner: stage.Log}},
		{Power: stage.Power{Degree: 5, Gamma: 0.1, Coef0: 0.5}},
		{Falloff: gaussian, Power: stage.Power{Degree: 2, Gamma: 1}},
		{Falloff: gaussian, Power: stage.Power{Degree: 3, Gamma: 2, Coef0: 0.5, Unit: true}},
	} {
		k.Inputs, k.Vectors, k.Lanes = 3+i, 3, t.Lanes
		for _, n := range []int{1, 2 * k.Width(), 3*k.Width() + t.Lanes + 1} {
			k.Len = n
			alone, weighed := k, k
			alone.Targets, alone.Alone, weighed.Targets, weighed.Gap = 1, true, 3, n+1
			all = append(all, kernelExample(k), kernelExample(alone), kernelExample(weighed))
		}
		k.Len = k.Width()
		for _, run := range [][2]bool{{false, true}, {true, true}, {true, false}} {
			k.Resume, k.Unfinished = run[0], run[1]
			all = append(all, kernelExample(k))
		}
	}
	return append(all, cancellingValues(t))
}

// cancellingValues has weights that magnify any error of the exponential, at the end of its series' range.
func cancellingValues(t machine.Target) example {
	x := kernelExample(stage.KernelValues{
		Len: 2, Inputs: 1, Vectors: 2, Lanes: t.Lanes, Targets: 1, Alone: true,
		Falloff: stage.Falloff{Peak: 1, Rate: -0.5, Stretch: 1},
	})
	x.prepare = func(in memory) {
		in.floats["x"][0] = 0
		copy(in.floats["landmarks"], []float64{1, 0})
		copy(in.floats["weights"], []float64{64, -45.25})
	}
	return x
}

func kernelExample(k stage.KernelValues) example {
	x := example{stage: k, lanesAddUp: pick(k.Alone, "", "scores")}
	x.prepare = func(in memory) {
		for i, v := range in.floats["partial"] {
			in.floats["partial"][i] = math.Abs(v)
		}
	}
	x.formula = func(in, out memory) {
		if k.Alone {
			out.floats["scores"][0] = 0
		}
		for j := range k.Len {
			r, dot := kernelSums(k, in, j)
			switch {
			case k.Unfinished:
				out.floats["dst"][k.SumsLen()-k.Width()+j] = dot
				out.floats["dst"][j] = pick(k.Falloff.Peak != 0, r, dot)
			case k.Targets == 0:
				out.floats["dst"][j] = kernelValue(k, in, j, r, dot)
			}
			for target := range k.Targets {
				out.floats["scores"][target*k.Lanes] += in.floats["weights"][target*k.Gap+j] * kernelValue(k, in, j, r, dot)
			}
		}
	}
	return x
}

// kernelSums returns the squared distance and the inner product of landmark j.
func kernelSums(k stage.KernelValues, in memory, j int) (r, dot float64) {
	if k.Resume {
		r, dot = in.floats["partial"][j], in.floats["partial"][k.SumsLen()-k.Width()+j]
	}
	for i, x := range in.floats["x"] {
		landmark := in.floats["landmarks"][(j/k.Width()*k.Inputs+i)*k.Width()+j%k.Width()]
		r += (x - landmark) * (x - landmark)
		dot += in.floats[pick(k.Power.Unit, "lifted", "x")][i] * landmark
	}
	return r, dot
}

func kernelValue(k stage.KernelValues, in memory, j int, r, dot float64) float64 {
	p, f := k.Power, k.Falloff
	base := p.Gamma*dot + p.Coef0
	if p.Unit {
		base = in.floats["stretch"][j] * (dot + math.Sqrt(p.Coef0/p.Gamma)*in.floats["lifted"][k.Inputs])
	}
	value := math.Pow(base, float64(p.Degree))
	if f.Peak != 0 {
		value *= f.Peak * math.Exp2(inner(stage.Function{Inner: f.Inner, Rate: f.Rate}, f.Stretch*r))
	}
	return value
}
