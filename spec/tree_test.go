package spec_test

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/spec"
)

// The released methods that take a spec apart must agree with the tree that is compiled.
func TestPartsAgreeWithTheTree(t *testing.T) {
	var check func(t *rapid.T, s spec.Spec)
	check = func(t *rapid.T, s spec.Spec) {
		node := s.Tree()
		if node.Dims().Products() != s.Products() || node.NativeSparse() != s.NativeSparse() {
			t.Fatalf("%s has %d products and native sparse rows %v, but its tree is %+v",
				spectest.Label(s), s.Products(), s.NativeSparse(), node)
		}
		parts, counts := s.Parts()
		if len(parts) != len(node.Parts()) {
			t.Fatalf("%s has %d parts, but its tree has %d", spectest.Label(s), len(parts), len(node.Parts()))
		}
		for i, child := range node.Parts() {
			if counts[i] != child.Count || !reflect.DeepEqual(parts[i].Tree(), child.Sketch) {
				t.Fatalf("part %d of %s is %d × %+v, but its tree has %+v",
					i, spectest.Label(s), counts[i], parts[i].Tree(), child)
			}
			check(t, parts[i])
		}
	}
	rapid.Check(t, func(t *rapid.T) { check(t, spectest.Specs(10).Draw(t, "spec")) })
}
