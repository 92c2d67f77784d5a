package data

import (
	"errors"
	"io"
	"math/rand/v2"
	"slices"
)

// A Reservoir keeps some of the rows that it is shown, each as likely as any other.
type Reservoir struct {
	size, seen int
	rows       []Row
	random     *rand.Rand
}

// NewReservoir returns one for up to size rows. Its choices are the same on every run.
func NewReservoir(size int) *Reservoir {
	return &Reservoir{size: size, random: rand.New(rand.NewPCG(1, 2))}
}

// Add shows it a row.
func (s *Reservoir) Add(row Row) {
	s.seen++
	if len(s.rows) < s.size {
		s.rows = append(s.rows, row.Clone())
	} else if i := s.random.IntN(s.seen); i < s.size {
		s.rows[i] = row.Clone()
	}
}

// Rows returns those that it has kept, in the order of the file.
func (s *Reservoir) Rows() []Row {
	return slices.SortedFunc(slices.Values(s.rows), func(a, b Row) int { return a.Line - b.Line })
}

// Sample reads the whole file, and returns up to n of its rows.
func (r *Reader) Sample(n int) ([]Row, error) {
	kept := NewReservoir(n)
	for {
		row, err := r.Next()
		if errors.Is(err, io.EOF) {
			return kept.Rows(), nil
		}
		if err != nil {
			return nil, err
		}
		kept.Add(row)
	}
}
