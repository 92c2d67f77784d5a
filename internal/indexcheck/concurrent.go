package indexcheck

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
)

// CheckConcurrently searches, writes and saves while it builds, and then requires that no write is lost.
// The race detector sees more.
func (t *Trial) CheckConcurrently() error {
	random, x, steady, changing := rand.New(rand.NewPCG(3, 3)), t.Fresh(), t.mirror(), t.mirror()
	draw, rows := t.drawing(random), t.rows()
	for id := range uint64(rows) { // The even ids stay as they are.
		if err := []*Mirror{steady, changing}[id%2].add(x, id, draw()); err != nil {
			return err
		}
	}
	queries := [][]float32{draw(), draw(), draw()}

	var ended atomic.Int64
	var wg sync.WaitGroup
	var failures [3]error
	for i, repeat := range []func(turn int) error{
		func(turn int) error {
			id := uint64(2*random.IntN(rows*2/3) + 1)
			if turn%4 > 0 {
				return changing.add(x, id, draw())
			}
			if x.Delete(id) != (changing.vectors[id] != nil) {
				return fmt.Errorf("the method Delete is wrong about the id %d", id)
			}
			delete(changing.vectors, id)
			return nil
		},
		func(turn int) error {
			return steady.search(x, queries[turn%len(queries)], 10, func(id uint64) bool { return id%2 == 0 && x.Len() > 0 })
		},
		func(turn int) (err error) {
			if turn < 3 {
				_, err = x.WriteTo(io.Discard)
			}
			x.Stale()
			x.Vector(uint64(turn % rows))
			return err
		},
	} {
		wg.Add(1)
		go func() {
			defer wg.Done()
			for turn := 0; turn < 20000 && failures[i] == nil && ended.Load() == 0; turn++ {
				failures[i] = repeat(turn)
				runtime.Gosched()
			}
		}()
	}
	err := x.Build(context.Background(), 0.95)
	ended.Store(1)
	wg.Wait()
	if err := errors.Join(err, errors.Join(failures[:]...)); err != nil {
		return fmt.Errorf("during a Build, %w", err)
	}

	for id, vector := range steady.vectors {
		changing.vectors[id], changing.codes[id] = vector, steady.codes[id]
	}
	if err := errors.Join(changing.compare(x), changing.search(x, queries[0], 2*rows, nil)); err != nil {
		return fmt.Errorf("after writes during a Build, %w", err)
	}
	changing.hits, changing.wanted = 0, 0
	for range 20 {
		if err := changing.search(x, draw(), 10, nil); err != nil {
			return err
		}
	}
	return changing.requireRecall("after writes during a Build", 0.9)
}
