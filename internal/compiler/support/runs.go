package support

// PutLeads stores where each run starts, if runs are pitch apart.
func PutLeads[I Offset](dst []I, pitch int, runs []int32) {
	for i, run := range runs {
		dst[i] = I(int(run) * pitch)
	}
}

// PutHands stores a hand for each turn, gap apart: where each of its runs starts,
// if runs are pitch apart and each is stored twice.
func PutHands[I Offset](dst []I, gap, pitch int, runs, turns []int32) {
	size := len(runs) / len(turns)
	for i, run := range runs {
		dst[i/size*gap+i%size] = I(int(run)*pitch + int(turns[i/size]))
	}
}

// PutPermutedHands stores a hand for each turn, gap apart: where each of its runs
// of n entries starts, and then where PutTurns has put the turn's order.
func PutPermutedHands[I Offset](dst []I, gap, n int, runs, turns []int32) {
	size := len(runs) / len(turns)
	for i, turn := range turns {
		PutLeads(dst[i*gap:], n, runs[i*size:][:size])
		dst[i*gap+size] = I(int(turn) * n)
	}
}

// PutTurns stores the order of n entries for each of n turns.
func PutTurns[I uint32 | uint64](dst []I, n int) {
	for i := range n * n {
		dst[i] = I((i/n + i) % n)
	}
}
