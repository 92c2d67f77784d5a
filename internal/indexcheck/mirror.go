package indexcheck

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Mirror is the plain map that an index is held to.
type Mirror struct {
	trial   *Trial
	vectors map[uint64][]float32
	codes   map[uint64][]byte

	hits, wanted int // of the true neighbours of the searches so far
}

func (t *Trial) mirror() *Mirror {
	return &Mirror{trial: t, vectors: map[uint64][]float32{}, codes: map[uint64][]byte{}}
}

// note records a vector that has been added.
func (m *Mirror) note(id uint64, vector []float32) error {
	m.vectors[id], m.codes[id] = vector, make([]byte, m.trial.CodeSize)
	if m.trial.Kept != "codes" {
		return nil
	}
	return m.trial.EncodeBatch(m.codes[id], vector)
}

// add adds a vector to both, and then spoils the index's argument.
func (m *Mirror) add(x Collection, id uint64, vector []float32) error {
	argument := slices.Clone(vector)
	err := x.Add(id, argument)
	if !slices.Equal(argument, vector) {
		return errors.New("the method Add changes its argument")
	}
	argument[0] = float32(math.NaN())
	return errors.Join(err, m.note(id, vector))
}

// rounding returns the relative error of a kept number.
func (t *Trial) rounding() float64 {
	if t.Kept == "float16" {
		return 0x1p-11 + 0x1p-21
	}
	return 0x1p-21
}

// scaled returns the factor by which the index takes a vector, and the length that it then has.
func (t *Trial) scaled(x []float32) (factor, length float64) {
	for _, v := range x {
		length += float64(v) * float64(v)
	}
	if length > 0 && (t.Normalize || t.Metric == "cosine") {
		return 1 / math.Sqrt(length), 1
	}
	return 1, math.Sqrt(length)
}

// Truth is a distance, and how far rounding may take the index's from it.
type Truth struct{ distance, tolerance float64 }

// exact returns the distance of two vectors by its definition.
func (t *Trial) exact(x, y []float32) Truth {
	a, lengthOfX := t.scaled(x)
	b, lengthOfY := t.scaled(y)
	var square, product float64
	for j := range x {
		u, v := a*float64(x[j]), b*float64(y[j])
		square, product = square+(u-v)*(u-v), product+u*v
	}
	// Rounding moves a vector, and a sum of n terms has about √n roundings.
	moved, sum := t.rounding()*lengthOfX, 0x1p-23*(4+math.Sqrt(float64(t.Dim)))
	if t.Metric == "dot" {
		return Truth{-product, (moved + sum*lengthOfX) * lengthOfY}
	}
	if t.Normalize || t.Metric == "cosine" {
		moved += 2 * sum
	}
	tolerance := (2*math.Sqrt(square)+moved)*moved + sum*square
	if t.Metric == "cosine" {
		return Truth{1 - product, tolerance/2 + 1e-13}
	}
	return Truth{square, tolerance}
}

// distances returns those of the allowed rows from a query.
func (m *Mirror) distances(query []float32, allow func(uint64) bool) (map[uint64]Truth, error) {
	var ids []uint64
	var codes []byte
	all := map[uint64]Truth{}
	for id, vector := range m.vectors {
		switch {
		case allow != nil && !allow(id):
		case m.trial.Kept == "codes":
			ids, codes = append(ids, id), append(codes, m.codes[id]...)
		default:
			all[id] = m.trial.exact(vector, query)
		}
	}
	if ids == nil {
		return all, nil
	}
	distances := make([]float32, len(ids))
	err := m.trial.Distances(distances, query, codes)
	for i, id := range ids {
		all[id] = Truth{float64(distances[i]), 0}
	}
	return all, err
}

// search requires that a search fills its results with allowed rows, at their distances and in order. It counts the true neighbours.
func (m *Mirror) search(x Collection, query []float32, k int, allow func(uint64) bool) error {
	ids, distances := make([]uint64, k), make([]float32, k)
	n, err := x.Search(ids, distances, query, allow)
	want, wantErr := m.distances(query, allow)
	if err != nil || wantErr != nil {
		return errors.Join(err, wantErr)
	}
	if n > len(want) || n < k && n < len(want) || !slices.IsSorted(distances[:n]) {
		return fmt.Errorf("a search for %d of %d rows finds %d; that they are in order is %v", k, len(want), n, slices.IsSorted(distances[:n]))
	}
	var limits []float64
	for _, e := range want {
		limits = append(limits, e.distance+e.tolerance)
	}
	slices.Sort(limits)
	for i, id := range ids[:n] {
		e, known := want[id]
		if !known {
			return fmt.Errorf("a search finds the id %d, which is deleted, not allowed or found already", id)
		}
		if !(math.Abs(float64(distances[i])-e.distance) <= e.tolerance) {
			return fmt.Errorf("a search finds the id %d at the distance %g, but that is %g ± %.2g", id, distances[i], e.distance, e.tolerance)
		}
		delete(want, id)
		if e.distance-e.tolerance <= limits[n-1] {
			m.hits++
		}
	}
	m.wanted += n
	return nil
}

// requireRecall allows for the chance in so few searches, whose misses come in runs.
func (m *Mirror) requireRecall(what string, recall float64) error {
	expected := (1 - recall) * float64(m.wanted)
	if float64(m.wanted-m.hits) > expected+3*math.Sqrt(2*expected) {
		return fmt.Errorf("%s, searches find %d of %d true neighbours, which is below a recall of %g", what, m.hits, m.wanted, recall)
	}
	return nil
}

// compare requires that the index has the same ids, and the same vectors for a few of them.
func (m *Mirror) compare(x Collection) error {
	ids := x.IDs()
	if len(ids) != len(m.vectors) || x.Len() != len(ids) {
		return fmt.Errorf("the index has %d ids and a Len of %d, but %d rows are left", len(ids), x.Len(), len(m.vectors))
	}
	slices.Sort(ids)
	for i, id := range ids {
		if m.vectors[id] == nil || i > 0 && ids[i-1] == id {
			return fmt.Errorf("the index lists the id %d, which is deleted or listed already", id)
		}
		if i%64 > 0 {
			continue
		}
		got, want := x.Vector(id), m.vectors[id]
		if len(got) != len(want) {
			return fmt.Errorf("the Vector of the id %d has %d numbers", id, len(got))
		}
		factor, length := m.trial.scaled(want)
		for j := range got {
			if m.trial.Kept != "codes" && !(math.Abs(float64(got[j])-factor*float64(want[j])) <= 2*m.trial.rounding()*length) {
				return fmt.Errorf("the Vector of the id %d has %g at position %d, want %g", id, got[j], j, factor*float64(want[j]))
			}
		}
	}
	return nil
}
