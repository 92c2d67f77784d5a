package stage_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/sketchgen/sketchgen/internal/compiler/interpret"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// families has the examples of each type of stage.
var families = map[string]family{
	"Sum": sums, "Zip": zips, "Multiply": multiplies, "Outer": outers, "SumSquares": sumsOfSquares, "Scale": scales,
	"Function": functions, "Pack": packs, "Total": totals, "Fence": fences, "Fetch": fetches,
	"Hadamard": hadamards, "Butterflies": butterflies, "Product": products,
	"RunProduct": runProducts, "Twice": twices, "FarLevels": farLevels, "WalshProduct": walshProducts,
	"FFT": fourierPasses, "Wrap": wraps, "Convolve": convolutions, "Hartley": hartleys,
	"Scatter": scatters, "Hash": hashes, "Project": projections, "Tabulate": tabulations,
	"TabulateBytes": byteTabulations,
	"Reflect":       reflections, "Square": squares, "Residual": residuals, "Quantized": quantized,
	"PackLevels": packedLevels, "Dots": dots, "Differences": differences, "Estimates": estimates,
	"Scan": scans, "Below": belows, "Exact": exacts, "Blend": blends,
	"OntoAxes": ontoAxes, "FromAxes": fromAxes,
	"KernelValues": kernelValues,
	"Scored":       scored, "Streamed": streamed,
	"Added": added, "Strip": strips, "RowDots": rowDots, "Decay": decays,
	"Repeated": repeats, "Transpose": transposes, "ColumnHadamard": columnHadamards, "ColumnProduct": columnProducts,
}

func allTargets() []machine.Target {
	return slices.Concat(interpret.Targets(machine.Float32), interpret.Targets(machine.Float64))
}

func unchanged(m machine.Machine) machine.Machine { return m }

func TestStagesFollowTheirFormulas(t *testing.T) {
	for name, examples := range families {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, target := range allTargets() {
				for _, x := range examples(target) {
					if err := x.check(target, unchanged); err != nil {
						t.Fatalf("%#v on %s in %s: %v", x.stage, target.Name, target.Float, err)
					}
				}
			}
		})
	}
}

func TestEveryStageHasExamples(t *testing.T) {
	files, err := filepath.Glob("*.go")
	if err != nil {
		t.Fatal(err)
	}
	var stages []string
	for _, name := range files {
		source, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range regexp.MustCompile(`(?m)^func \((?:\w+ )?(\w+)\) emit\(`).FindAllSubmatch(source, -1) {
			stages = append(stages, string(match[1]))
		}
	}
	slices.Sort(stages)
	if tested := slices.Sorted(maps.Keys(families)); !slices.Equal(stages, tested) {
		t.Errorf("the stages are\n%s, but families has\n%s", stages, tested)
	}
}

func TestFormulasNameTheParameters(t *testing.T) {
	target := tablesTarget(8)
	for _, examples := range families {
		for _, x := range examples(target) {
			formula := x.stage.Formula()
			words := strings.FieldsFunc(formula, func(r rune) bool { return !unicode.IsLetter(r) })
			for _, p := range x.stage.Params() {
				affectsResult := p.Access != machine.Scratch && p.Name != "ahead"
				if affectsResult && !slices.Contains(words, p.Name) {
					t.Fatalf("the formula of %#v lacks %s:\n%s", x.stage, p.Name, formula)
				}
			}
			for line := range strings.Lines(formula) {
				if utf8.RuneCountInString(line) > 115 || strings.Contains(line, "%!") {
					t.Fatalf("the formula of %#v has a long or broken line:\n%s", x.stage, line)
				}
			}
		}
	}
}

// tablesTarget returns a target of float32 that has every kind of operation.
func tablesTarget(lanes int) machine.Target {
	targets := interpret.Targets(machine.Float32)
	return targets[slices.IndexFunc(targets, func(t machine.Target) bool { return t.Lanes == lanes && t.Choices > 0 })]
}

func TestEmitRefuses(t *testing.T) {
	target := tablesTarget(4)
	score := func(s stage.Stage) stage.Stage { return stage.Scored{Stage: s, Targets: 1, Lanes: 4} }
	stretched := stage.Project{Tile: stage.Tile{Rows: 1, Panels: 1, Lanes: 4}, Resume: true}
	stretched.Output = stage.Output{Count: 4, Then: stage.Function{Kind: stage.Cos, Len: 4, Stretch: true, Lanes: 4}}
	twoPasses := stage.Hadamard{Len: 16, Size: 16, Count: 1, Lanes: 4, Radix: 2}
	for want, s := range map[string]stage.Stage{
		"because it reads data":       score(stage.Butterflies{Radix: 2, Live: 2, Stride: 4, Width: 4}),
		"because it reads dst":        stage.Streamed{Stage: twoPasses},
		"because it reads weights":    stage.Streamed{Stage: score(stage.Scale{Len: 4})},
		"because it has no result":    score(stage.Fence{}),
		"result is not floats":        score(stage.Pack{Words: 1}),
		"it also writes dstIm":        score(fourierPass(target, 2, 1, 4)),
		"alone with 2 targets":        stage.Scored{Stage: stage.Scale{Len: 4}, Targets: 2, Alone: true, Lanes: 4},
		"no transform of radix 7":     fourierPass(target, 7, 1, 4),
		"no function of kind 9":       stage.Function{Kind: 9, Len: 4, Lanes: 4},
		"no inner function of kind 9": stage.Function{Kind: stage.Exp, Inner: 9, Len: 4, Lanes: 4},
		"cannot combine 3 terms":      stage.Sum{Len: 4, Terms: 3, Lanes: 4},
		"stretch, which it does not ": stretched,
	} {
		err := stage.Emit(interpret.New(target, stage.Params(target, s)), target, s)
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want an error with %q", s.Name(), err, want)
		}
	}
}
