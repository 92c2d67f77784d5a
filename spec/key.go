package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/quote"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A key is the one definition behind a YAML key, its flag and its schema.
type key struct {
	name  string
	doc   string
	value value

	// example is set for a key that is required unless it has a default, and shows how to supply it.
	example string
	// otherwise is another way to come by it. follows, if set, reports whether a later key supplies it.
	otherwise string
	follows   func(*Spec) bool
	// standard is the default. choose may override it, from the keys before this one.
	standard string
	choose   func(*Spec) string
	// kernels lists those that use the key. Nil means all.
	kernels []Kernel
	// methods, if set, reports whether a method uses the key.
	methods func(d sketch.Definition, key string) bool
	// only, if set, says why else the key is unused, from the keys named in after.
	only  func(*Spec) string
	after []string
	// shapeless keys stay out of Spec.Shape.
	shapeless bool
	// unnamed is set for a key whose default has been corrected. It returns the
	// default that was first released, or "" for none, which Spec.Shape goes on leaving out.
	unnamed func(*Spec) string
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func keyNames(table []key) []string {
	names := make([]string, len(table))
	for i, k := range table {
		names[i] = k.name
	}
	return names
}

func keyNamed(name string) key {
	return keys[slices.IndexFunc(keys, func(k key) bool { return k.name == name })]
}

func (k key) isNested() bool {
	_, ok := k.value.(nested)
	return ok
}

func (k key) usedBy(s *Spec) bool { return k.unused(s) == "" }

// unused says why s has no use for the key and what would have, or returns "".
func (k key) unused(s *Spec) string {
	switch {
	case k.kernels != nil && !slices.Contains(k.kernels, s.Kernel):
		return fmt.Sprintf("kernel %s: remove it, or use kernel %s", s.Kernel, sketch.AnyOf(k.kernels))
	case k.methods != nil && !k.methods(s.definition(), k.name):
		return fmt.Sprintf("method %s: remove it, or use method %s", s.Method, sketch.AnyOf(k.users()))
	case k.only != nil:
		return k.only(s)
	}
	return ""
}

// users returns the methods that use the key, in their order for its first kernel.
func (k key) users() []sketch.Method {
	uses := func(d sketch.Definition) bool { return k.methods(d, k.name) }
	if k.kernels == nil {
		return sketch.Methods(uses)
	}
	unused := func(m sketch.Method) bool { return !uses(m.Definition()) }
	return slices.DeleteFunc(sketch.MethodsFor(sketch.KernelName(k.kernels[0])), unused)
}

// fallback returns the key's default in s, or "" if it has none.
func (k key) fallback(s *Spec) string {
	if k.choose != nil {
		return cmp.Or(k.choose(s), k.standard)
	}
	return k.standard
}

// implied returns the value that a shape stands for when it leaves the key out.
func (k key) implied(s *Spec) string {
	if k.unnamed != nil {
		return k.unnamed(s)
	}
	return k.fallback(s)
}

// text returns the key's value in a resolved spec, or "" if it has none.
func (k key) text(s *Spec) string {
	if !k.usedBy(s) {
		return ""
	}
	if text := k.value.format(s); text != "" {
		return text
	}
	return k.fallback(s)
}

// quote protects the names and paths that YAML would read as something else.
func (k key) quote(text string) string {
	_, name := k.value.(identifier)
	keyword := name && slices.Contains([]string{"null", "true", "false"}, strings.ToLower(text))
	if keyword || slices.Contains(fileKeys, k.name) && (k.name != "scales" || isFile(Scales(text))) {
		return quote.Text(text)
	}
	return text
}
