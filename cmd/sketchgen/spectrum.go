package main

import (
	"cmp"
	"context"
	"flag"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

var spectrumCommand = command{
	name: "spectrum", arguments: "[flags] -o SPECTRUM.npy",
	summary: "Fit the file of the key spectrum to a polynomial kernel",
	example: "sketchgen spectrum -input 784 -degree 7 -gamma 0.5 -coef0 0.5 -o spectrum.npy",
	setup: func(flags *flag.FlagSet) action {
		path, keys := flags.String("o", "", "the .npy `file` to write"), spec.NewFlags(flags)
		return func(_ context.Context, out *output, args []string) error {
			if len(args) > 0 || *path == "" || *path == "-" {
				return usageError("give the kernel by flags, and -o the file for its spectrum")
			}
			s, err := keys.Literal()
			if err != nil {
				return err
			}
			s.Name, s.Output, s.Spectrum = "Any", 2, *path
			s.Method = cmp.Or(s.Method, spec.Method(sketch.ForSpectra))
			if s, err = s.WithSpectrum([][]float64{{0, 1}}).Resolve(); err != nil { // Any rows will do to fill in the other keys.
				return err
			}
			rows := s.FitSpectrum(nil)
			biases := s.WithSpectrum(rows).Tree().Biases()
			if err := safefile.Write(*path, data.NPYMatrix(rows)); err != nil {
				return err
			}
			out.printf("%s\n", biases[len(biases)-1])
			return nil
		}
	},
}
