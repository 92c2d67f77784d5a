package gen_test

import (
	"fmt"
	"log"

	"github.com/sketchgen/sketchgen/gen"
	"github.com/sketchgen/sketchgen/spec"
)

func ExampleGenerate() {
	files, err := gen.Generate(spec.Spec{Name: "Quad", Package: "features", Input: []int{128}, Output: 1024})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range files {
		fmt.Println(f.Name)
	}
	// Output:
	// quad_sketch.go
	// quad_sketch_amd64.go
	// quad_sketch_amd64.s
	// quad_sketch_arm64.go
	// quad_sketch_arm64.s
	// quad_sketch_other.go
	// quad_sketch_test.go
}
