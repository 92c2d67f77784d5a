package support

import (
	"encoding/base64"
	"encoding/binary"
	"math"
	"math/bits"
)

// These functions define the key tables. Stored files rely on every constant here.

// Hash returns the cell of a category: the 32-bit FNV-1a hash of its text.
func Hash(text string) uint32 {
	hash := uint32(2166136261)
	for i := range len(text) {
		hash = (hash ^ uint32(text[i])) * 16777619
	}
	return hash
}

// Bins are the edges between the ranges of a number, as a search tree. Node i has the
// children 2i and 2i + 1, and the root is 1. The tree is full, so every search takes the same steps.
type Bins []int64

// NewBins returns those of some ascending edges, which are cut into runs of so many each.
func NewBins(edges []float64, counts ...int) []Bins {
	all := make([]Bins, len(counts))
	for k, count := range counts {
		tree := make(Bins, 1<<bits.Len(uint(count)))
		for rank := 1; rank < len(tree); rank++ {
			edge := math.Inf(1)
			if rank <= count {
				edge = edges[rank-1]
			}
			tree[(len(tree)+rank)>>bits.Len(uint(rank&-rank))] = ordered(edge + 0)
		}
		all[k], edges = tree, edges[count:]
	}
	return all
}

// ordered returns a whole number that compares as x does, and sooner. It has −0 below 0.
func ordered(x float64) int64 {
	pattern := int64(math.Float64bits(x))
	return pattern ^ int64(uint64(pattern>>63)>>1)
}

// of returns the cell of a number: how many edges are below it. NaN has the last cell of all.
func (tree Bins) of(x float64) uint32 {
	if math.IsNaN(x) {
		return math.MaxUint32
	}
	node, key := uint(1), ordered(x)
	for node < uint(len(tree)) {
		node = 2*node + oneIf(tree[node] < key)
	}
	return uint32(node) - uint32(len(tree))
}

// oneIf compiles to no branch. A processor could not foresee where a row falls.
func oneIf(holds bool) uint {
	if holds {
		return 1
	}
	return 0
}

// Join returns the key of some cells, from the last of them and the key of the others, which is 0 for none.
func Join(key, cell uint32) uint32 {
	key = (key + cell + 1) * 0x9e3779b1
	key = (key ^ key>>15) * 0x85ebca6b
	if key == 0 {
		return 0x5bd1e995
	}
	return key
}

// A Table has some numbers for each of its keys. A key is in one of two slots (cuckoo hashing), so a look-up need not branch.
type Table struct {
	slots  []tableSlot
	factor uint64    // picks the slots
	values []float32 // for no key, and then for one after another
}

type tableSlot struct{ key, at uint32 }

// DecodeTables returns tables with so many entries each, from a text in base64. An entry is a key and then width floats, all little-endian.
func DecodeTables(text string, width int, counts ...int) []Table {
	packed, err := base64.StdEncoding.DecodeString(text)
	if err != nil {
		panic(err) // The generated file was edited.
	}
	next := func() uint32 {
		word := binary.LittleEndian.Uint32(packed)
		packed = packed[4:]
		return word
	}
	tables := make([]Table, len(counts))
	for i, count := range counts {
		t, entries := &tables[i], make([]tableSlot, count)
		t.values = make([]float32, width, width*(1+count))
		for k := range entries {
			entries[k] = tableSlot{next(), uint32(len(t.values))}
			for range width {
				t.values = append(t.values, math.Float32frombits(next()))
			}
		}
		for try := 0; !t.place(entries); try++ { // Nearly every factor will do.
			t.slots, t.factor = make([]tableSlot, 1+count*(20+try)/8), (t.factor+2)*0x9e3779b97f4a7c15|1
		}
	}
	return tables
}

// homes returns the two slots that a key may be in.
func (t *Table) homes(key uint32) (first, second *tableSlot) {
	hash, n := uint64(key)*t.factor, uint64(len(t.slots))
	return &t.slots[hash>>32*n>>32], &t.slots[uint64(uint32(hash))*n>>32]
}

// place reports whether all entries have found a slot. Each pushes any that is in its way to that one's other slot.
func (t *Table) place(entries []tableSlot) bool {
	const mostPushes = 200
	for _, entry := range entries {
		var last *tableSlot
		for pushes := 0; entry.key != 0; pushes++ {
			if pushes == mostPushes || t.slots == nil {
				return false
			}
			slot, other := t.homes(entry.key)
			if slot == last {
				slot = other
			}
			entry, *slot, last = *slot, entry, slot
		}
	}
	return t.slots != nil
}

// find returns where the values of a key start, or 0 if the table lacks it.
func (t *Table) find(key uint32) uint {
	first, second := t.homes(key)
	return uint(first.at)&-oneIf(first.key == key) | uint(second.at)&-oneIf(second.key == key)
}

// number returns that of a key, in a table that has one for each.
func (t *Table) number(key uint32) float64 { return float64(t.values[t.find(key)]) }

// addTo adds the numbers of a key, times a factor.
func (t *Table) addTo(sums []float64, key uint32, factor float64) {
	for i, value := range t.values[t.find(key):][:len(sums)] {
		sums[i] += factor * float64(value)
	}
}
