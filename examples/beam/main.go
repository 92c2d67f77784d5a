// Beam trains a ridge regression on sharded CSV files with Apache Beam. Each
// worker sketches whole files into accumulators, and a combiner merges those.
//
//	go run . -shards 'data/part-*.csv' -sums data/sums -model model.npy
//
// A row is the inputs of the gallery's Tabular sketcher, and then a label. Beam's
// own flags, such as -runner, say where the pipeline runs.
package main

import (
	"context"
	"flag"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"
)

func main() {
	shards := flag.String("shards", "", "the `pattern` of the CSV files")
	sums := flag.String("sums", "", "a `file` for the merged accumulator, which workers can write")
	model := flag.String("model", "model.npy", "the local `file` of the model")
	ridge := flag.Float64("ridge", 1, "the penalty on the weights")
	flag.Parse()
	beam.Init()
	if *shards == "" || *sums == "" {
		log.Fatal("give -shards and -sums")
	}

	ctx := context.Background()
	if err := beamx.Run(ctx, pipeline(*shards, *sums)); err != nil {
		log.Fatal(err)
	}
	m, err := solve(ctx, *sums, *ridge)
	if err == nil {
		err = m.Save(*model)
	}
	if err != nil {
		log.Fatal(err)
	}
}
