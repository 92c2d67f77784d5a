package stage

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage/param"
)

// FarLevels is the stage that runs the levels of a Hadamard transform of Size floats
// whose butterflies are at least Near apart. Near is whole vectors.
type FarLevels struct {
	Size, Near int
	Radix      int // the most vectors that one pass holds
}

// Name implements [Stage].
func (FarLevels) Name() string { return "HadamardLevels" }

func (s FarLevels) String() string {
	return fmt.Sprintf("runs the butterflies that are %d or more apart, of a Hadamard transform of length %d", s.Near, s.Size)
}

// Formula implements [Stage].
func (s FarLevels) Formula() string {
	return fmt.Sprintf("dst[%s + q] = Σⱼ (−1)^popcount(j&k) × dst[%s + q], for j, k < %d and q < %d",
		times(s.Near, "k"), times(s.Near, "j"), s.Size/s.Near, s.Near)
}

// Params implements [Stage].
func (s FarLevels) Params() []machine.Param { return []machine.Param{param.Dst.Update(s.Size)} }

func (s FarLevels) emit(e emitter) {
	var passes []hadamardPass
	for stride := s.Near; stride < s.Size; {
		levels := log2(s.Size / stride)
		radix := 1 << ceilDiv(levels, ceilDiv(levels, log2(s.Radix)))
		passes = append(passes, hadamardPass{radix: radix, stride: stride / e.Lanes, full: s.Size / stride / radix})
		stride *= radix
	}
	e.laterPasses(passes)
}

// WalshProduct is the stage that finishes a Hadamard transform, by the butterflies among each Radix neighbouring
// vectors. It may then multiply the result by earlier. dst may be src or earlier, and only dst has no padding.
type WalshProduct struct {
	Len     int // a multiple of Radix vectors, or less than one vector
	Radix   int
	Earlier bool

	Complex bool
	DstGap  int // from real to imaginary parts, or 0 if they alternate
	SrcGap  int // likewise, in src and in earlier

	Lanes int
}

// Name implements [Stage].
func (WalshProduct) Name() string { return "WalshProduct" }

func (p WalshProduct) String() string {
	return fmt.Sprintf("finishes %d%s entries of a Hadamard transform%s",
		p.Len, when(p.Complex, " complex"), when(p.Earlier, ", and multiplies them by the earlier factors"))
}

// Formula implements [Stage].
func (p WalshProduct) Formula() string {
	return lines(
		fmt.Sprintf("dst[n] = %sΣⱼ (−1)^popcount(j&k) × src[%s + %s + q], for j < %d",
			when(p.Earlier, "earlier[n] × "), times(p.Radix*p.Lanes, "s"), times(p.Lanes, "j"), p.Radix),
		fmt.Sprintf("where n = %s + %s + q is below %d, with k < %d and q < %d",
			times(p.Radix*p.Lanes, "s"), times(p.Lanes, "k"), p.Len, p.Radix, p.Lanes),
		when(p.Complex, partsApart(param.Dst, p.DstGap)),
		when(p.Complex, partsApart(param.Src, p.SrcGap)),
		when(p.Complex && p.Earlier, partsApart(param.Earlier, p.SrcGap)))
}

// Params implements [Stage].
func (p WalshProduct) Params() []machine.Param {
	padded := p.SrcGap + roundUp(p.Len, p.Lanes)
	params := []machine.Param{param.Dst.Write(p.DstGap + twice(p.Len, p.zipped())), param.Src.Read(padded)}
	if p.Earlier {
		params = append(params, param.Earlier.Read(padded))
	}
	return params
}

func (p WalshProduct) zipped() bool { return p.Complex && p.DstGap == 0 }

func (p WalshProduct) emit(e emitter) {
	span, pass := p.Radix*e.Lanes, Butterflies{Radix: p.Radix, Live: p.Radix, Stride: e.Lanes}
	by := e.ifDeclared(strides{param.Dst: twice(span, p.zipped()), param.Src: span, param.Earlier: span})
	e.sweep("span", p.Len, span, by, func(n int) {
		z := make([]number, p.Radix)
		for i, re := range pass.column(e, param.Src, 0) {
			z[i].re = re
		}
		if p.Complex {
			for i, im := range pass.column(e, param.Src, p.SrcGap) {
				z[i].im = im
			}
		}
		for i := 0; i < p.Radix && p.Earlier; i++ {
			z[i] = e.hold(e.times(z[i], e.hold(e.numberAt(param.Earlier, i*e.Lanes, p.SrcGap), "earlier")), "z")
		}
		e.storeProducts(n, z, 0, p.DstGap)
	})
}
