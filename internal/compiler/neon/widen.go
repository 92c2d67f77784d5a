package neon

// widen merges loads of neighbours that are each less than a register. Floats for broadcasts
// then come from the lanes of one vector, and indices from the fields of one word.
func (f *function) widen(reach int) {
	readers := f.readers()
	for _, b := range f.blocks() {
		gone, inserted := map[*instruction]bool{}, map[*instruction]*instruction{}
		for k, first := range b.code {
			switch {
			case gone[first]:
			case first.opcode == loadElement:
				run := f.neighbours(b.code, k, reach, vectorBytes, gone)
				for lane, load := range run {
					for _, reader := range readers[load.results[0]] {
						reader.operands[len(reader.operands)-1], reader.n = first.results[0], lane
					}
					gone[load] = lane > 0
				}
				first.size *= len(run)
			case first.opcode == loadInteger:
				if run := f.neighbours(b.code, k, reach, 8, gone); len(run) > 1 {
					inserted[first] = asFields(run, readers, gone)
				}
			}
		}
		var code []*instruction
		for _, i := range b.code {
			if inserted[i] != nil {
				code = append(code, inserted[i])
			}
			code = append(code, i)
		}
		b.code = code
		b.remove(gone)
	}
}

// neighbours returns the load at k and those of what follows it in memory: a power of two of them, of at most so many bytes.
func (f *function) neighbours(code []*instruction, k, reach, bytes int, gone map[*instruction]bool) []*instruction {
	first := code[k]
	run := []*instruction{first}
	for first.at.index == nil && len(run)*first.size < bytes {
		next := f.laterLoad(code, k, reach, func(i *instruction) bool {
			return !gone[i] && i.opcode == first.opcode && i.size == first.size && i.at.follows(first.at, len(run)*first.size)
		})
		if next == nil {
			break
		}
		run = append(run, next)
	}
	if len(run) == 3 {
		return run[:2]
	}
	return run
}

// asFields returns one load for a run of integers, and turns each of their own loads into the extraction of a field.
func asFields(run []*instruction, readers map[*register][]*instruction, gone map[*instruction]bool) *instruction {
	word, bits := []*register{{general: true}}, 8*run[0].size
	whole := &instruction{opcode: loadInteger, results: word, size: run[0].size * len(run), at: run[0].at}
	for k, i := range run {
		*i = instruction{opcode: extract, results: i.results, operands: word, n: k * bits, bits: bits}
		if next := readers[i.results[0]]; len(next) == 1 && next[0].opcode == extract { // Two extractions are one.
			i.results, i.n, i.bits = next[0].results, i.n+next[0].n, min(bits-next[0].n, next[0].bits)
			gone[next[0]] = true
		}
	}
	return whole
}
