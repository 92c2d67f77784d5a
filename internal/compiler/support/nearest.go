package support

import "math"

// Ranking collects the nearest rows. Until Sort, its first Len entries are a
// heap with the farthest on top. Of two rows at one distance, the earlier is the nearer.
type Ranking struct {
	Rows      []int
	Distances []float32
	Len       int
}

// Offer takes the distances of the rows from first on, and passes over NaN.
// The ranking must have room for a row.
func (r *Ranking) Offer(first int, distances []float32) {
	for ; len(distances) > 0 && r.Len < len(r.Rows); first, distances = first+1, distances[1:] {
		if !math.IsNaN(float64(distances[0])) {
			r.rise(first, distances[0])
		}
	}
	farthest := r.Distances[0]
	for i, distance := range distances {
		if distance < farthest {
			r.sink(first+i, distance, r.Len)
			farthest = r.Distances[0]
		}
	}
}

// rise adds a row that is later than all others.
func (r *Ranking) rise(row int, distance float32) {
	at := r.Len
	for ; at > 0 && r.Distances[(at-1)/2] <= distance; at = (at - 1) / 2 {
		r.Rows[at], r.Distances[at] = r.Rows[(at-1)/2], r.Distances[(at-1)/2]
	}
	r.Rows[at], r.Distances[at] = row, distance
	r.Len++
}

// sink puts a row in place of the top of a heap of n.
func (r *Ranking) sink(row int, distance float32, n int) {
	farther := func(i, row int, distance float32) bool {
		return r.Distances[i] > distance || r.Distances[i] == distance && r.Rows[i] > row
	}
	at := 0
	for child := 1; child < n; at, child = child, 2*child+1 {
		if child+1 < n && farther(child+1, r.Rows[child], r.Distances[child]) {
			child++
		}
		if !farther(child, row, distance) {
			break
		}
		r.Rows[at], r.Distances[at] = r.Rows[child], r.Distances[child]
	}
	r.Rows[at], r.Distances[at] = row, distance
}

// Sort puts the nearest first.
func (r *Ranking) Sort() {
	for n := r.Len - 1; n > 0; n-- {
		row, distance := r.Rows[n], r.Distances[n]
		r.Rows[n], r.Distances[n] = r.Rows[0], r.Distances[0]
		r.sink(row, distance, n)
	}
}
