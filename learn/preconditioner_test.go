//go:build unix

package learn_test

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/learn"
)

// cpuSeconds returns the processor time that this process has used.
func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // It fails only for bad arguments.
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// BenchmarkPreconditioner gives the figures of docs/learn.md. Its times include building
// the preconditioner from the features, and 0 features stands for none.
func BenchmarkPreconditioner(b *testing.B) {
	const n, flags = 4000, "-kernel gaussian -gamma 1 -input 784 -precision float64 -output "
	images, err := fashion.Read(fashion.TestImages)
	if err != nil {
		b.Skip(err)
	}
	x, y := wide(images[:n*784]), normals[float64](1, n, 1)
	k := exact(spectest.Parse(b, flags+"2"), x)
	for _, features := range []int{0, 256, 1024, 4096} {
		z := make([]float64, n*features)
		if features > 0 {
			_ = reference{spectest.Parse(b, fmt.Sprint(flags, features))}.SketchBatch(z, x) // It never fails.
		}
		for _, ridge := range []float64{10, 1, 0.1, 0.001} {
			b.Run(fmt.Sprintf("features=%d/ridge=%g", features, ridge), func(b *testing.B) {
				start, iterations := cpuSeconds(), 0
				for b.Loop() {
					var p *learn.Preconditioner
					if features > 0 {
						p = must(learn.NewPreconditioner(learn.Identity[float64](features, ""), z, ridge))
					}
					_, iterations, err = learn.SolveKernel(k, ridge, y, p, 1e-6)
					if err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(iterations), "iterations")
				b.ReportMetric((cpuSeconds()-start)/float64(b.N), "cpu-s")
			})
		}
	}
}
