package neon

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

// The decoder that checks every other word has no dot products.
func TestLLVMDecodesTheDotProducts(t *testing.T) {
	var words, want strings.Builder
	for _, op := range []*opcode{sdot, udot} {
		for n := range 32 {
			i := &instruction{opcode: op, size: 4, results: []*register{{number: n}}, operands: []*register{{number: (n + 7) % 32}, {number: 31 - n}}}
			w := i.encode()
			fmt.Fprintln(&words, byte(w), byte(w>>8), byte(w>>16), byte(w>>24))
			fmt.Fprintln(&want, i.assembly())
		}
	}
	mc := exec.CommandContext(t.Context(), testenv.Command(t, "llvm-19", "llvm-mc-19"), "--disassemble", "-triple=aarch64", "-mattr=+dotprod")
	mc.Stdin = strings.NewReader(words.String())
	out, err := mc.Output()
	got := strings.Fields(strings.Replace(string(out), ".text", "", 1))
	if err != nil || strings.Join(got, " ") != strings.Join(strings.Fields(want.String()), " ") {
		t.Errorf("llvm-mc gives %v and\n%s\nwant\n%s", err, out, &want)
	}
}

func TestDotProductsNeedTheirExtension(t *testing.T) {
	s := stage.Dots{Fields: stage.FieldsOf(24, stage.Segment{Len: 16, Bits: 4}), Count: 1}
	f, err := compile(Comparers()[0], stage.Routine{Name: "dot", Stage: s, Params: s.Params()}, new(pool))
	if err != nil {
		t.Fatal(err)
	}
	f.target = Comparers()[1]
	if err := f.check(); !strings.Contains(fmt.Sprint(err), "needs an extension") {
		t.Errorf("plain NEON takes SDOT, with the error %v", err)
	}
}
