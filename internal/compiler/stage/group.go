package stage

// GroupLen is how many codes an index interleaves, so that a scan has a lane for each and never adds across lanes.
const GroupLen = 16

// A Group says how those codes lie in memory. Each segment is padded to a multiple of four bytes, and cut into
// pieces. The first pieces of all codes come first, then the second pieces, and so on.
type Group struct {
	Fields
	// LooksUp is for fields of one bit. A piece is then a byte, whose halves are looked up in tables. Otherwise
	// it is four bytes, whose products with a query one instruction adds up.
	LooksUp bool
}

// A Stripe is a segment, with where its pieces start in a group.
type Stripe struct {
	Span
	GroupAt int
}

// bytes returns how many the pieces take.
func (s Stripe) bytes() int { return GroupLen * roundUp(s.Len, 4) }

// Stripes returns the segments, in their places.
func (g Group) Stripes() (all []Stripe) {
	at := 0
	for _, s := range g.Spans() {
		all = append(all, Stripe{s, at})
		at += all[len(all)-1].bytes()
	}
	return all
}

// LevelBytes returns the bytes of all pieces.
func (g Group) LevelBytes() (n int) {
	for _, s := range g.Stripes() {
		n += s.bytes()
	}
	return n
}

// A probe is a query, then the terms of one scan, and then any tables.

// The terms are float32, at these offsets.
const (
	BaseTerm = 4 * iota
	MarginTerm
	FactorTerm
	BoundTerm
)

// TermsAt returns where a probe has them.
func (g Group) TermsAt() int { return roundUp(g.QuerySize(), 64) }

// TablesAt returns where a probe has its tables of 16 bytes, each below 128: one for the
// lower half of each byte of a code, and then one for each upper half.
func (g Group) TablesAt() int { return g.TermsAt() + 64 }

// ProbeSize returns the bytes of a probe.
func (g Group) ProbeSize() int {
	if g.LooksUp {
		return g.TablesAt() + 2*g.LevelBytes()
	}
	return g.TablesAt()
}
