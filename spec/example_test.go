package spec_test

import (
	"fmt"
	"log"

	"github.com/sketchgen/sketchgen/spec"
)

func ExampleParse() {
	specs, err := spec.Parse("quad.yaml", []byte("name: Quad\ninput: 128\noutput: 1024\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(specs[0].Degree, specs[0].Method, specs[0].Field)

	_, err = spec.Parse("quad.yaml", []byte("name: Quad\ninput: 128\noutput: 1023\ndergee: 3\n"))
	fmt.Println(err)
	// Output:
	// 2 srht ctr
	// quad.yaml:3:9: output 1023 is odd, but field ctr writes real and imaginary parts: use 1024, or field: real
	// quad.yaml:4:1: unknown key "dergee": did you mean "degree"?
}
