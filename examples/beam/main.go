// Beam fits a spec from sketchgen train to sharded files, with Apache Beam.
//
//	sketchgen train sample.csv -label left -o churn.yaml
//	go run . -spec churn.yaml -label left -shards 'data/part-*.csv' -sums data/work -model churn.weights.npy
//
// The model is the one that sketchgen fit gives for all rows in one file, at the same ridge and with the
// same loss. It takes one pipeline for each pass over the rows: one or two for the squared loss with up to
// 4,096 features, and otherwise dozens. Beam's own flags, such as -runner, say where the pipelines run.
//
// Workers need only this program. If the spec has no landmarks, the launcher compiles its sketcher and sends that along.
package main

import (
	"cmp"
	"context"
	"flag"
	"log"
	"runtime"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/train"
)

var (
	specFile = flag.String("spec", "", "the spec `file` that train wrote")
	label    = flag.String("label", "", "the `column` of labels")
	drop     = flag.String("drop", "", "the `columns` to leave out, if the files have no header")
	shards   = flag.String("shards", "", "the `pattern` of the data files")
	work     = flag.String("sums", "", "the `start` of the names of temporary files, where the workers and nobody else can write")
	system   = flag.String("system", runtime.GOOS+"/"+runtime.GOARCH, "the workers' `GOOS/GOARCH`; on a cluster, usually linux/amd64")
	model    = flag.String("model", "model.npy", "the local `file` of the model")
	ridge    = flag.Float64("ridge", 0, "the penalty on the weights (default the trained model's)")
)

func main() {
	flag.Parse()
	beam.Init() // A worker never returns from this.
	if *specFile == "" || *shards == "" || *work == "" {
		log.Fatal("give -spec, -shards and -sums")
	}
	if err := launch(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func launch(ctx context.Context) error {
	specs, err := spec.Load(*specFile)
	if err != nil {
		return err
	}
	refit, err := train.NewRefit(specs[0])
	if err != nil {
		return err
	}
	refit.Ridge = cmp.Or(*ridge, refit.Ridge)
	goos, goarch, _ := strings.Cut(*system, "/")
	packed, err := refit.Pack(ctx, goos, goarch)
	if err != nil {
		return err
	}
	job := newFile(*work)
	defer job.remove(ctx)
	if err := job.write(ctx, packed); err != nil {
		return err
	}

	warnings, err := refit.Fit(ctx, *model, func(ctx context.Context, question []byte) ([]byte, error) {
		p := pass{Job: job, Question: newFile(*work), Answer: newFile(*work), Data: train.Data{Label: *label, Drop: *drop}}
		defer p.Question.remove(ctx)
		defer p.Answer.remove(ctx)
		if err := p.Question.write(ctx, question); err != nil {
			return nil, err
		}
		if err := beamx.Run(ctx, p.pipeline(*shards)); err != nil {
			return nil, err
		}
		return p.Answer.read(ctx)
	})
	for _, warning := range warnings {
		log.Print("warning: ", warning)
	}
	return err
}
