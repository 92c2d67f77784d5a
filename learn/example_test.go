package learn_test

import (
	"fmt"
	"log"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/learn"
)

// No linear model of the inputs can tell whether two of them have the same sign.
func ExampleRidge() {
	s := generated.NewTabular()
	var x []float32
	for _, corner := range [][generated.TabularInputDim]float32{{1, 1}, {-1, -1}, {1, -1}, {-1, 1}} {
		x = append(x, corner[:]...)
	}
	r := learn.NewRidge(s)
	if err := r.AddClasses(x, []string{"same", "same", "opposite", "opposite"}); err != nil {
		log.Fatal(err)
	}
	m, err := r.Solve(0.1) // or r.Fit(), to choose the ridge
	if err != nil {
		log.Fatal(err)
	}
	row := [generated.TabularInputDim]float32{0.8, -1.1}
	scores, err := learn.Predict(m, s, row[:])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Class(scores[0]))
	// Output: opposite
}
