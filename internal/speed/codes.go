package main

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/speed/program"
	"github.com/sketchgen/sketchgen/spec"
)

var faissPython = flag.String("faiss", "", "codes and index: also search with the FAISS of this `python`, which takes minutes to train")

// faissIndexes are those of about the bytes of our codes. OPQ turns the vectors first, and fs is the scan with tables in registers.
var faissIndexes = []string{
	"LSHrt", "PQ98np", "OPQ98,PQ98np", "PQ196x4fs", "OPQ196,PQ196x4fs", "PQ196np", "OPQ196,PQ196np", "PQ392x4fs", "OPQ392,PQ392x4fs", "SQ4", "SQ8",
}

var (
	//go:embed codes.go.tmpl
	codesProgram string
	//go:embed timing.go.tmpl
	timingFunctions string
	//go:embed peers/search.py
	searchPeers string
)

// embeddingCodes is the workload for one call at a time, without its size.
const embeddingCodes = "-name codes -method rotation -metric cosine "

// A searcher is the figures of one back end of a sketcher, or of a peer. Times are in nanoseconds.
type searcher struct {
	Case                                                   int
	Backend                                                string
	Size                                                   int
	Sketch, Encode, Query, Distance, CodeDistance, Nearest float64
	Few                                                    [4]float64 // Distances of 15, 16, 63 and 64 codes
	Found                                                  [][10]int
}

// codes times single calls on embeddings, and the search of Fashion-MNIST.
func codes(ctx context.Context) (_ []string, err error) {
	dir, err := os.MkdirTemp("", "speed")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	rows, queries, center := filepath.Join(dir, "rows"), filepath.Join(dir, "queries"), filepath.Join(dir, "center.npy")
	if err := errors.Join(saveImages(fashion.TrainImages, 60000, rows, center), saveImages(fashion.TestImages, 500, queries, "")); err != nil {
		return nil, err
	}
	const images = "-name images -method rotation -input 784 -center "
	var cases []string
	for _, bits := range sketch.LevelBits {
		cases = append(cases, fmt.Sprint(embeddingCodes, "-input 1536 -bits ", bits), fmt.Sprint(images, center, " -bits ", bits))
	}
	for _, inputs := range []int{1536, 3072} {
		axes, err := saveMadeUpAxes(dir, inputs)
		if err != nil {
			return nil, err
		}
		cases = append(cases, fmt.Sprint(embeddingCodes, "-input ", inputs, " -axes ", axes))
	}
	learnt, err := learnImageAxes(ctx, 98, 196, 392)
	if err != nil {
		return nil, err
	}
	defer learnt.Close()
	for _, c := range learnt.Candidates() {
		cases = append(cases, images+c.Spec.Center+" -axes "+c.Spec.Axes)
	}
	specs, err := load(cases)
	if err != nil {
		return nil, err
	}
	path, err := program.Build(ctx, dir, specs, codesProgram+timingFunctions)
	if err != nil {
		return nil, err
	}

	python := exec.CommandContext(ctx, cmp.Or(*faissPython, "/usr/bin/python3"), "-c", searchPeers, rows, queries, "openblas")
	if *faissPython != "" {
		python.Args = append(python.Args, faissIndexes...)
	}
	peers, err := searchers(python)
	if err != nil {
		return nil, fmt.Errorf("the peers need Debian's python3-numpy, or the Python of -faiss: %w", err)
	}
	ours, err := searchers(exec.CommandContext(ctx, path, duration.String(), rows, queries))
	if err != nil {
		return nil, err
	}
	return slices.Concat(callLines(specs, ours), []string{""}, fewLines(specs, ours), []string{""}, searchLines(specs, ours, peers)), nil
}

// saveImages writes the first images of a file as plain float32, and their mean if that has a path.
func saveImages(from string, count int, to, meanTo string) error {
	pixels, err := fashion.ReadPixels(from)
	if err != nil {
		return fmt.Errorf("%w: install Debian's dataset-fashion-mnist", err)
	}
	x, mean := make([]float32, count*fashion.Pixels), make([]float64, fashion.Pixels)
	for i, v := range pixels[:len(x)] {
		x[i] = float32(v)
		mean[i%len(mean)] += float64(v) / float64(count)
	}
	content, err := binary.Append(nil, binary.NativeEndian, x)
	if err := errors.Join(err, os.WriteFile(to, content, 0o600)); err != nil || meanTo == "" {
		return err
	}
	content, err = modelfile.File{Rows: [][]float64{mean}}.Bytes()
	return errors.Join(err, os.WriteFile(meanTo, content, 0o600))
}

func searchers(cmd *exec.Cmd) (all []searcher, err error) {
	cmd.Env, cmd.Stderr = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"), os.Stderr
	out, err := cmd.Output()
	for lines := json.NewDecoder(bytes.NewReader(out)); err == nil; {
		var s searcher
		err = lines.Decode(&s)
		if errors.Is(err, io.EOF) {
			return all, nil
		}
		all = append(all, s)
	}
	return nil, err
}

// codeName says what a code keeps.
func codeName(s spec.Spec) string {
	if code := sketch.CodeOf(s.Tree()); code.Axes != nil {
		return fmt.Sprint("axes: ", code.Len())
	}
	return fmt.Sprint("bits: ", s.Bits)
}

func callLines(specs []spec.Spec, ours []searcher) []string {
	lines := []string{"one call, ns\tinputs\tback end\tSketch\tEncode\tQuery\tDistance\tCodeDistance"}
	for _, r := range ours {
		if s := specs[r.Case]; s.Name == "codes" {
			lines = append(lines, fmt.Sprintf("%s\t%d\t%s\t%.0f\t%.0f\t%.0f\t%.1f\t%.1f",
				codeName(s), s.InputDim(), r.Backend, r.Sketch, r.Encode, r.Query, r.Distance, r.CodeDistance))
		}
	}
	return lines
}

func fewLines(specs []spec.Spec, ours []searcher) []string {
	lines := []string{"Distances of images, ns\tback end\t15 codes\t16\t63\t64"}
	for _, r := range ours {
		if s := specs[r.Case]; s.Name == "images" {
			lines = append(lines, fmt.Sprintf("%s\t%s\t%.0f\t%.0f\t%.0f\t%.0f", codeName(s), r.Backend, r.Few[0], r.Few[1], r.Few[2], r.Few[3]))
		}
	}
	return lines
}

func searchLines(specs []spec.Spec, ours, peers []searcher) []string {
	exact := peers[0]
	lines := []string{"nearest 10 of 60,000 images\tbytes\trecall\tµs\tof which Query\tover OpenBLAS"}
	add := func(name string, s searcher, query string) {
		lines = append(lines, fmt.Sprintf("%s\t%d\t%s\t%.0f\t%s\t%.2f×",
			name, s.Size, shareFound(s.Found, exact.Found), s.Nearest/1000, query, exact.Nearest/s.Nearest))
	}
	for _, r := range ours {
		if s := specs[r.Case]; s.Name == "images" {
			r.Size = runner.CodeBytes(s)
			add(codeName(s)+", "+r.Backend, r, fmt.Sprintf("%.1f", r.Query/1000))
		}
	}
	for _, peer := range peers {
		add(peer.Backend, peer, "-")
	}
	return lines
}

func shareFound(found, exact [][10]int) string {
	if found == nil {
		return "-"
	}
	hits := 0
	for q, rows := range found {
		for _, row := range rows {
			if slices.Contains(exact[q][:], row) {
				hits++
			}
		}
	}
	return fmt.Sprintf("%.3f", float64(hits)/float64(10*len(found)))
}
