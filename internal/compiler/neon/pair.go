package neon

import (
	"slices"
	"strings"
)

// pair merges the accesses of neighbouring vectors. The later of two loads moves up, and the earlier of two stores down.
func (f *function) pair(reach int) {
	for _, b := range f.blocks() {
		gone := map[*instruction]bool{}
		for k, i := range b.code {
			switch {
			case gone[i] || i.size != vectorBytes:
			case i.opcode == load:
				partner := f.laterLoad(b.code, k, reach, func(j *instruction) bool { return !gone[j] && adjoin(i, j) })
				if partner != nil {
					*i, gone[partner] = merged(loadPair, i, partner), true
				}
			case i.opcode == store:
				if partner := f.laterStore(b.code, k, reach); partner != nil {
					*partner, gone[i] = merged(storePair, i, partner), true
				}
			}
		}
		b.remove(gone)
	}
	if reach > 0 {
		f.storeZipped()
	}
}

func adjoin(a, b *instruction) bool {
	return a.opcode == b.opcode && a.size == b.size && (a.at.follows(b.at, a.size) || b.at.follows(a.at, a.size))
}

func merged(op *opcode, a, b *instruction) instruction {
	if a.at.offset > b.at.offset {
		a, b = b, a
	}
	return instruction{
		opcode: op, results: slices.Concat(a.results, b.results), operands: slices.Concat(a.operands, b.operands),
		size: a.size, at: a.at, comment: strings.Trim(a.comment+", "+b.comment, ", "),
	}
}

// laterStore returns the store next to that at position k, if that one can wait for it.
func (f *function) laterStore(code []*instruction, k, reach int) *instruction {
	first := code[k]
	for _, i := range code[k+1 : min(len(code), k+1+reach)] {
		switch {
		case i.at != nil && adjoin(first, i):
			return i
		case i.loop != nil, slices.Contains(i.results, first.operands[0]), i.at != nil && f.mayOverlap(first, i):
			return nil
		}
	}
	return nil
}

// storeZipped replaces two zips and the store of their results by ST2.
func (f *function) storeZipped() {
	readers, tied := f.readers(), map[*register]bool{}
	for _, b := range f.blocks() {
		gone := map[*instruction]bool{}
		for k := 2; k < len(b.code); k++ {
			low, high, i := b.code[k-2], b.code[k-1], b.code[k]
			if i.opcode != storePair || low.opcode != zip1 || high.opcode != zip2 || low.size != high.size ||
				!slices.Equal(low.operands, high.operands) || !slices.Equal(i.operands, slices.Concat(low.results, high.results)) {
				continue
			}
			re, im := low.operands[0], low.operands[1]
			if re == im || tied[re] || tied[im] || len(readers[low.results[0]]) > 1 || len(readers[high.results[0]]) > 1 {
				continue
			}
			i.opcode, i.operands = map[int]*opcode{4: storeZipped4, 8: storeZipped8}[low.size], low.operands
			re.next, tied[re], tied[im], gone[low], gone[high] = im, true, true, true, true
		}
		b.remove(gone)
	}
}
