package plan

// A DeferredTable is too costly for the constructor, and does not depend on the seed. The first
// program that reads it fills it, once for all sketchers of its back end.
type DeferredTable struct {
	*Array
	// Fill sets Room, which is zero, and then becomes the table.
	Fill Helper
	Room *Array
}

// Defer returns such a table of n floats.
func (b *Builder) Defer(name, doc string, n int, fill func(Ref) Helper) Ref {
	table, room := &Array{Name: name, Doc: doc, Role: Deferred, Type: b.Float, Len: n}, b.Argument("table", b.Float, n)
	b.Deferred = append(b.Deferred, DeferredTable{table, fill(room.Start()), room})
	return table.Start()
}
