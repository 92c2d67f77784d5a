package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/binary"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/speed/program"
	"github.com/sketchgen/sketchgen/spec"
)

var withFAISS = flag.Bool("faiss", false, "codes: also search with FAISS, which takes minutes to train")

var (
	//go:embed codes.go.tmpl
	codesProgram string
	//go:embed peers/hadamard.c
	hadamardPeer string
	//go:embed peers/search.py
	searchPeers string
)

// embeddingCodes is the workload for one call at a time, without its bits.
const embeddingCodes = "-name codes -method rotation -input 1536 -metric cosine -bits "

// weaviateTransforms is how many of the peer's transforms take as long as Weaviate's rotation of 1536
// inputs, before it quantizes. Those were timed together on a Xeon in August 2026.
var weaviateTransforms = map[string]float64{"avx512": 24, "avx2": 15}

// A searcher is the figures of one back end of a sketcher, or of a peer. Times are in nanoseconds.
type searcher struct {
	Case                                                   int
	Backend                                                string
	Size                                                   int
	Sketch, Encode, Query, Distance, CodeDistance, Nearest float64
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
	var cases []string
	for _, bits := range sketch.LevelBits {
		cases = append(cases, fmt.Sprint(embeddingCodes, bits), fmt.Sprint("-name images -method rotation -input 784 -center ", center, " -bits ", bits))
	}
	specs, err := load(cases)
	if err != nil {
		return nil, err
	}
	path, err := program.Build(ctx, dir, specs, codesProgram)
	if err != nil {
		return nil, err
	}

	python := exec.CommandContext(ctx, "/usr/bin/python3", "-c", searchPeers, rows, queries, "openblas")
	if *withFAISS {
		python.Args = append(python.Args, "LSHrt", "PQ98np", "PQ196np", "SQ4", "SQ8")
	}
	peers, err := searchers(python)
	if err != nil {
		return nil, fmt.Errorf("the peers need Debian's python3-numpy, and for -faiss python3-faiss: %w", err)
	}
	ours, err := searchers(exec.CommandContext(ctx, path, duration.String(), rows, queries))
	if err != nil {
		return nil, err
	}
	return slices.Concat(callLines(ctx, dir, specs, ours), []string{""}, searchLines(specs, ours, peers)), nil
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

func callLines(ctx context.Context, dir string, specs []spec.Spec, ours []searcher) []string {
	lines := []string{"1536 inputs, ns\tback end\tSketch\tEncode\tQuery\tDistance\tCodeDistance\tWeaviate's rotation\tover Encode"}
	weaviate := map[string]float64{}
	for _, r := range ours {
		s := specs[r.Case]
		if s.Name != "codes" {
			continue
		}
		if _, timed := weaviate[r.Backend]; !timed {
			weaviate[r.Backend] = timeWeaviate(ctx, dir, r.Backend)
		}
		line := fmt.Sprintf("bits: %d\t%s\t%.0f\t%.0f\t%.0f\t%.1f\t%.1f", s.Bits, r.Backend, r.Sketch, r.Encode, r.Query, r.Distance, r.CodeDistance)
		if peer := weaviate[r.Backend]; peer > 0 {
			lines = append(lines, fmt.Sprintf("%s\t%.0f\t%.1f×", line, peer, peer/r.Encode))
		} else {
			lines = append(lines, line+"\t-\t-")
		}
	}
	return lines
}

// timeWeaviate returns the time that stands in for its rotation, or 0 if there is none for the back end.
func timeWeaviate(ctx context.Context, dir, backend string) float64 {
	if weaviateTransforms[backend] == 0 {
		return 0
	}
	path, extension := filepath.Join(dir, "hadamard"), map[string]string{"avx512": "-mavx512f", "avx2": "-mavx2"}[backend]
	gcc := exec.CommandContext(ctx, "gcc", "-O3", "-mfma", extension, "-o", path, "-x", "c", "-")
	gcc.Stdin = strings.NewReader(hadamardPeer)
	out, err := gcc.CombinedOutput()
	if err == nil {
		out, err = exec.CommandContext(ctx, path).Output()
	}
	one, parseErr := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
	if err != nil || parseErr != nil {
		log.Printf("the transform in C is left out: %v\n%s", err, out)
	}
	return one * weaviateTransforms[backend]
}

func searchLines(specs []spec.Spec, ours, peers []searcher) []string {
	exact := peers[0]
	lines := []string{"nearest 10 of 60,000 images\tbytes\trecall\tµs\tover OpenBLAS"}
	add := func(name string, s searcher) {
		lines = append(lines, fmt.Sprintf("%s\t%d\t%s\t%.0f\t%.2f×", name, s.Size, recall(s.Found, exact.Found), s.Nearest/1000, exact.Nearest/s.Nearest))
	}
	for _, r := range ours {
		if s := specs[r.Case]; s.Name == "images" {
			r.Size = runner.CodeBytes(s)
			add(fmt.Sprintf("bits: %d, %s", s.Bits, r.Backend), r)
		}
	}
	for _, peer := range peers {
		add(peer.Backend, peer)
	}
	return lines
}

func recall(found, exact [][10]int) string {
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
