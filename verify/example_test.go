package verify_test

import (
	"fmt"
	"log"
	"math"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

func ExampleCheck() {
	specs, err := spec.Load("../generated/embedding.yaml")
	if err != nil {
		log.Fatal(err)
	}
	report := verify.Check(specs[0], generated.NewEmbeddingSeeded)
	for _, result := range report {
		fmt.Println(result.Check, result.Status)
	}
	fmt.Println(report.Err())

	fmt.Println(verify.Check(specs[0], generated.NewImageSeeded).Err())
	// Output:
	// fingerprint passed
	// reference passed
	// kernel passed
	// calls passed
	// homogeneity passed
	// mean passed
	// variance passed
	// <nil>
	// spec: the sketcher maps 784 inputs to 4096 features, but the spec has 128 and 1024: run go generate
}

func ExampleVariance() {
	s, err := spec.Spec{Name: "Cubic", Input: []int{3}, Output: 64, Degree: 3, Coef0: 1}.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	x, y := []float64{0.6, 0.8, 0}, []float64{0, 0.6, 0.8}
	fmt.Printf("%.2f ± %.2f\n", verify.Kernel(s, x, y), math.Sqrt(verify.Variance(s, x, y)))
	// Output: 3.24 ± 1.12
}
