// Speed measures the figures of docs/speed.md. Run it with nothing else running:
//
//	go run ./internal/speed [peers] [fastest] [methods] [stages] [batches] [precisions] [sums] [sparse] [sweep]
//	go run ./internal/speed [-faiss PYTHON] [-rows COUNTS] [codes] [index]
//	go run ./internal/speed [-go] [-only regexp] [-routines] arm64
//	go run ./internal/speed [arm64fastest] [arm64codes]
//
// The peers need Debian's python3-sklearn, python3-torch, libopenblas0-pthread,
// libfftw3-dev and gcc. One that is missing is named, and left out.
// The tables codes and index need dataset-fashion-mnist too. Those for arm64 are modelled, not timed, and need qemu-user and llvm-19.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

var duration = flag.Duration("time", 300*time.Millisecond, "how long to time each case; the best round counts")

// A report returns the lines of a table, with tabs between the cells.
type report func(context.Context) ([]string, error)

func main() {
	log.SetFlags(0)
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"peers", "fastest", "methods", "stages", "batches", "precisions", "sums", "sparse"}
	}
	for _, name := range names {
		run := map[string]report{
			"peers": peers, "fastest": fastest, "methods": methods, "stages": stages, "batches": batches, "precisions": precisions,
			"sums": sums, "sparse": sparse, "sweep": sweep, "codes": codes, "index": index,
			"arm64": arm64, "arm64fastest": arm64Fastest, "arm64codes": arm64Codes,
		}[name]
		if run == nil {
			log.Fatalf("there is no report %q: use peers, fastest, methods, stages, batches, precisions, sums, sparse, sweep, codes, index, arm64, arm64fastest or arm64codes", name)
		}
		lines, err := run(context.Background())
		if err == nil {
			w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
			_, _ = fmt.Fprint(w, strings.Join(lines, "\n"), "\n\n") // Flush reports it.
			err = w.Flush()
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}

// The workloads, as flags.
const (
	tabular   = "-name tabular -input 28 -output 256 -degree 4 -coef0 1"
	embedding = "-name embedding -input 128 -output 1024 -degree 2"
	image     = "-name image -input 784 -output 4096 -degree 3 -gamma 0.5 -coef0 0.5"
	bilinear  = "-name bilinear -input 512 -output 8192 -degree 2"
	tangent   = "-name ntk -input 784 -output 4096 -kernel ntk"
	text      = "-name text -input 65536 -output 4096 -method tensorsketch"
	gaussian  = "-name fourier -input 128 -output 2048 -kernel gaussian"
)

var polynomials = []string{tabular, embedding, image, bilinear}

// build runs the sketchers of some lines of flags.
func build(ctx context.Context, lines []string, o runner.Options, use func(*runner.Process) error) error {
	all, err := load(lines)
	if err != nil {
		return err
	}
	return runner.With(ctx, all, o, use)
}

// load returns the specs of some lines of flags.
func load(lines []string) ([]spec.Spec, error) {
	var all []spec.Spec
	for _, line := range lines {
		flags := flag.NewFlagSet("", flag.ContinueOnError)
		keys := spec.NewFlags(flags)
		if err := flags.Parse(strings.Fields(line)); err != nil {
			return nil, err
		}
		specs, err := keys.Load()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", line, err)
		}
		all = append(all, specs...)
	}
	return all, nil
}

// best returns the least nanoseconds of each function. They take turns.
func best(functions ...func()) []float64 {
	least := make([]float64, len(functions))
	for start, round := time.Now(), 0; round < 4 || time.Since(start) < *duration; round++ {
		for i, f := range functions {
			if round == 0 {
				least[i] = math.Inf(1)
			}
			before := time.Now()
			f()
			least[i] = min(least[i], float64(time.Since(before)))
		}
	}
	return least
}

// A trial is a load for one sketcher of a process.
type trial struct {
	sketcher int
	runner.Load
}

// inTurn returns the best timings of each trial. They take turns, so that noise meets all alike.
func inTurn(p *runner.Process, trials ...trial) ([][]runner.Timing, error) {
	least := make([][]runner.Timing, len(trials))
	for start := time.Now(); least[0] == nil || time.Since(start) < time.Duration(len(trials))**duration; {
		for k, t := range trials {
			timings, err := p.Bench(t.sketcher, t.Load, 0)
			if err != nil {
				return nil, err
			}
			least[k] = leastOf(timings, least[k])
		}
	}
	return least, nil
}

// leastOf lowers timings to any earlier ones, and returns them.
func leastOf(timings, earlier []runner.Timing) []runner.Timing {
	for b, t := range earlier {
		timings[b].Sketch = min(timings[b].Sketch, t.Sketch)
	}
	return timings
}
