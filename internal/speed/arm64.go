package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/speed/model"
	"github.com/sketchgen/sketchgen/spec"
)

var (
	withGo   = flag.Bool("go", false, "arm64: also model the Go back end")
	only     = flag.String("only", "", "arm64: model the workloads whose names match this `regexp`, such as srht/image")
	routines = flag.Bool("routines", false, "arm64: also model each routine's part of a call")
)

// A modelled workload has a baseline: the cycles on each core of the Go back end, as released
// before arm64 had assembly.
type modelled struct {
	name, flags string
	baseline    [len(model.Cores)]int
}

var modelledWorkloads = []modelled{
	{"srht/tabular", polynomials[0], [...]int{2573, 1241}},
	{"srht/embedding", polynomials[1], [...]int{5679, 3322}},
	{"srht/image", polynomials[2], [...]int{55815, 28852}},
	{"srht/bilinear", polynomials[3], [...]int{35879, 21700}},
	{"tensorsketch/embedding", polynomials[1] + " -method tensorsketch", [...]int{34785, 17149}},
	{"tensorsketch/image", polynomials[2] + " -method tensorsketch", [...]int{240667, 118122}},
	{"srht/fourier", gaussian + " -method srht", [...]int{43288, 20753}},
	{"dense/tabular", polynomials[0] + " -method dense -field real", [...]int{30789, 18487}},
}

// An outcome is the model of a workload on one back end.
type outcome struct {
	modelled
	model.Result
}

func (o outcome) speedUp(core int) float64 {
	return float64(o.baseline[core]) / float64(o.Total.Cycles[core])
}

// arm64 models the cycles of a row on arm64 cores.
func arm64(ctx context.Context) ([]string, error) {
	pattern, err := regexp.Compile(*only)
	if err != nil {
		return nil, fmt.Errorf("-only: %w", err)
	}
	workloads := slices.DeleteFunc(slices.Clone(modelledWorkloads), func(w modelled) bool { return !pattern.MatchString(w.name) })
	if len(workloads) == 0 {
		return nil, fmt.Errorf("-only: no workload matches %q: a name is like %s", *only, modelledWorkloads[0].name)
	}
	outcomes, err := modelAll(ctx, workloads)
	if err != nil {
		return nil, err
	}
	lines := slices.Concat(cycleLines(outcomes), speedUpLines(outcomes))
	if *routines {
		lines = append(lines, routineLines(outcomes)...)
	}
	return lines, nil
}

func modelAll(ctx context.Context, workloads []modelled) (outcomes []outcome, err error) {
	var lines []string
	for _, w := range workloads {
		lines = append(lines, w.flags)
	}
	err = withModel(ctx, lines, func(_ []spec.Spec, program *model.Program) error {
		for i, w := range workloads {
			for _, portable := range []bool{false, true} {
				result, err := program.Model(ctx, i, model.Options{Portable: portable, Routines: *routines})
				if err != nil {
					return fmt.Errorf("%s: %w", w.name, err)
				}
				outcomes = append(outcomes, outcome{w, result})
				if !*withGo || result.Backend == "go" {
					break
				}
			}
		}
		return nil
	})
	return outcomes, err
}

// withModel builds the sketchers of some lines of flags for arm64, in a folder that lasts while use runs.
func withModel(ctx context.Context, lines []string, use func([]spec.Spec, *model.Program) error) (err error) {
	specs, err := load(lines)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "speed")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	program, err := model.Build(ctx, dir, specs)
	if err != nil {
		return err
	}
	return use(specs, program)
}

func cycleLines(outcomes []outcome) []string {
	lines := []string{"workload\tcore\tback end\tinstructions\tmodelled cycles\tspeed-up\tcycles ÷ (vector operations ÷ pipes)"}
	for _, o := range outcomes {
		for c, core := range model.Cores {
			lines = append(lines, fmt.Sprintf("%s\t%s\t%s\t%d\t%d\t%.2f×\t%s",
				o.name, core.Name, o.Backend, o.Total.Instructions, o.Total.Cycles[c], o.speedUp(c), overBound(o.Total, c)))
		}
	}
	return lines
}

// overBound says how many times longer a core takes than if its vector pipes were always full.
func overBound(cost model.Cost, core int) string {
	ratio := float64(cost.Cycles[core]*model.Cores[core].VectorPipes) / float64(cost.VectorOps)
	if math.IsInf(ratio, 1) {
		return "-"
	}
	return fmt.Sprintf("%.2f", ratio)
}

func speedUpLines(outcomes []outcome) []string {
	var backends []string
	for _, o := range outcomes {
		if !slices.Contains(backends, o.Backend) {
			backends = append(backends, o.Backend)
		}
	}
	lines := []string{"", "core\tback end\tgeometric mean\tleast speed-up"}
	for _, backend := range backends {
		for c, core := range model.Cores {
			var speedUps []float64
			for _, o := range outcomes {
				if o.Backend == backend {
					speedUps = append(speedUps, o.speedUp(c))
				}
			}
			lines = append(lines, fmt.Sprintf("%s\t%s\t%.2f×\t%.2f×", core.Name, backend, stat.GeometricMean(speedUps, nil), slices.Min(speedUps)))
		}
	}
	return lines
}

// routineLines lists the costliest first. Each routine is scheduled alone, so
// their cycles need not add up to those of the whole.
func routineLines(outcomes []outcome) (lines []string) {
	for _, o := range outcomes {
		header := fmt.Sprintf("%s, %s\tcalls\tinstructions\tvector operations", o.name, o.Backend)
		for _, core := range model.Cores {
			header += "\t" + core.Name + " cycles\tover the bound"
		}
		lines = append(lines, "", header)
		slices.SortStableFunc(o.Routines, func(a, b model.Cost) int { return cmp.Compare(b.Cycles[0], a.Cycles[0]) })
		for _, r := range o.Routines {
			line := fmt.Sprintf("%s\t%d\t%d\t%d", r.Routine, r.Calls, r.Instructions, r.VectorOps)
			for c := range model.Cores {
				line += fmt.Sprintf("\t%d\t%s", r.Cycles[c], overBound(r, c))
			}
			lines = append(lines, line)
		}
	}
	return lines
}
