package sketch

import "fmt"

// Method is a value of the key method.
type Method string

// A Definition is all that the project knows of a method, apart from its lowering and its reference.
type Definition struct {
	Name Method
	// Build returns the node for keys that are resolved, and have neither craft nor a modulation.
	Build func(Keys) Sketch
}

// Definition returns that of a known method.
func (m Method) Definition() *Definition {
	for _, d := range methods {
		if d.Name == m {
			return d
		}
	}
	panic(fmt.Sprintf("sketch: method %q has no definition", m))
}
