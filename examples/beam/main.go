// Beam fits a spec from sketchgen train to sharded files, with Apache Beam. Each
// worker sums whole files, and a combiner merges the sums.
//
//	sketchgen train sample.csv -label left -o data/churn.yaml
//	go run . -spec data/churn.yaml -label left -shards 'data/part-*.csv' -sums data/sums -model churn.weights.npy
//
// The model is the one that sketchgen fit gives for all rows in one file, at the
// same ridge. Beam's own flags, such as -runner, say where the pipeline runs.
package main

import (
	"context"
	"flag"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"
)

func main() {
	var j job
	flag.StringVar(&j.Spec, "spec", "", "the spec `file` that train wrote, where workers can read it and the files beside it")
	flag.StringVar(&j.Data.Label, "label", "", "the `column` of labels")
	flag.StringVar(&j.Data.Drop, "drop", "", "the `columns` to leave out, if the files have no header")
	flag.StringVar(&j.Sums, "sums", "", "a `file` for the merged sums, which workers can write")
	shards := flag.String("shards", "", "the `pattern` of the data files")
	model := flag.String("model", "model.npy", "the local `file` of the model")
	ridge := flag.Float64("ridge", 0, "the penalty on the weights (default the trained model's)")
	flag.Parse()
	beam.Init()
	if j.Spec == "" || *shards == "" || j.Sums == "" {
		log.Fatal("give -spec, -shards and -sums")
	}

	ctx := context.Background()
	err := j.Setup(ctx) // A bad spec shows before any worker starts.
	if err == nil {
		err = beamx.Run(ctx, j.pipeline(*shards))
	}
	if err == nil {
		err = j.solve(ctx, *model, *ridge)
	}
	if err != nil {
		log.Fatal(err)
	}
}
