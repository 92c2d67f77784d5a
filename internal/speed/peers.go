package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
)

var (
	//go:embed peers/python.py
	pythonPeers string
	//go:embed peers/fftw.c
	fftwPeer string
)

// peers sets each method beside the other ways to compute the same kind of features.
func peers(ctx context.Context) (lines []string, err error) {
	dir, err := os.MkdirTemp("", "speed")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	fftw := filepath.Join(dir, "fftw")
	gcc := exec.CommandContext(ctx, "gcc", "-O3", "-march=native", "-ffast-math", "-o", fftw, "-x", "c", "-", "-lfftw3f")
	gcc.Stdin = strings.NewReader(fftwPeer)
	if out, err := gcc.CombinedOutput(); err != nil {
		log.Printf("FFTW did not build: %v\n%s", err, out)
	}

	var cases []string
	for _, line := range polynomials {
		cases = append(cases, line, line+" "+shared, line+" -method tensorsketch", line+" -method dense -field real", line+" -method dense -field real -law gaussian")
	}
	cases = append(cases, text, text+" -domain walsh", gaussian)
	lines = []string{"workload\tmethod\tpeer\tits ns/row\tours, and the ratio"}
	err = build(ctx, cases, runner.Options{}, func(p *runner.Process) error {
		for i, s := range p.Specs {
			load, rivals := rivalsOf(s)
			for _, peer := range rivals {
				theirs, ours := math.Inf(1), []runner.Timing(nil)
				for range roundsOf(peer) {
					ns, err := timePeer(ctx, peer, fftw, s)
					if err != nil {
						log.Printf("%s is left out: %v", peer, err)
						break
					}
					timings, err := p.Bench(i, load, *duration)
					if err != nil {
						return err
					}
					theirs, ours = min(theirs, ns), leastOf(timings, ours)
				}
				line := fmt.Sprintf("%s\t%s %s\t%s\t%.0f", s.Name, s.Method, s.Domain, peer, theirs)
				for _, t := range ours {
					line += fmt.Sprintf("\t%s %.0f\t%.2f×", t.Backend, t.Sketch, theirs/t.Sketch)
				}
				if ours != nil {
					lines = append(lines, line)
				}
			}
		}
		return nil
	})
	return lines, err
}

// roundsOf returns how often a peer and the sketcher take turns. The close peers need several, on a noisy machine.
func roundsOf(peer string) int {
	if *duration >= 100*time.Millisecond && (peer == "fftw" || strings.HasPrefix(peer, "sgemm")) {
		return 5
	}
	return 1
}

func rivalsOf(s spec.Spec) (runner.Load, []string) {
	switch {
	case s.Name == "text":
		return runner.Load{Nonzeros: 100}, []string{"torch-sparse"}
	case s.Name == "fourier":
		return runner.Load{Rows: 256}, []string{"rbfsampler"}
	case s.Method == spec.Dense:
		return runner.Load{Rows: 256}, []string{"sgemm-avx512", "sgemm-avx2"}
	case s.Method == spec.TensorSketch:
		return runner.Load{}, []string{"fftw", "torch", "gonum", "sklearn"}
	}
	return runner.Load{}, []string{"sklearn"}
}

func timePeer(ctx context.Context, peer, fftw string, s spec.Spec) (float64, error) {
	if peer == "gonum" {
		return timeGonum(s), nil
	}
	args := strings.Fields(fmt.Sprint(s.InputDim(), s.Output, s.Degree))
	cmd := exec.CommandContext(ctx, "/usr/bin/python3", append([]string{"-c", pythonPeers, peer}, args...)...)
	if peer == "fftw" {
		cmd = exec.CommandContext(ctx, fftw, args...)
	}
	// With these limits malloc keeps its memory. Otherwise page faults double a peer's time.
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MALLOC_MMAP_MAX_=0", "MALLOC_TRIM_THRESHOLD_=4000000000")
	if kernel := map[string]string{"sgemm-avx512": "SkylakeX", "sgemm-avx2": "Haswell"}[peer]; kernel != "" {
		cmd.Env = append(cmd.Env, "OPENBLAS_CORETYPE="+kernel)
	}
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
}
