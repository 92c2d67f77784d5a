package released

import (
	"math"
	"reflect"
	"testing"
)

func TestTodayIsLikeTheRelease(t *testing.T) {
	old, today := NewRings(), NewToday()
	for i := range reflect.TypeOf(old).NumMethod() {
		name := reflect.TypeOf(old).Method(i).Name
		if m := reflect.ValueOf(today).MethodByName(name); !m.IsValid() || m.Type() != reflect.ValueOf(old).Method(i).Type() {
			t.Errorf("the method %s is gone, or has another type", name)
		}
	}
	x := [3]float32{1.2, -0.7, 0.1}
	var was, is [2]float32
	old.Predict(&was, &x)
	today.Predict(&is, &x)
	if math.Abs(float64(is[1]-was[1])) > 1e-5 || today.Classify(&x) != "outer" || today.Fingerprint() != old.Fingerprint() {
		t.Errorf("the scores are %v, but were %v", is, was)
	}
}
