package output

import (
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

// shapeOf prints an object's type without the names of parameters, or a constant's value.
func shapeOf(o types.Object) string {
	// The one string is GOOS, whose value depends on the build.
	if c, ok := o.(*types.Const); ok && c.Val().Kind() != constant.String {
		v, _ := constant.Float64Val(c.Val())
		return fmt.Sprint(c.Type(), v)
	}
	s, ok := o.Type().(*types.Signature)
	if !ok {
		return o.Type().String()
	}
	shape := fmt.Sprint(s.Variadic())
	for _, list := range []*types.Tuple{s.Params(), s.Results()} {
		for v := range list.Variables() {
			shape += " " + v.Type().String()
		}
		shape += ";"
	}
	return shape
}

func TestStubsAreTrueToTheLibrary(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	library, err := loadStdlib()
	if err != nil {
		t.Fatal(err)
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, slices.Collect(maps.Keys(library))...)
	if err != nil || len(loaded) != len(library) {
		t.Fatal(len(loaded), err)
	}
	require := func(stub, actual types.Object) {
		if actual == nil || shapeOf(stub) != shapeOf(actual) {
			t.Errorf("the stub is %v, but the library has %v", stub, actual)
		}
	}
	for _, p := range loaded {
		scope := library[p.PkgPath].Scope()
		for _, name := range scope.Names() {
			stub, actual := scope.Lookup(name), p.Types.Scope().Lookup(name)
			require(stub, actual)
			if _, isType := stub.(*types.TypeName); !isType || actual == nil {
				continue
			}
			for _, receiver := range []types.Type{stub.Type(), types.NewPointer(stub.Type())} {
				for method := range types.NewMethodSet(receiver).Methods() {
					found, _, _ := types.LookupFieldOrMethod(actual.Type(), true, p.Types, method.Obj().Name())
					require(method.Obj(), found)
				}
			}
		}
	}
}

func TestGoThatWouldNotCompileIsRefused(t *testing.T) {
	t.Parallel()
	s := spectest.Parse(t, "-name Quad -package p -input 40 -output 100")
	k, err := newSketcher(sourceOf(s), model.Model{Tree: s.Tree()}, Variant{})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ old, faulty, want string }{
		{"", "", ""},
		{"\tquadPutRows(", "\tquadPutRowz(", "undefined: quadPutRowz"},
		{"w.spectra[", "w.spectrum[", "w.spectrum undefined"},
		{"t.sketch(dst[:out], x[:in], w)", "t.sketch(dst[:out], w)", "not enough arguments"},
		{"strings.Split(", "strings.SplitSeq(", "undefined: strings.SplitSeq"},
	} {
		f, err := k.files()
		if err != nil {
			t.Fatal(err)
		}
		file := &f.architectures[0].declarations
		file.Content = []byte(strings.Replace(string(file.Content), c.old, c.faulty, 1))
		if err := k.check(f); (err == nil) != (c.want == "") || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("with %q the error is %v, want %q", c.faulty, err, c.want)
		}
	}
}
