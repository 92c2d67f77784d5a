package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

func TestKernelError(t *testing.T) {
	const rows = 100
	x, err := fashion.Read(fashion.TestImages)
	testenv.Need(t, "dataset-fashion-mnist", err)
	s, z := generated.NewImage(), make([]float32, rows*out)
	if err := s.SketchBatch(z, x[:rows*in]); err != nil {
		t.Fatal(err)
	}
	if got := kernelError(s, x, z, rows); got < 0.02 || got > 0.06 {
		t.Errorf("the error is %.4f, but theory says about 0.04", got)
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	images, err := os.ReadFile(fashion.TestImages)
	testenv.Need(t, "dataset-fashion-mnist", err)
	cut := filepath.Join(t.TempDir(), "cut.gz")
	if err := os.WriteFile(cut, images[:len(images)/2], 0o644); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{cut, "main.go", filepath.Join(filepath.Dir(fashion.TestImages), "t10k-labels-idx1-ubyte.gz")} {
		if _, err := fashion.Read(path); err == nil {
			t.Errorf("%s was read as images", path)
		}
	}
}
