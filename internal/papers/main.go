// Papers repeats the experiments of the five papers with compiled sketchers. Run it from the root of the repository:
//
//	go run ./internal/papers [-quick] [table ...]
//
// It prints the named tables, or all, and rewrites them and their plots in docs/papers.md.
// It needs Debian's dataset-fashion-mnist and python3-sklearn, for their data.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/sketchgen/sketchgen/internal/runner"
)

var quick = flag.Bool("quick", false, "run a little of each experiment and write no file; the figures then mean nothing")

// An experiment adds its specs to the lab, and returns what to do once all are compiled.
type experiment func(*lab) func() report

// experiments has those of each paper, by the name that marks the table on the page.
var experiments = []map[string]experiment{wacker, song, bouhsine, choromanski, anonymous}

func main() {
	log.SetFlags(0)
	flag.Parse()
	all := map[string]experiment{}
	var names []string
	for _, paper := range experiments {
		maps.Copy(all, paper)
		names = append(names, slices.Sorted(maps.Keys(paper))...)
	}
	for _, name := range flag.Args() {
		if all[name] == nil {
			log.Fatalf("there is no table %q: use one of %v", name, names)
		}
	}
	if flag.NArg() > 0 {
		names = flag.Args()
	}
	const path = "docs/papers.md"

	var l lab
	runs := each(names, func(name string) func() report { return all[name](&l) })
	log.Printf("compiling %d sketchers", len(l.specs))
	check(runner.With(context.Background(), l.specs, runner.Options{}, func(p *runner.Process) error {
		l.process = p
		for i, name := range names {
			r := runs[i]()
			fmt.Printf("%s\n\n%s\n", name, r.markdown())
			save(path, []byte(must(replaceTable(string(must(os.ReadFile(path))), name, r.markdown()))))
			if r.figure.Panels != nil {
				png := must(r.figure.Draw("png"))
				save(filepath.Join(filepath.Dir(path), "papers-"+name+".png"), png)
			}
		}
		return nil
	}))
}

func save(path string, content []byte) {
	if !*quick {
		check(os.WriteFile(path, content, 0o666))
	}
}

// check ends the command on an error: no experiment can go on without its data or its sketchers.
func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// each maps a function over a list.
func each[A, B any](list []A, f func(A) B) []B {
	results := make([]B, len(list))
	for i, a := range list {
		results[i] = f(a)
	}
	return results
}

// sweep returns the cases of an experiment, or in a quick run the first.
func sweep[T any](cases ...T) []T {
	if *quick {
		return cases[:1]
	}
	return cases
}

// overSeeds measures something with each of the first n seeds, or in a quick run with three.
func overSeeds(n int, measure func(seed uint64) float64) []float64 {
	if *quick {
		n = 3
	}
	values := make([]float64, n)
	for i := range values {
		values[i] = measure(uint64(i))
	}
	return values
}

// count returns a number of rows, which a quick run cuts to a fifth.
func count(rows int) int {
	if *quick {
		return rows / 5
	}
	return rows
}
