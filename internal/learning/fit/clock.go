package fit

import (
	"math"
	"sync"
	"time"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"

	"github.com/sketchgen/sketchgen/internal/data/gram"
)

// whileFactoring shows a phase until stop is called. Its work is to factor a matrix of n rows about so many times, and
// reports no progress itself. So the share that is done comes from the clock, and from how long a small matrix takes.
func (o Options) whileFactoring(phase string, n, times int) (stop func()) {
	const small = 1024
	if o.Phase(phase, -1); n < 2*small {
		return func() {}
	}
	sample := blas64.Symmetric{Uplo: blas.Upper, N: small, Stride: small, Data: make([]float64, small*small)}
	for i := range small {
		sample.Data[i*small+i] = 1
	}
	start := time.Now()
	gram.Cholesky(sample, func(int) float64 { return 0 })
	// The growth is a little under cubic, as large matrices keep the processor busier.
	expected := time.Since(start).Seconds() * math.Pow(float64(n)/small, 2.6) * float64(times)

	var running sync.WaitGroup
	ticker, done := time.NewTicker(time.Second/2), make(chan struct{})
	running.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
				o.Phase(phase, min(time.Since(start).Seconds()/expected, 0.95))
			}
		}
	})
	return func() {
		close(done)
		running.Wait()
		ticker.Stop()
	}
}
