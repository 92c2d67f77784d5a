package plan

import "fmt"

// Kind is an elementwise function.
type Kind int

// The functions. Angles are in turns and exponents in base 2, which makes the
// reduction of an argument exact however large it is.
const (
	Cos    Kind = iota + 1 // cos 2πt
	SinCos                 // cos 2πt, and sin 2πt at Gap after it
	Exp                    // 2^t
	Sign                   // 1 if t > 0, NaN if t is not finite, and else −1
)

func (k Kind) String() string {
	return [...]string{"", "cosine", "cosine and sine", "exponential", "sign"}[k]
}

// Function is the stage that sets dst[j] = Scale × f(src[j] × stretch[j] + shift[j]).
// All but dst are padded to whole vectors.
type Function struct {
	Kind           Kind
	Len, Gap       int
	Scale          float64
	Stretch, Shift bool // there is such a table
	Lanes          int
}

// Name implements [Stage].
func (f Function) Name() string { return [...]string{"", "Cos", "SinCos", "Exp", "Sign"}[f.Kind] }

func (f Function) String() string {
	return fmt.Sprintf("takes the %s of %s", f.Kind, plural(f.Len, "number"))
}

// Params implements [Stage].
func (f Function) Params() []Param {
	n := roundUp(f.Len, f.Lanes)
	params := []Param{{Name: "dst", Len: f.Gap + f.Len}, {Name: "src", Len: n}}
	if f.Stretch {
		params = append(params, Param{Name: "stretch", Len: n})
	}
	if f.Shift {
		params = append(params, Param{Name: "shift", Len: n})
	}
	return params
}

// apply appends f for n numbers. The arguments are dst, src and its tables.
func (b *builder) apply(f Function, n int, args ...Ref) {
	b.chunks(n, pointwiseChunk, func(at Index, n int) {
		f.Len, f.Lanes = n, b.Lanes
		moved := make([]Ref, len(args))
		for i, arg := range args {
			moved[i] = arg.add(at)
		}
		b.call(f, moved...)
	})
}

// Pack is the stage that sets bit j of dst if src[j] is positive.
type Pack struct{ Words int }

// Name implements [Stage].
func (Pack) Name() string { return "Pack" }

func (p Pack) String() string { return "packs signs into " + plural(p.Words, "word") }

// Params implements [Stage].
func (p Pack) Params() []Param {
	return []Param{{Name: "dst", Type: Uint64, Len: p.Words}, {Name: "src", Len: 64 * p.Words}}
}

// pack builds the program Bits. Nothing writes the padding of its features, so that stays zero.
func (b *builder) pack() {
	words := ceilDiv(b.Output.Len, 64)
	b.Features = b.scratch("features", "the signs, before they are packed", 64*words)
	dst := Ref{Array: &Array{Name: "dst", Role: Argument, Type: Uint64, Len: words}}
	b.redirect(&b.Bits, func() {
		b.chunks(words, pointwiseChunk/64, func(at Index, n int) { b.call(Pack{n}, dst.add(at), b.Features.add(at.times(64))) })
	})
}
