package helper

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
)

// The functions of this file fill tables, in the layouts that stages read.

var (
	putReals      = plan.FuncOf(support.PutReals[float32], support.PutReals[float64])
	putParts      = plan.FuncOf(support.PutParts[float32], support.PutParts[float64])
	putPairs      = plan.FuncOf(support.PutPairs[float32], support.PutPairs[float64])
	putRows       = plan.FuncOf(support.PutRows[uint16], support.PutRows[uint32])
	putPairedRows = plan.FuncOf(support.PutPairedRows[uint16], support.PutPairedRows[uint32])
	putColumnRows = plan.FuncOf(support.PutColumnRows)
	markRows      = plan.FuncOf(support.MarkRows)
	cycled        = plan.FuncOf(support.Cycled).As("picks")
	spreadBits    = plan.FuncOf(support.SpreadBits)
	putSlots      = plan.FuncOf(
		support.PutSlots[uint16, float32], support.PutSlots[uint16, float64],
		support.PutSlots[uint32, float32], support.PutSlots[uint32, float64],
	)
	putHadamard  = plan.FuncOf(support.PutHadamard[float32], support.PutHadamard[float64])
	putCubic     = plan.FuncOf(support.PutCubic)
	putMatrix    = plan.FuncOf(support.PutMatrix[float32], support.PutMatrix[float64])
	putSquare    = plan.FuncOf(support.PutSquare[float32], support.PutSquare[float64])
	putBytes     = plan.FuncOf(support.PutBytes)
	putByteSigns = plan.FuncOf(support.PutByteSigns[float32], support.PutByteSigns[float64])
	putBits      = plan.FuncOf(support.PutBits[uint32], support.PutBits[uint64])
	putMonomials = plan.FuncOf(
		support.PutMonomials[uint16, float32], support.PutMonomials[uint16, float64],
		support.PutMonomials[uint32, float32], support.PutMonomials[uint32, float64],
	)
	putTwiddles      = plan.FuncOf(support.PutTwiddles[float32], support.PutTwiddles[float64])
	putConvolveTable = plan.FuncOf(support.PutConvolveTable[float32], support.PutConvolveTable[float64])
	putHartleyTable  = plan.FuncOf(support.PutHartleyTable[float32], support.PutHartleyTable[float64])
	putChirp         = plan.FuncOf(support.PutChirp[float32], support.PutChirp[float64])
	putChirpFilter   = plan.FuncOf(support.PutChirpFilter[float32], support.PutChirpFilter[float64])
)

// PutReals stores real weights.
func PutReals(dst plan.Ref, weights Floats) plan.Helper {
	return call(putReals, dst, weights.Expr)
}

// PutParts stores complex weights, with their parts gap apart.
func PutParts(dst plan.Ref, gap int, weights Floats) plan.Helper {
	return call(putParts, dst, is(gap), weights.Expr)
}

// PutPairs stores complex weights, with their parts side by side.
func PutPairs(dst plan.Ref, lanes int, weights Floats) plan.Helper {
	return call(putPairs, dst, is(lanes), weights.Expr)
}

// PutRows stores the rows that are picked from a transform.
func PutRows(dst plan.Ref, rows Ints) plan.Helper { return call(putRows, dst, rows.Expr) }

// MarkRows adds to whole vectors of rows the masks of a target with Masks.
func MarkRows(rows plan.Span, lanes int) plan.Helper { return call(markRows, rows, is(lanes)) }

// PutColumnRows is PutRows for a transform of columns.
func PutColumnRows(dst plan.Ref, lanes int, rows Ints) plan.Helper {
	return call(putColumnRows, dst, is(lanes), rows.Expr)
}

// Cycled returns the rows 0 to n − 1 over and over, m in all.
func Cycled(m, n int) Ints { return Ints{call(cycled, is(m), is(n))} }

// SpreadBits rewrites what PutBits stored, for a target with Halves.
func SpreadBits(words plan.Span) plan.Helper { return call(spreadBits, words) }

// PutPairedRows is PutRows for a transform of what PutPairs stored.
func PutPairedRows(dst plan.Ref, lanes int, rows Ints) plan.Helper {
	return call(putPairedRows, dst, is(lanes), rows.Expr)
}

// PutSlots stores where each input is added, and with what weight.
func PutSlots(places, signs plan.Ref, gap int, scale float64, every int, last float64, slots Ints) plan.Helper {
	return call(putSlots, places, signs, is(gap), named("scale", scale), is(every), named("last", last), slots.Expr)
}

// PutHadamard stores the Hadamard matrix of n rows.
func PutHadamard(dst plan.Ref, n int) plan.Helper { return call(putHadamard, dst, is(n)) }

// PutCubic stores the coefficients of a hash.
func PutCubic(dst plan.Ref, cubic Cubic) plan.Helper { return call(putCubic, dst, cubic.Expr) }

// PutMatrix stores m rows of weights in panels.
func PutMatrix(dst plan.Ref, m, parts, lanes int, scale, last float64, rows Rows) plan.Helper {
	return call(putMatrix, dst, is(m), is(parts), is(lanes), named("scale", scale), named("last", last), rows.Expr)
}

// PutSquare stores a square matrix column by column, and its transpose likewise.
func PutSquare(dst, transposed plan.Ref, n, gap int, rows Rows) plan.Helper {
	return call(putSquare, dst, transposed, is(n), is(gap), rows.Expr)
}

// PutBits stores the signs of m rows of weights in panels.
func PutBits(dst plan.Ref, m, parts, lanes, perStep int, rows Rows) plan.Helper {
	return call(putBits, dst, is(m), is(parts), is(lanes), is(perStep), rows.Expr)
}

// PutBytes stores the signs of the weights of m features in bytes, for dense rows and for sparse ones.
func PutBytes(dense, sparse plan.Ref, m, parts, steps, gap int, rows Rows) plan.Helper {
	return call(putBytes, dense, sparse, is(m), is(parts), is(steps), is(gap), rows.Expr)
}

// PutByteSigns stores each bit of each byte as ±1.
func PutByteSigns(dst plan.Ref) plan.Helper { return call(putByteSigns, dst) }

// PutMonomials stores the inputs and the weight of every monomial.
func PutMonomials(inputs, weights plan.Ref, gap, d, degree int, gamma, coef0 float64) plan.Helper {
	return call(putMonomials, inputs, weights, is(gap), is(d), is(degree), named("gamma", gamma), named("coef0", coef0))
}

// PutTwiddles stores the factors of one pass of a Fourier transform.
func PutTwiddles(dst plan.Ref, radix, groups, lanes, shared, run int) plan.Helper {
	return call(putTwiddles, dst, is(radix), is(groups), is(lanes), is(shared), is(run))
}

// PutConvolveTable stores the factors of the stage Convolve.
func PutConvolveTable(dst plan.Ref, gap, n int) plan.Helper {
	return call(putConvolveTable, dst, is(gap), is(n))
}

// PutHartleyTable stores the factors of the stage Hartley.
func PutHartleyTable(dst plan.Ref, gap, n int) plan.Helper {
	return call(putHartleyTable, dst, is(gap), is(n))
}

// PutChirp stores the chirp of Bluestein's transform of n numbers.
func PutChirp(dst plan.Ref, gap, n int) plan.Helper { return call(putChirp, dst, is(gap), is(n)) }

// PutChirpFilter stores the conjugate chirp, wrapped round to a size.
func PutChirpFilter(dst plan.Ref, gap, n, size int) plan.Helper {
	return call(putChirpFilter, dst, is(gap), is(n), is(size))
}
