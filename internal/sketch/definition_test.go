package sketch_test

import (
	"encoding/json"
	"reflect"
	"slices"
	"testing"

	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
)

func allMethods() []sketch.Method {
	return sketch.Methods(func(sketch.Definition) bool { return true })
}

func TestDefinitionsAreComplete(t *testing.T) {
	var schema struct {
		Properties map[string]struct{ Enum []any }
	}
	err := json.Unmarshal(spec.Schema(), &schema)
	if err != nil {
		t.Fatal(err)
	}
	for _, method := range allMethods() {
		d := method.Definition()
		for _, part := range []string{"Name", "Kernels", "Field", "MaxDegree", "Build", "Rivals"} {
			if reflect.ValueOf(d).FieldByName(part).IsZero() {
				t.Errorf("the definition of %q lacks %s", method, part)
			}
		}
		for _, kernel := range d.Kernels {
			if !slices.Contains(schema.Properties["kernel"].Enum, any(string(kernel))) {
				t.Errorf("the definition of %q has the kernel %q, which no spec can name", method, kernel)
			}
		}
		keys := slices.Clone(d.Keys)
		for _, condition := range d.Conditions {
			keys = append(keys, condition.Reads...)
		}
		for _, key := range keys {
			_, known := schema.Properties[key]
			if !known && key != "split" && key != "unit" { // Those are keys of a modulation.
				t.Errorf("the definition of %q has the key %q, which no spec can set", method, key)
			}
		}
	}
}

// The property tests reach a method, a node or a kernel only if spectest draws it.
func TestEverythingIsDrawn(t *testing.T) {
	methods, types := map[sketch.Method]bool{}, map[reflect.Type]bool{}
	var note func(sketch.Sketch)
	note = func(s sketch.Sketch) {
		types[reflect.TypeOf(s)], types[reflect.TypeOf(s.Kernel())] = true, true
		if s.Description() == "" || s.Cycles() <= 0 {
			t.Fatalf("%T lacks its Description or its Cycles", s)
		}
		for _, part := range s.Parts() {
			note(part.Sketch)
		}
	}
	specs := spectest.Specs(6)
	for i := range 600 {
		s := specs.Example(i)
		methods[sketch.Method(s.Method)] = true
		if s.Modulation != nil {
			methods[sketch.Method(s.Modulation.Method)] = true
		}
		note(s.Tree())
	}
	for _, method := range allMethods() {
		if !methods[method] {
			t.Errorf("internal/spectest never draws the method %s", method)
		}
	}
	visitors := []reflect.Type{reflect.TypeFor[sketch.Visitor[int]](), reflect.TypeFor[sketch.KernelVisitor[int]]()}
	for _, visitor := range visitors {
		for visit := range visitor.Methods() {
			if !types[visit.Type.In(0)] {
				t.Errorf("internal/spectest never draws a %s", visit.Name)
			}
			delete(types, visit.Type.In(0))
		}
	}
	for missing := range types {
		t.Errorf("no visitor has a method for %s", missing)
	}
}
