package batches

import (
	"context"
	"errors"
	"fmt"
)

// cancelled requires that SketchParallel heeds a context that has ended before
// the call, and one that ends during it.
func (c checker[F, T]) cancelled(x []T) error {
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	dst := c.blanks(x)
	err := c.SketchParallel(ended, dst, x, 2)
	if !errors.Is(err, context.Canceled) || written(dst) {
		return errors.New("SketchParallel does not stop at once, with the error of a context that has ended")
	}
	return c.stopped(x, dst)
}

// stopped ends the context of one worker once it has written its first rows.
func (c checker[F, T]) stopped(x []T, dst []F) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	err := c.SketchParallel(watcher{ctx, func() {
		if written(dst[:c.out]) {
			cancel()
		}
	}}, dst, x, 1)

	rows, done := len(x)/c.in, 0
	for row := range rows {
		if !written(dst[row*c.out:][:c.out]) {
			continue
		}
		done++
		wrong := c.compare("SketchParallel", dst, row)
		if wrong != nil {
			return wrong
		}
	}
	switch {
	case done == rows && c.Shared:
		return fmt.Errorf("SketchParallel goes on through all %d rows after its context has ended", rows)
	case done == 0 || done < rows && !errors.Is(err, context.Canceled):
		return fmt.Errorf("SketchParallel stops after %d of %d rows, and its error is %s", done, rows, fmt.Sprint(err))
	}
	return nil
}

// A watcher is a context that runs a function whenever it is asked whether it has ended.
type watcher struct {
	context.Context
	asked func()
}

func (w watcher) Err() error {
	w.asked()
	return w.Context.Err()
}

func (w watcher) Done() <-chan struct{} {
	w.asked()
	return w.Context.Done()
}
