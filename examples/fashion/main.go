// Fashion sketches the test images of Fashion-MNIST with the gallery's image
// sketcher, and prints the speed and the error of the kernel estimates.
//
//	sudo apt-get install dataset-fashion-mnist
//	go run ./examples/fashion
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/internal/fashion"
)

const in, out = generated.ImageInputDim, generated.ImageOutputDim

func main() {
	log.SetFlags(0)
	path := flag.String("images", fashion.TestImages, "a gzipped IDX `file` of 28×28 images")
	flag.Parse()
	x, err := fashion.Read(*path)
	if err != nil {
		log.Fatalf("%v: install Debian's dataset-fashion-mnist, or give -images its file of images", err)
	}

	s := generated.NewImage()
	rows := len(x) / in
	z := make([]float32, rows*out)
	best := time.Duration(math.MaxInt64)
	for range 3 { // The first pass also pays for the pages of z.
		start := time.Now()
		if err := s.SketchBatch(z, x); err != nil {
			log.Fatal(err)
		}
		best = min(best, time.Since(start))
	}
	fmt.Printf("%d images to %d features each: %.0f rows per second on one core (%s)\n", rows, out, float64(rows)/best.Seconds(), s.Backend())

	sample := min(rows, 500)
	fmt.Printf("kernel error on the first %d: %.4f (relative Frobenius norm)\n", sample, kernelError(s, x, z, sample))
}

// kernelError compares z(x)·z(y) with the exact kernel over all pairs of rows.
func kernelError(s *generated.Image, x, z []float32, rows int) float64 {
	var missed, total float64
	for i := range rows {
		for j := range rows {
			var estimate float64
			zi, zj := (*[out]float32)(z[i*out:]), (*[out]float32)(z[j*out:])
			for k := range zi {
				estimate += float64(zi[k] * zj[k])
			}
			exact := s.Kernel((*[in]float32)(x[i*in:]), (*[in]float32)(x[j*in:]))
			missed += (estimate - exact) * (estimate - exact)
			total += exact * exact
		}
	}
	return math.Sqrt(missed / total)
}
