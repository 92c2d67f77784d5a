package main

import (
	"math/rand/v2"
	"testing"

	"github.com/sketchgen/sketchgen/generated"
)

func TestOnlyDriftIsFound(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	s, before := generated.NewFourier(), readings(random, 4000, 0)
	for _, linked := range []int{0, 0, 0, 48} {
		chance, err := pValue(s, random, before, readings(random, 4000, linked))
		if found := chance < 0.01; err != nil || found != (linked > 0) {
			t.Errorf("with %d linked sensors, p is %g and the error %v", linked, chance, err)
		}
	}
}
