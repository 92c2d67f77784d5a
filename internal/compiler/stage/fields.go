package stage

import (
	"fmt"
	"strings"
)

// A Segment is Len bytes of a code, each of which has 8/Bits unsigned fields, from the lowest bit up.
type Segment struct{ Len, Bits int }

// PerByte returns the fields of a byte.
func (s Segment) PerByte() int { return 8 / s.Bits }

// PlaneGap returns the bytes from one plane of a query to the next. Plane k meets field k of each
// byte, and is padded with zeros to the widest vector. So a code is read past a segment, to no effect.
func (s Segment) PlaneGap() int { return roundUp(s.Len, 64) }

// planesSize returns the bytes that a query has for the segment.
func (s Segment) planesSize() int {
	if s.Bits > 1 { // The Go back end needs two bytes for each level.
		return 2 * s.PerByte() * s.PlaneGap()
	}
	return s.PerByte() * s.PlaneGap()
}

func (s Segment) largest() int { return 1<<s.Bits - 1 }

func (s Segment) String() string {
	return fmt.Sprintf("%s of %s", plural(s.Len*s.PerByte(), "field"), plural(s.Bits, "bit"))
}

// A Span is a segment, with where it starts in a code and where its planes start in a query.
type Span struct {
	Segment
	At, PlanesAt int
}

// formula writes field k of byte j of the segment.
func (s Span) formula(code string) string {
	if s.Bits == 8 {
		return fmt.Sprintf("%s[%s]", code, plus("j", s.At))
	}
	return fmt.Sprintf("(%s[%s] >> %s & %d)", code, plus("j", s.At), times(s.Bits, "k"), s.largest())
}

func (s Span) bounds() string {
	return fmt.Sprint("for j < ", s.Len, when(s.Bits < 8, fmt.Sprint(" and k < ", s.PerByte())))
}

// Fields says how a code starts: with up to three segments, each of narrower fields than the one before.
// The code is Size bytes long, and what follows the fields is at least 3 of those.
type Fields struct {
	segments [3]Segment
	Size     int
}

// FieldsOf returns those of a code of so many bytes.
func FieldsOf(size int, segments ...Segment) Fields {
	f := Fields{Size: size}
	copy(f.segments[:len(segments)], segments)
	return f
}

// Spans returns the segments, in their places.
func (f Fields) Spans() (all []Span) {
	var next Span
	for _, s := range f.segments {
		if s.Len > 0 {
			next.Segment = s
			all = append(all, next)
			next.At, next.PlanesAt = next.At+s.Len, next.PlanesAt+s.planesSize()
		}
	}
	return all
}

// last returns the segment with the narrowest fields.
func (f Fields) last() Span {
	all := f.Spans()
	return all[len(all)-1]
}

// Len returns the bytes of all segments.
func (f Fields) Len() int { return f.last().At + f.last().Len }

// StartAt returns where a query has the first of two int32, after its planes. A product starts from the
// first, to make up for the fields being unsigned. It starts from the second if whole bytes are taken less 128.
func (f Fields) StartAt() int { return f.last().PlanesAt + f.last().planesSize() }

// ExcessAt returns where a query has the float32 by which such a product is still too large: up to 1/2 for each segment.
func (f Fields) ExcessAt() int { return f.StartAt() + 8 }

// NumbersAt returns where a query has numbers like those of a code.
func (f Fields) NumbersAt() int { return f.ExcessAt() + 4 }

// QuerySize returns the bytes of a query.
func (f Fields) QuerySize() int { return f.NumbersAt() + f.Size - f.Len() }

func (f Fields) String() string {
	var all []string
	for _, s := range f.Spans() {
		all = append(all, s.String())
	}
	return strings.Join(all, ", ")
}
