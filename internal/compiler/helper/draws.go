package helper

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/draw"
)

// A Stream has the draws of a plan.Stream as its methods.
type Stream plan.Stream

var (
	signs              = plan.FuncOf(draw.Stream.Signs).As("signs")
	complexSigns       = plan.FuncOf(draw.Stream.ComplexSigns).As("signs")
	phases             = plan.FuncOf(draw.Stream.Phases).As("signs")
	units              = plan.FuncOf(draw.Stream.Units).As("units")
	normals            = plan.FuncOf(draw.Stream.Normals).As("normals")
	gammas             = plan.FuncOf(draw.Stream.Gammas).As("gammas")
	shiftedGrid        = plan.FuncOf(draw.Stream.ShiftedGrid).As("units")
	grid               = plan.FuncOf(draw.Grid).As("units")
	gammaQuantiles     = plan.FuncOf(draw.GammaQuantilesWithin).As("quantiles")
	exponentialNodes   = plan.FuncOf(draw.ExponentialNodes).As("nodes")
	exponentialWeights = plan.FuncOf(draw.ExponentialWeights).As("weights")
	uniform            = plan.FuncOf(draw.Stream.Uniform).As("picks")
	shuffled           = plan.FuncOf(draw.Stream.Shuffled).As("picks")
	dealt              = plan.FuncOf(draw.Stream.Dealt).As("runs")
	cubic              = plan.FuncOf(draw.Stream.Cubic)
	hashed             = plan.FuncOf(draw.Stream.Hashed).As("picks")
	signRows           = plan.FuncOf(draw.Stream.SignRows).As("matrix")
	complexSignRows    = plan.FuncOf(draw.Stream.ComplexSignRows).As("matrix")
	phaseRows          = plan.FuncOf(draw.Stream.PhaseRows).As("matrix")
	normalRows         = plan.FuncOf(draw.Stream.NormalRows).As("matrix")
	complexNormalRows  = plan.FuncOf(draw.Stream.ComplexNormalRows).As("matrix")
	orthogonalRows     = plan.FuncOf(draw.Stream.OrthogonalRows).As("matrix")
	unitaryRows        = plan.FuncOf(draw.Stream.UnitaryRows).As("matrix")
	rotationRows       = plan.FuncOf(draw.Stream.RotationRows).As("matrix")
	sklearnSlots       = plan.FuncOf(draw.SklearnSlots).As("picks")
	sklearnRows        = plan.FuncOf(draw.SklearnRows).As("matrix")
)

// Signs draws n of ±1.
func (s Stream) Signs(n int) Floats { return Floats{call(signs, plan.Stream(s), is(n))} }

// ComplexSigns draws n of (±1 ± i)/√2, with their parts side by side.
func (s Stream) ComplexSigns(n int) Floats {
	return Floats{call(complexSigns, plan.Stream(s), is(n))}
}

// Phases draws n points of the unit circle, with their parts side by side.
func (s Stream) Phases(n int) Floats { return Floats{call(phases, plan.Stream(s), is(n))} }

// Units draws n numbers from [0, 1).
func (s Stream) Units(n int) Floats { return Floats{call(units, plan.Stream(s), is(n))} }

// Normals draws n standard normal numbers.
func (s Stream) Normals(n int) Floats { return Floats{call(normals, plan.Stream(s), is(n))} }

// Gammas draws n numbers from a gamma law.
func (s Stream) Gammas(n int, shape float64) Floats {
	return Floats{call(gammas, plan.Stream(s), is(n), named("shape", shape))}
}

// ShiftedGrid returns n evenly spaced numbers of [0, 1), with a random shift.
func (s Stream) ShiftedGrid(n int) Floats { return Floats{call(shiftedGrid, plan.Stream(s), is(n))} }

// Grid returns them with a given shift.
func Grid(n int, shift float64) Floats { return Floats{call(grid, is(n), named("shift", shift))} }

// GammaQuantilesWithin returns a quantile of a gamma law for each unit, between the shares lo and hi.
func GammaQuantilesWithin(shape, lo, hi float64, units Floats) Floats {
	return Floats{call(gammaQuantiles, named("shape", shape), named("least", lo), named("most", hi), units.Expr)}
}

// ExponentialNodes returns n fixed values that stand in for draws of a gamma law.
func ExponentialNodes(n int, shape float64) Floats {
	return Floats{call(exponentialNodes, is(n), named("shape", shape))}
}

// ExponentialWeights returns the weight of each of those.
func ExponentialWeights(n int, shape float64) Floats {
	return Floats{call(exponentialWeights, is(n), named("shape", shape))}
}

// Uniform draws m numbers below n.
func (s Stream) Uniform(m, n int) Ints { return Ints{call(uniform, plan.Stream(s), is(m), is(n))} }

// Shuffled draws m numbers below n, each about equally often.
func (s Stream) Shuffled(m, n int) Ints {
	return Ints{call(shuffled, plan.Stream(s), is(m), is(n))}
}

// Dealt draws m numbers below n, in rounds that have each once.
func (s Stream) Dealt(m, n int) Ints { return Ints{call(dealt, plan.Stream(s), is(m), is(n))} }

// Cubic draws the coefficients of a hash.
func (s Stream) Cubic() Cubic { return Cubic{call(cubic, plan.Stream(s))} }

// Hashed returns the hash of one index, below n.
func (s Stream) Hashed(n, index int) Ints {
	return Ints{call(hashed, plan.Stream(s), is(n), is(index))}
}

// SignRows draws rows of d signs.
func (s Stream) SignRows(d int) Rows { return Rows{call(signRows, plan.Stream(s), is(d))} }

// ComplexSignRows draws rows of d complex signs.
func (s Stream) ComplexSignRows(d int) Rows {
	return Rows{call(complexSignRows, plan.Stream(s), is(d))}
}

// PhaseRows draws rows of d phases.
func (s Stream) PhaseRows(d int) Rows { return Rows{call(phaseRows, plan.Stream(s), is(d))} }

// NormalRows draws rows of d normal numbers.
func (s Stream) NormalRows(d int) Rows { return Rows{call(normalRows, plan.Stream(s), is(d))} }

// ComplexNormalRows draws rows of d complex normal numbers.
func (s Stream) ComplexNormalRows(d int) Rows {
	return Rows{call(complexNormalRows, plan.Stream(s), is(d))}
}

// OrthogonalRows draws rows of d normal numbers, orthogonal in runs of d.
func (s Stream) OrthogonalRows(d int) Rows {
	return Rows{call(orthogonalRows, plan.Stream(s), is(d))}
}

// UnitaryRows draws rows of d complex normal numbers, orthogonal in runs of d.
func (s Stream) UnitaryRows(d int) Rows { return Rows{call(unitaryRows, plan.Stream(s), is(d))} }

// RotationRows draws an orthogonal matrix of d rows.
func (s Stream) RotationRows(d int) Rows { return Rows{call(rotationRows, plan.Stream(s), is(d))} }

// SklearnSlots draws the buckets and signs of scikit-learn's PolynomialCountSketch.
func SklearnSlots(count, buckets int) Ints {
	return Ints{call(sklearnSlots, plan.Seed{}, is(count), is(buckets))}
}

// SklearnRows draws the frequencies and phases of scikit-learn's RBFSampler.
func SklearnRows(d, m int) Rows { return Rows{call(sklearnRows, plan.Seed{}, is(d), is(m))} }
