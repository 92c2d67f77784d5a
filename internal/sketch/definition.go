package sketch

import (
	"fmt"
	"math/big"
	"slices"
)

// Method is a value of the key method.
type Method string

// A Definition says which specs a method takes, and turns them into nodes. With those
// nodes, it is all that the project knows of the method apart from its lowering and its reference.
type Definition struct {
	Name    Method
	Kernels []KernelName
	// Keys lists the keys that it takes, of those that only some methods take.
	Keys []string
	// Field is the default of that key.
	Field Field
	// MaxDegree is the highest degree of a polynomial that it sketches.
	MaxDegree int
	// Build returns the node for keys that are resolved, and have no craft. They have no modulation
	// either, unless the method takes landmarks, and so evaluates the whole kernel.
	Build func(Keys) Sketch
	// Rivals returns the settings that tune may try for the kernel of the keys, on dense or sparse rows.
	Rivals func(k Keys, sparse bool) []Rival

	// The rest is optional.

	Conditions []Condition
	// Base is the default of that key, if it is not [ForPolynomials].
	Base Method
	// AsBase gives a part the defaults of the method's keys. With it, the key base may name the method.
	AsBase func(*Keys)
	// Output computes that key, for a method that leaves no choice of it.
	Output func(Keys) *big.Int

	OnlyDegree     int  // the one degree that it sketches
	OnlyModulation bool // it sketches the polynomial of a modulation, and no kernel by itself
	OneVector      bool // a row cannot be a list of vectors
	OwnVector      bool // as a modulation, it takes a second vector of the row, whose length is its output
	UnitInput      bool // it is for inputs of unit length; it is no part of another sketch
	KeepsLength    bool // its output is by default as long as its input; it is no part of another sketch
	Matrix         bool // it keeps an explicit matrix, and so takes rows in blocks
	Joins          bool // it joins factors in pairs, so its variance grows only in proportion to the degree
	Expands        bool // it sketches polynomials whatever the kernel, so it has a field, and pads to any output
	PowersOfTwo    bool // an output that is one may be faster than a smaller output
}

// A Condition is a rule on several keys.
type Condition struct {
	// Reads lists the keys that Check depends on. A breach is reported at the first that the user set.
	Reads []string
	// Check returns the cause and the way out, or "".
	Check func(Keys) string
}

// A Rival is one setting of a method for tune. An empty field leaves its key at the default.
type Rival struct {
	Field  Field
	Base   Method
	Hash   Hash
	Domain Domain
	Scales Scales
	Craft  int // how many times the output that key is
}

// noRivals is the Rivals of a method that tune does not offer.
func noRivals(Keys, bool) []Rival { return nil }

// Lookup returns the definition of a method, if there is one.
func Lookup(m Method) (Definition, bool) {
	i := slices.IndexFunc(methods, func(d Definition) bool { return d.Name == m })
	if i < 0 {
		return Definition{}, false
	}
	return methods[i], true
}

// Definition returns that of a method that is known to have one.
func (m Method) Definition() Definition {
	d, ok := Lookup(m)
	if !ok {
		panic(fmt.Sprintf("sketch: method %q has no definition", m))
	}
	return d
}

// Takes reports whether a key is among those that the definition lists.
func (d Definition) Takes(key string) bool { return slices.Contains(d.Keys, key) }

// Sketches reports whether the method sketches a kernel by itself.
func (d Definition) Sketches(kernel KernelName) bool {
	return !d.OnlyModulation && slices.Contains(d.Kernels, kernel)
}

// Methods returns the names of those whose definitions meet a condition.
func Methods(condition func(Definition) bool) []Method {
	var names []Method
	for _, d := range methods {
		if condition(d) {
			names = append(names, d.Name)
		}
	}
	return names
}

// MethodsFor returns those that sketch a kernel by itself. Where a matrix is the
// default, the methods that keep one come first.
func MethodsFor(kernel KernelName) []Method {
	first := func(d Definition) bool { return d.Matrix && kernel != polynomialName }
	return slices.Concat(
		Methods(func(d Definition) bool { return d.Sketches(kernel) && first(d) }),
		Methods(func(d Definition) bool { return d.Sketches(kernel) && !first(d) }))
}

// StandardField returns the default of the key field, from the keys domain and compat.
func (d Definition) StandardField(k Keys) Field {
	if k.Domain == Walsh && d.Takes("domain") && !k.Sklearn { // With real signs, it has more error than the other domains.
		return ComplexToReal
	}
	return d.Field
}

// StandardMethod returns the default of the key method, from the keys kernel and compat.
func (k Keys) StandardMethod() Method {
	candidates := MethodsFor(k.Kernel)
	switch {
	case k.Kernel == polynomialName && k.Sklearn:
		return ForSparseRows
	case k.Kernel == polynomialName, candidates == nil: // An unknown kernel has been reported already.
		return ForPolynomials
	}
	return candidates[0]
}
