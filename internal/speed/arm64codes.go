package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/speed/model"
	"github.com/sketchgen/sketchgen/spec"
)

// arm64Codes models the cycles of the calls on codes, on arm64 cores.
func arm64Codes(ctx context.Context) (lines []string, err error) {
	dir, err := os.MkdirTemp("", "speed")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	axes, err := saveMadeUpAxes(dir, 784)
	if err != nil {
		return nil, err
	}
	cases := []string{"-name images -method rotation -input 784 -axes " + axes}
	for _, bits := range sketch.LevelBits {
		cases = append(cases, fmt.Sprint(embeddingCodes, "-input 1536 -bits ", bits), fmt.Sprint("-name images -method rotation -input 784 -bits ", bits))
	}
	header := "inputs\tcode\tcall"
	for _, core := range model.Cores {
		header += "\t" + core.Name + ", modelled cycles"
	}
	lines = []string{header}
	err = withModel(ctx, cases, func(specs []spec.Spec, program *model.Program) error {
		for i, s := range specs {
			calls, each := []string{"Encode", "Distance", "CodeDistance"}, 1
			if s.Name == "images" {
				calls, each = []string{"Nearest"}, model.ScannedCodes
			}
			for _, call := range calls {
				result, err := program.Model(ctx, i, model.Options{Call: call})
				if err != nil {
					return err
				}
				line := fmt.Sprintf("%d\t%s\t%s", s.InputDim(), codeName(s), map[bool]string{false: call, true: call + ", for each code"}[each > 1])
				for _, cycles := range result.Total.Cycles {
					line += fmt.Sprintf("\t%d", cycles/each)
				}
				lines = append(lines, line)
			}
		}
		return nil
	})
	return lines, err
}
