package indexcheck

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Walk is a random sequence of operations on an index and its mirror.
type Walk struct {
	*Mirror
	index  Collection
	random *rand.Rand
	draw   func() []float32
}

// CheckOperations fills an index, empties it and fills it again, by a random sequence of all operations.
func (t *Trial) CheckOperations(seed uint64) error {
	random := rand.New(rand.NewPCG(seed, 2))
	w := &Walk{t.mirror(), t.Fresh(), random, t.drawing(random)}
	steps := 40
	if t.Brief {
		steps = 12
	}
	for phase, rows := range []int{20, t.rows(), t.rows(), t.rows() / 3, 0, 40} {
		for step := range steps {
			err := w.approach(len(w.vectors) + (rows-len(w.vectors))/(steps-step))
			if err == nil {
				err = w.step(step == 0 && phase > 1)
			}
			if err != nil {
				return fmt.Errorf("at step %d of phase %d for the seed %d, %w", step, phase, seed, err)
			}
		}
		if err := w.compare(w.index); err != nil {
			return err
		}
	}
	return w.requireRecall("over a sequence of operations", 0.9)
}

// id returns one that is in use about half of the time, if the index is full. Some have the top bit set.
func (w *Walk) id() uint64 { return uint64(w.random.IntN(2*w.trial.rows())) * 0x9e3779b97f4a7c15 }

// approach adds, replaces and deletes rows, until there are so many.
func (w *Walk) approach(rows int) error {
	var ids []uint64
	var vectors []float32
	for len(w.vectors) < rows || len(ids) < 3 {
		id, vector := w.id(), w.draw()
		ids, vectors = append(ids, id), append(vectors, vector...)
		if err := w.note(id, vector); err != nil {
			return err
		}
	}
	err := errors.Join(w.index.AddBatch(ids, vectors), w.add(w.index, w.id(), w.draw()))
	for len(w.vectors) > rows && err == nil {
		id := w.id()
		if known := w.vectors[id] != nil; w.index.Delete(id) != known || w.index.Vector(id) != nil {
			err = fmt.Errorf("the method Delete is wrong about the id %d, or leaves it", id)
		}
		delete(w.vectors, id)
	}
	return err
}

// step does one of the rarer operations, and then searches.
func (w *Walk) step(build bool) (err error) {
	switch choice := w.random.IntN(16); {
	case build:
		err = w.index.Build(context.Background(), 0.9)
	case choice == 0:
		ended, cancel := context.WithCancel(context.Background())
		cancel()
		if got := w.index.Build(ended, 0.5); !errors.Is(got, context.Canceled) {
			err = errors.New(fmt.Sprint("a cancelled Build returns ", got))
		}
	case choice == 1:
		var file bytes.Buffer
		_, writeErr := w.index.WriteTo(&file)
		w.index = w.trial.Fresh()
		_, err = w.index.ReadFrom(&file)
		err = errors.Join(writeErr, err)
	case choice == 2:
		err = errors.Join(w.refusals(), w.compare(w.index))
	case choice == 3:
		err = w.batch()
	}
	return errors.Join(err, w.search(w.index, w.draw(), w.count(), w.filter()))
}

func (w *Walk) count() int { return []int{0, 1, 10, 10, 10, 33, 2 * w.trial.rows()}[w.random.IntN(7)] }

func (w *Walk) filter() func(uint64) bool {
	every := []uint64{1, 1, 2, 10, 300}[w.random.IntN(5)]
	if every == 1 {
		return nil
	}
	return func(id uint64) bool { return id>>20%every == 0 }
}

// batch requires that SearchBatch gives what Search does, for more than a block of queries.
func (w *Walk) batch() error {
	const queries, k = 21, 10
	var all []float32
	for range queries {
		all = append(all, w.draw()...)
	}
	ids, distances, found, allow := make([]uint64, queries*k), make([]float32, queries*k), make([]int, queries), w.filter()
	if err := w.index.SearchBatch(ids, distances, found, all, allow); err != nil {
		return err
	}
	for i, count := range found {
		alone, want := make([]uint64, k), make([]float32, k)
		n, err := w.index.Search(alone, want, all[i*w.trial.Dim:][:w.trial.Dim], allow)
		if err != nil {
			return err
		}
		// Which of two equal rows is the last may differ.
		if !slices.Equal(distances[i*k:][:count], want[:n]) || n > 1 && want[0] < want[1] && ids[i*k] != alone[0] {
			return fmt.Errorf("for query %d, SearchBatch gives %v at %v, but Search gives %v at %v", i, ids[i*k:][:count], distances[i*k:][:count], alone[:n], want[:n])
		}
	}
	return nil
}

// refusals requires an error for each bad call, which leaves the results untouched.
func (w *Walk) refusals() error {
	x, good, id := w.index, w.draw(), w.id()
	spoilt := func(v float64) []float32 { return append(slices.Clone(good[1:]), float32(v)) }
	bad := map[string][]float32{"is short": good[1:], "is long": append(spoilt(1), 1), "has NaN": spoilt(math.NaN()), "has Inf": spoilt(math.Inf(-1)), "is huge": spoilt(1e30)}
	if w.trial.Metric == "cosine" {
		bad["is 0"] = make([]float32, len(good))
	}
	ids, distances, found := []uint64{7, 7}, []float32{7, 7}, []int{7, 7}
	failure := func(_ int, err error) error { return err }
	calls := map[string]error{
		"Search into unequal slices":      failure(x.Search(ids, distances[1:], good, nil)),
		"SearchBatch into unequal slices": x.SearchBatch(ids, distances[1:], found[1:], good, nil),
		"SearchBatch with uneven shares":  x.SearchBatch(ids[1:], distances[1:], found, slices.Concat(good, good), nil),
		"Build for a recall of 0":         x.Build(context.Background(), 0),
		"Build for a recall of 95":        x.Build(context.Background(), 95),
		"Build for a recall of NaN":       x.Build(context.Background(), math.NaN()),
	}
	for fault, vector := range bad {
		calls["Add of a vector that "+fault] = x.Add(id, vector)
		calls["AddBatch of a vector that "+fault] = x.AddBatch([]uint64{1, 2}, slices.Concat(good, vector))
		calls["Search for a vector that "+fault] = failure(x.Search(ids, distances, vector, nil))
		calls["SearchBatch for a vector that "+fault] = x.SearchBatch(ids, distances, found, slices.Concat(good, vector), nil)
	}
	for call, err := range calls {
		if err == nil {
			return fmt.Errorf("%s gives no error", call)
		}
	}
	if fmt.Sprint(ids, distances, found) != "[7 7] [7 7] [7 7]" {
		return errors.New("a search that is refused writes to its results")
	}
	return nil
}
