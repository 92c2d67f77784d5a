package stage

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// Product is the stage that multiplies sampled entries of spectra:
//
//	dst[j] = earlier[j mod Period] × Π spectra[f][rows[f][j]]
//
// earlier is the product of the earlier factors, or a factor that is taken in order.
// It and rows are padded to whole vectors; dst is not.
type Product struct {
	Len     int
	Complex bool
	DstGap  int // from real to imaginary parts, or 0 if they alternate

	Period     int // of earlier, in whole vectors, or 0 if there is none
	EarlierGap int // from its real to its imaginary parts

	Factors int
	Size    int  // numbers in a spectrum
	Pairs   bool // their parts alternate, and rows are even; otherwise Size real parts come first
	Permute bool // all spectra fit in registers
	Gather  bool // pairs are sampled by a gather instruction
	Index   machine.Type
	RowGap  int // from one factor's rows to the next

	Lanes int // the target's
}

// Name implements [Stage].
func (p Product) Name() string { return when(p.Gather, "Gathered") + "Product" }

func (p Product) String() string {
	kind := "real"
	if p.Complex {
		kind = "complex"
	}
	if p.Factors == 0 {
		return fmt.Sprintf("fills %s with a transform, repeated", plural(p.Len, kind+" feature"))
	}
	return fmt.Sprintf("computes %s of %s%s",
		plural(p.Len, kind+" product"), plural(p.Factors, "sampled factor"), when(p.Period > 0, " and one in order"))
}

// Formula implements [Stage].
func (p Product) Formula() string {
	var factors []string
	if p.Period > 0 {
		factors = append(factors, "earlier[j"+when(p.Period < p.Len, fmt.Sprint(" mod ", p.Period))+"]")
	}
	if p.Factors == 1 {
		factors = append(factors, "spectra[rows[j]]")
	} else if p.Factors > 1 {
		factors = append(factors,
			fmt.Sprintf("Πₖ spectra[%s + rows[%s + j]]", times(p.SpectrumGap(), "k"), times(p.RowGap, "k")))
	}
	formula := fmt.Sprintf("dst[j] = %s, for j < %d%s",
		strings.Join(factors, " × "), p.Len, when(p.Factors > 1, fmt.Sprint(" and k < ", p.Factors)))
	if !p.Complex {
		return formula
	}
	spectraGap := p.Size
	if p.Pairs {
		spectraGap = 0
	}
	return lines(formula, partsApart(param.Dst, p.DstGap),
		when(p.Period > 0, partsApart(param.Earlier, p.EarlierGap)),
		when(p.Factors > 0, partsApart(param.Spectra, spectraGap)))
}

// Params implements [Stage].
func (p Product) Params() []machine.Param {
	params := []machine.Param{param.Dst.Write(p.DstGap + twice(p.Len, p.zipped()))}
	if p.Period > 0 {
		params = append(params, param.Earlier.Read(p.EarlierGap+p.Period))
	}
	if p.Factors > 0 {
		params = append(params,
			param.Spectra.Read(p.Factors*p.SpectrumGap()),
			param.Rows.Read((p.Factors-1)*p.RowGap+roundUp(p.Len, p.Lanes)).Of(p.Index))
	}
	return params
}

// zipped reports whether real and imaginary parts alternate in dst.
func (p Product) zipped() bool { return p.Complex && p.DstGap == 0 }

// SpectrumGap returns the floats from one spectrum to the next.
func (p Product) SpectrumGap() int { return twice(p.Size, p.Complex) }

// Repeats returns how often earlier is used, or 0 if that is not a whole number.
func (p Product) Repeats() int {
	if p.Period == 0 || p.Len%p.Period != 0 {
		return 0
	}
	return p.Len / p.Period
}

func (p Product) emit(e emitter) {
	advance := func(n, earlier int) strides {
		return e.ifDeclared(strides{param.Dst: twice(n, p.zipped()), param.Rows: n, param.Earlier: earlier})
	}
	period, step, noun := cmp.Or(p.Period, p.Len), e.Lanes, "vector"
	if e.Paired {
		step, noun = 2*e.Lanes, "pair"
	}
	e.sweep("period", p.Len, period, advance(period, 0), func(n int) {
		e.sweep(noun, n, step, advance(step, step), func(n int) {
			// All loads come before any store, so that a machine may merge those of neighbours.
			z := make([]number, ceilDiv(n, e.Lanes))
			for v := range z {
				e.past(v, advance(e.Lanes, e.Lanes), func() {
					if p.Period > 0 {
						z[v] = e.hold(e.numberAt(param.Earlier, 0, p.EarlierGap), "z")
					}
					z[v] = p.timesSamples(e, z[v])
				})
			}
			e.storeProducts(n, z, 0, p.DstGap)
		})
	})
}

