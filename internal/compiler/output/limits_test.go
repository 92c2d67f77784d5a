package output

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

// The bytes that are allocated in all bound the peak, and are the same on any machine.
func TestLargeSpecsStaySmall(t *testing.T) {
	testenv.Long(t)
	for flags, known := range map[string]bool{
		"-input 1000 -kernel imq -draws 32 -modulation.degree 2":                          true,
		"-input 16000 -output 16000 -method orthogonal":                                   true,
		"-input 100 -output 16777216 -method tensorsketch -degree 64":                     true,
		"-input 2147483646 -output 16777216 -method countsketch -hash polynomial":         true,
		"-input 784 -output 16777216 -degree 3":                                           true,
		"-input 784 -output 65536 -method tree -degree 1024 -normalize":                   false,
		"-input 16777216 -output 16777216 -kernel gaussian -method srht -blocks 4":        false,
		"-input 100 -output 16777216 -method tensorsketch -degree 64 -coef0 .5 -gamma .5": false,
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		files := mustGenerate(t, spectest.Parse(t, "-package p "+flags))
		runtime.ReadMemStats(&after)
		if after.TotalAlloc-before.TotalAlloc > 1<<30 {
			t.Errorf("%s: %d MB were allocated", flags, (after.TotalAlloc-before.TotalAlloc)>>20)
		}
		test := string(files[len(files)-1].Content)
		if strings.Contains(test, `t.Skip("no `) == known || strings.Contains(test, "Length(t *testing.T)") == known {
			t.Errorf("%s: want known answers: %v; and otherwise a skip and a test of the length", flags, known)
		}
	}
}

// Each line takes another way to its known answers, and must catch halved features.
func TestSlowKnownAnswersOfLargeSpecsTell(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	testenv.Long(t)
	lines := []string{
		"-input 300 -kernel imq -draws 2 -modulation.degree 2",
		"-input 9 -output 1000000 -method tensorsketch -degree 2",
		"-input 100000 -output 4000000 -method countsketch",
		"-input 9 -output 64 -degree 3 -craft 100000",
	}
	files := []Source{{"go.mod", []byte("module large\n\ngo 1.22\n")}}
	for i, flags := range lines {
		for _, name := range []string{"Right", "Halved"} {
			s := spectest.Parse(t, "-package p "+flags)
			s.Name = fmt.Sprint(name, i)
			generated := mustGenerate(t, s)
			if name == "Halved" {
				generated[0].Content = bytes.Replace(generated[0].Content, []byte("\tif len(index) != len(value) {"),
					[]byte("defer func() { for i := range dst { dst[i] /= 2 } }()\nif len(index) != len(value) {"), 1)
			}
			files = append(files, generated...)
		}
	}
	cmd := goCommand(t, write(t, files), "test", "-vet=off", "-tags=purego", "-v", "-run=KnownAnswers")
	out, _ := cmd.CombinedOutput() // It is meant to fail.
	for i := range lines {
		for _, want := range []string{"--- PASS: TestRight%dKnownAnswers ", "--- FAIL: TestHalved%dKnownAnswers "} {
			if !bytes.Contains(out, fmt.Appendf(nil, want, i)) {
				t.Fatalf("want %s in:\n%s", fmt.Sprintf(want, i), out)
			}
		}
	}
}

func TestConstantsHoldTheirBytes(t *testing.T) {
	for _, count := range []int{1, 22, 23, 45, 46, 1000} {
		want := make([]byte, 4*count)
		for i := range want {
			want[i] = byte(i * i >> 2)
		}
		text := string(appendConstant([]byte("package p\n"), "c", count, 4, func(packed []byte) { copy(packed, want) }))
		got, err := base64.StdEncoding.DecodeString(strings.Split(text, "`")[1])
		if err != nil || !bytes.Equal(got, want) || !strings.HasPrefix(text, "package p\n") {
			t.Errorf("%d floats: %v in\n%s", count, err, text)
		}
	}
}

// Many packages declare these for themselves.
func TestClearMinAndMaxAreLeftToTheUser(t *testing.T) {
	t.Parallel()
	all, err := library()
	if err != nil {
		t.Fatal(err)
	}
	files := []Source{{"library.go", []byte("package p\n")}}
	for _, d := range all {
		files[0].Content = append(files[0].Content, strings.ReplaceAll(d.text, marker, "")...)
	}
	for i := range 12 {
		files = append(files, mustGenerate(t, spectest.Specs(5).Example(i))...)
	}
	for _, f := range files {
		file, _ := parser.ParseFile(token.NewFileSet(), f.Name, f.Content, parser.SkipObjectResolution)
		for node := range ast.Preorder(file) {
			id, ok := node.(*ast.Ident)
			if ok && slices.Contains([]string{"clear", "min", "max"}, id.Name) {
				t.Errorf("%s uses %s", f.Name, id.Name)
			}
		}
	}
}

// These builds move variables to the heap, or drop what is in a pool.
func TestSlowShippedTestsPassWhenInstrumented(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	testenv.Long(t)
	s := spectest.Parse(t, "-package p -input 9 -output 10 -kernel gaussian -normalize")
	dir := write(t, append(mustGenerate(t, s), Source{"go.mod", []byte("module instrumented\n\ngo 1.22\n")}))
	// The last is what -asan adds to the compiler's flags, and needs no other build of Go's library.
	for _, flag := range []string{"-cover", "-gcflags=-N -l", "-gcflags=-d=checkptr=2"} {
		goIn(t, dir, "test", "-vet=off", flag)
	}
}
