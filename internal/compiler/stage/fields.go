package stage

import "fmt"

// Fields says how a code starts: with Len bytes, each of which has 8/Bits unsigned fields, from the lowest bit up.
// The code is Size bytes long, and what follows the fields is at least 3 of those.
type Fields struct{ Len, Bits, Size int }

// PerByte returns the fields of a byte.
func (f Fields) PerByte() int { return 8 / f.Bits }

// PlaneGap returns the bytes from one plane of a query to the next. Plane k meets field k of each
// byte, and is padded with zeros to the widest vector. So a code is read past its fields, to no effect.
func (f Fields) PlaneGap() int { return roundUp(f.Len, 64) }

// StartAt returns where a query has the first of two int32, after its planes. A product starts from the
// first, to make up for the fields being unsigned. It starts from the second if whole bytes are taken less 128.
func (f Fields) StartAt() int {
	if f.Bits > 1 { // The Go back end needs two bytes for each level.
		return 2 * f.PerByte() * f.PlaneGap()
	}
	return f.PerByte() * f.PlaneGap()
}

// ExcessAt returns where a query has the float32 by which such a product is still too large: 0 or 1/2.
func (f Fields) ExcessAt() int { return f.StartAt() + 8 }

// NumbersAt returns where a query has numbers like those of a code.
func (f Fields) NumbersAt() int { return f.ExcessAt() + 4 }

// QuerySize returns the bytes of a query.
func (f Fields) QuerySize() int { return f.NumbersAt() + f.Size - f.Len }

func (f Fields) largest() int { return 1<<f.Bits - 1 }

func (f Fields) String() string {
	return fmt.Sprintf("%s of %s", plural(f.Len*f.PerByte(), "field"), plural(f.Bits, "bit"))
}

// formula writes field k of byte j of a code.
func (f Fields) formula(code string) string {
	if f.Bits == 8 {
		return code + "[j]"
	}
	return fmt.Sprintf("(%s[j] >> %s & %d)", code, times(f.Bits, "k"), f.largest())
}

func (f Fields) bounds() string {
	return fmt.Sprint("for j < ", f.Len, when(f.Bits < 8, fmt.Sprint(" and k < ", f.PerByte())))
}