// timesSamples multiplies z, if it is set, by the next vector of every factor.
func (p Product) timesSamples(e emitter, z number) number {
	for f := range p.Factors {
		if e.Lanes > 1 { // In Go a factor is only a line or two.
			e.commentf("Sampled factor %d.", f)
		}
		if z.re == nil {
			z = e.hold(p.sample(e, f), "z")
		} else {
			z = e.hold(e.times(z, e.hold(p.sample(e, f), "f")), "z")
		}
	}
	return z
}

// sample returns the entries of spectrum f that its next vector of rows names.
func (p Product) sample(e emitter, f int) number {
	start, first := f*p.SpectrumGap(), f*p.RowGap
	// entries returns the place of each lane's entry, in a spectrum of so many floats.
	entries := func(start, floats int) func(lane int) machine.Place {
		return func(lane int) machine.Place {
			row := named(e, e.LoadIndex(e.at(param.Rows, first+lane)), "row")
			return e.indexed(param.Spectra, start, row, floats)
		}
	}
	if p.Gather {
		re, im := e.LookupPairs(e.indexed(param.Spectra, start, 0, 2*p.Size), e.at(param.Rows, first))
		return number{re, im}
	}
	if p.Pairs {
		re, im := e.GatherPairs(entries(start, 2*p.Size))
		return number{re, im}
	}
	part := func(start int) machine.Vector { return e.Gather(entries(start, p.Size)) }
	if p.Permute {
		look := e.Lookup(e.at(param.Rows, first))
		part = func(start int) machine.Vector {
			table := make([]machine.Vector, p.Size/e.Lanes)
			for i := range table {
				table[i] = e.Keep(e.at(param.Spectra, start+i*e.Lanes))
			}
			return look(table)
		}
	}
	if p.Complex {
		return number{part(start), part(start + p.Size)}
	}
	return number{re: part(start)}
}

// canScoreByColumn reports whether scoreByColumn applies, and has the registers that it needs.
func (p Product) canScoreByColumn(t machine.Target) bool {
	const working = 10
	fits := !p.Permute || p.Factors*p.SpectrumGap()/t.Lanes+working <= t.Registers
	return p.Repeats() > 1 && p.Factors > 0 && !p.zipped() && fits
}

// scoreByColumn emits the [Scored] product, with the repeating factor taken out of the
// sum. That saves as many loads and multiplications as the weights cost:
//
//	Σⱼ w̄[j] earlier[j mod n] f[j] = Σᵢ earlier[i] Σⱼ≡ᵢ w̄[j] f[j]
func (p Product) scoreByColumn(e emitter, score machine.Vector) {
	const unroll = 4
	e.loop("column", p.Period/e.Lanes, each(e.Lanes, param.Weights, param.Rows, param.Earlier), func() {
		e.commentf("Weigh the %d products that share each number of earlier.", p.Repeats())
		var sumRe, sumIm machine.Vector
		if p.Complex {
			sumRe, sumIm = named(e, e.Zero(), "sumRe"), named(e, e.Zero(), "sumIm")
		} else {
			sumRe = named(e, e.Zero(), "sum")
		}
		crossRe, crossIm := sumRe, sumIm
		if p.Complex && !p.Permute && e.Lanes > 1 { // Two additions in a row would take longer than a sample.
			crossRe, crossIm = named(e, e.Zero(), "crossRe"), named(e, e.Zero(), "crossIm")
		}
		add := func() {
			z := p.timesSamples(e, number{})
			weight := named(e, e.load(param.Weights, 0), "weight")
			e.MulAddTo(sumRe, z.re, weight)
			if p.Complex {
				e.MulAddTo(sumIm, z.im, weight)
				weight = named(e, e.load(param.Weights, p.DstGap), "weight")
				e.MulAddTo(crossRe, z.im, weight)
				e.MulSubTo(crossIm, z.re, weight)
			}
		}
		e.sweep("block", p.Repeats(), unroll, each(unroll*p.Period, param.Weights, param.Rows), func(n int) {
			for k := range n {
				e.past(k, each(p.Period, param.Weights, param.Rows), add)
			}
		})
		if crossRe != sumRe {
			e.AddTo(sumRe, crossRe)
			e.AddTo(sumIm, crossIm)
		}
		e.MulAddTo(score, sumRe, e.at(param.Earlier, 0))
		if p.Complex {
			e.MulSubTo(score, sumIm, e.at(param.Earlier, p.EarlierGap))
		}
	})
}
