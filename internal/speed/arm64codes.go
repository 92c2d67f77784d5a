package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/sketchgen/sketchgen/internal/speed/model"
)

// arm64Codes models the cycles of the calls on codes, on arm64 cores.
func arm64Codes(ctx context.Context) (lines []string, err error) {
	var cases []string
	for _, bits := range levelBits {
		cases = append(cases, fmt.Sprint(embeddingCodes, bits), fmt.Sprint("-name images -method rotation -input 784 -bits ", bits))
	}
	specs, err := load(cases)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "speed")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	program, err := model.Build(ctx, dir, specs)
	if err != nil {
		return nil, err
	}
	header := "inputs\tbits\tcall"
	for _, core := range model.Cores {
		header += "\t" + core.Name + ", modelled cycles"
	}
	lines = []string{header}
	for i, s := range specs {
		calls, each := []string{"Encode", "Distance", "CodeDistance"}, 1
		if s.Name == "images" {
			calls, each = []string{"Nearest"}, model.ScannedCodes
		}
		for _, call := range calls {
			result, err := program.Model(ctx, i, model.Options{Call: call})
			if err != nil {
				return nil, err
			}
			line := fmt.Sprintf("%d\t%d\t%s", s.InputDim(), s.Bits, map[bool]string{false: call, true: call + ", for each code"}[each > 1])
			for _, cycles := range result.Total.Cycles {
				line += fmt.Sprintf("\t%d", cycles/each)
			}
			lines = append(lines, line)
		}
	}
	return lines, nil
}
