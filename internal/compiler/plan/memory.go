package plan

import (
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
)

// Argument returns an array of the caller, for the parameters of a program.
func (b *Builder) Argument(name string, t machine.Type, n int) *Array {
	return &Array{Name: name, Role: Argument, Type: t, Len: n}
}

// Table reserves n elements of a new table, afresh for each turn of the enclosing loops.
func (b *Builder) Table(t machine.Type, name, doc string, n int) Ref {
	if s := b.shared; s != nil && s.filled {
		s.next++
		return s.tables[s.next-1]
	}
	r := b.newTable(t, b.partName(name), doc, n).Start()
	for depth, count := range slices.Backward(b.loops) {
		r.At = b.counter(depth).Times(r.Array.Len).Add(r.At)
		r.Array.Len *= count
	}
	if b.shared != nil {
		b.shared.tables = append(b.shared.tables, r)
	}
	return r
}

func (b *Builder) newTable(t machine.Type, name, doc string, n int) *Array {
	a := &Array{Name: name, Doc: doc, Role: Table, Type: t, Len: n}
	b.Tables = append(b.Tables, a)
	return a
}

// partName turns signs into leafSigns within a leaf, and into term2Signs within term 2.
func (b *Builder) partName(name string) string {
	for _, label := range slices.Backward(b.parts) {
		part, _, _ := strings.Cut(label.Format, "/")
		if len(label.Numbers) == 1 && label.IsConstant() {
			part = strings.ReplaceAll(label.Value(nil), "/", "")
		}
		name = part + strings.ToUpper(name[:1]) + name[1:]
	}
	return name
}

// nameTables numbers the tables that have the same name.
func (b *Builder) nameTables() {
	names := make([]string, len(b.Tables))
	for i, a := range b.Tables {
		names[i] = a.Name
	}
	for i, name := range numbered(names) {
		b.Tables[i].Name = name
	}
}

// Fill has the constructor call a helper.
func (b *Builder) Fill(h Helper) {
	if b.shared == nil || !b.shared.filled {
		b.Setup = append(b.Setup, h)
	}
}

// SharedTables are those of a part that runs several times. The zero value has none yet.
type SharedTables struct {
	tables []Ref
	filled bool
	next   int
}

// Sharing builds a part: with new tables the first time, and after that with the same ones.
func (b *Builder) Sharing(s *SharedTables, part func()) {
	b.shared, s.next = s, 0
	part()
	b.shared, s.filled = nil, true
}

// Constants returns a table of floats that do not depend on the seed. It is reserved and
// filled once for each comparable key, ahead of all else and outside of any loop.
func (b *Builder) Constants(key any, name, doc string, n int, fill func(Ref) Helper) Ref {
	r, ok := b.constants[key]
	if !ok {
		r = b.newTable(b.Float, name, doc, (n+b.Lanes-1)/b.Lanes*b.Lanes).Start()
		b.constants[key], b.fillConstants = r, append(b.fillConstants, fill(r))
	}
	return r
}

// Buffer returns the start of the named scratch array, grown to hold n elements.
// Asking for a name again reuses its memory.
func (b *Builder) Buffer(t machine.Type, name, doc string, n int) Ref {
	i := slices.IndexFunc(b.Scratch, func(a *Array) bool { return a.Name == name })
	if i < 0 {
		i, b.Scratch = len(b.Scratch), append(b.Scratch, &Array{Name: name, Doc: doc, Role: Scratch, Type: t})
	}
	b.Scratch[i].Len = max(b.Scratch[i].Len, n)
	return b.Scratch[i].Start()
}
