package main

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/speed/program"
)

var indexRows = flag.String("rows", "60000,100000,300000,960000", "index: the `counts` of rows; those above 60,000 are the images again, shifted")

var (
	//go:embed index.go.tmpl
	indexProgram string
	//go:embed peers/index.py
	indexPeers string
)

// An indexed is the figures of one index on one back end. Times are in nanoseconds, for one row or query.
type indexed struct {
	Kept, Backend      string
	Add, Build, Extra  float64 // Build is for all rows, and Extra is the bytes of a row beyond its code and its kept vector.
	Scan, Before, Team float64 // Nearest on all codes, and Search and SearchBatch before Build
	Tenth, Kind, Ten   float64 // Search with a filter, after a Build for 0.95
	Targets            []struct{ Wanted, Asked, Recall, Search float64 }
}

// index times an index of images beside FAISS.
func index(ctx context.Context) (_ []string, err error) {
	dir, err := os.MkdirTemp("", "speed")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	const images = "-name images -method rotation -input 784 -bits 1 -index "
	specs, err := load([]string{images + "float16", images + "float32"})
	if err != nil {
		return nil, err
	}
	path, err := program.Build(ctx, dir, specs, indexProgram+timingFunctions)
	rows, queries := filepath.Join(dir, "rows"), filepath.Join(dir, "queries")
	if err := errors.Join(err, saveImages(fashion.TestImages, 1000, queries, "")); err != nil {
		return nil, err
	}

	searches := []string{"rows\tkept\tback end\twanted\tasked\trecall\tqueries a second\tFAISS\tits recall\tover FAISS"}
	costs := []string{"rows\tkept\tback end\tAdd, µs\tBuild, s\tmore bytes a row\tµs: Nearest\tunbuilt\tin a batch\ta tenth\tone kind\tten rows"}
	for text := range strings.SplitSeq(*indexRows, ",") {
		count, err := strconv.Atoi(text)
		if err != nil || count < 1000 || count > 16*60000 {
			return nil, fmt.Errorf("-rows has %q: give counts from 1000 to 960000", text)
		}
		if err := saveShifted(count, rows); err != nil {
			return nil, err
		}
		ours, peers, err := raceIndexes(ctx, path, rows, queries)
		if err != nil {
			return nil, err
		}
		for _, r := range ours {
			name := fmt.Sprintf("%d\t%s\t%s", count, r.Kept, r.Backend)
			costs = append(costs, fmt.Sprintf("%s\t%.1f\t%.1f\t%.1f\t%.0f\t%.0f\t%.0f\t%.0f\t%.0f\t%.0f",
				name, r.Add/1e3, r.Build/1e9, r.Extra, r.Scan/1e3, r.Before/1e3, r.Team/1e3, r.Tenth/1e3, r.Kind/1e3, r.Ten/1e3))
			for i, t := range r.Targets {
				beside := "-\t-\t-"
				if len(peers) > 1 {
					peer := peers[1+i]
					beside = fmt.Sprintf("%.0f\t%s\t%.2f×", 1e9/peer.Nearest, shareFound(peer.Found, peers[0].Found), peer.Nearest/t.Search)
				}
				searches = append(searches, fmt.Sprintf("%s\t%g\t%.4g\t%.3f\t%.0f\t%s", name, t.Wanted, t.Asked, t.Recall, 1e9/t.Search, beside))
			}
		}
	}
	return slices.Concat(searches, []string{""}, costs), nil
}

// raceIndexes runs the peers, of which the first has the exact answers, and then our program.
func raceIndexes(ctx context.Context, program, rows, queries string) (ours []indexed, peers []searcher, err error) {
	python := exec.CommandContext(ctx, cmp.Or(*faissPython, "/usr/bin/python3"), "-c", indexPeers, rows, queries)
	if *faissPython != "" {
		python.Args = append(python.Args, "faiss")
	}
	peers, err = searchers(python)
	if err != nil {
		return nil, nil, fmt.Errorf("the peers need Debian's python3-numpy, or the Python of -faiss: %w", err)
	}
	kinds, err := fashion.ReadLabels(fashion.TrainImages)
	input, encodeErr := json.Marshal(map[string]any{"Truth": peers[0].Found, "Kinds": kinds})
	if err := errors.Join(err, encodeErr); err != nil {
		return nil, nil, err
	}
	run := exec.CommandContext(ctx, program, duration.String(), rows, queries)
	run.Stdin, run.Stderr = strings.NewReader(string(input)), os.Stderr
	out, err := run.Output()
	if err != nil {
		return nil, nil, err
	}
	err = json.Unmarshal(out, &ours)
	return ours, peers, err
}

// saveShifted writes so many rows as plain float32: the training images, and then the same rolled in up to 15 other ways.
func saveShifted(count int, path string) error {
	const side = 28
	pixels, err := fashion.ReadPixels(fashion.TrainImages)
	if err != nil {
		return err
	}
	shifts, x := [4]int{0, 1, side - 1, 2}, make([]float32, count*fashion.Pixels)
	for i := range x {
		way, at := i/len(pixels), i%len(pixels)
		row, column := (at/side%side+shifts[way/4])%side, (at%side+shifts[way%4])%side
		x[i] = float32(pixels[at-at%fashion.Pixels+row*side+column])
	}
	return os.WriteFile(path, unsafe.Slice((*byte)(unsafe.Pointer(&x[0])), 4*len(x)), 0o600)
}
