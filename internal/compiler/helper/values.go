package helper

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/draw"
)

// The functions of this file turn what was drawn into what a table holds.

var (
	scaled       = plan.FuncOf(support.Scaled)
	repeat       = plan.FuncOf(draw.Repeat)
	roots        = plan.FuncOf(support.Roots)
	inverses     = plan.FuncOf(support.Inverses)
	squares      = plan.FuncOf(support.Squares)
	exps         = plan.FuncOf(support.Exps)
	times        = plan.FuncOf(support.Times)
	lastColumn   = plan.FuncOf(support.LastColumn)
	chosenRows   = plan.FuncOf(support.ChosenRows)
	stretched    = plan.FuncOf(support.Stretched)
	atUnitLength = plan.FuncOf(support.AtUnitLength)
	picked       = plan.FuncOf(support.Picked)
	withTurned   = plan.FuncOf(support.WithTurned)
)

// Scaled multiplies the last few weights by last, and the others by scale.
func Scaled(weights Floats, scale float64, few int, last float64) Floats {
	return Floats{call(scaled, weights.Expr, named("scale", scale), is(few), named("last", last))}
}

// Repeat returns n copies of a value.
func Repeat(n int, value float64) Floats { return Floats{call(repeat, is(n), named("number", value))} }

// Roots returns √(factor × v) for each value.
func Roots(factor float64, values Floats) Floats {
	return Floats{call(roots, named("factor", factor), values.Expr)}
}

// Inverses returns 1/|factor × v| for each value.
func Inverses(factor float64, values Floats) Floats {
	return Floats{call(inverses, named("factor", factor), values.Expr)}
}

// Squares returns factor × v² for each value.
func Squares(factor float64, values Floats) Floats {
	return Floats{call(squares, named("factor", factor), values.Expr)}
}

// Exps returns exp(offset + v) for each value.
func Exps(offset float64, values Floats) Floats {
	return Floats{call(exps, named("offset", offset), values.Expr)}
}

// Times multiplies each value by its factor.
func Times(values, factors Floats) Floats { return Floats{call(times, values.Expr, factors.Expr)} }

// LastColumn returns that of a matrix whose rows lie end to end.
func LastColumn(matrix Floats, width int) Floats {
	return Floats{call(lastColumn, matrix.Expr, is(width))}
}

// ChosenRows returns the first n numbers of each row of such a matrix.
func ChosenRows(matrix Floats, width, n int) Rows {
	return Rows{call(chosenRows, matrix.Expr, is(width), is(n))}
}

// Stretched multiplies each row by its length, and appends its phase if there are any.
func Stretched(rows Rows, lengths, phases Floats) Rows {
	return Rows{call(stretched, rows.Expr, lengths.Expr, phases.Expr)}
}

// AtUnitLength scales each row to that.
func AtUnitLength(rows Rows) Rows { return Rows{call(atUnitLength, rows.Expr)} }

// Picked returns a value for each unit, from pairs of a value and its weight.
func Picked(pairs, units Floats) Floats { return Floats{call(picked, pairs.Expr, units.Expr)} }

// WithTurned appends the slots of i times each input.
func WithTurned(slots Ints) Ints { return Ints{call(withTurned, slots.Expr)} }
