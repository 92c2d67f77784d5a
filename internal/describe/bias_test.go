package describe_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/describe"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

func TestLargeBiases(t *testing.T) {
	const modulated = "-kernel imq -draws 8 -modulation.output 32 -modulation.method "
	for _, c := range []struct{ flags, place, want string }{
		{"-output 4096 -kernel ntk -base tree -terms 1", "-terms", "bias is 0.84 of k(x,x): remove terms, which is then 7"},
		{"-output 4096 -kernel arccos -terms 2", "-terms", "remove terms"},
		{"-output 512 -kernel series -coefficients 1,1,1,1 -terms 2", "-terms", "remove terms, which is then 4"},
		{"-output 2 -kernel ntk", "flags", "use more features and terms"},
		{"-output 4096 -kernel gaussian -method series -normalize -gamma 20", "flags", "use method: dense"},
		{"-output 4096 -kernel gaussian -method series -normalize -gamma 200 -tail sample", "flags", "too long even to sample"},
		{"-output 256 -method squaring -degree 16", "-degree", "larger than the kernel: use method: tree"},
		{"-output 64 -craft 256 -method squaring -degree 16", "-degree", "use method: tree"},
		{"-output 256 -kernel series -coefficients 1,0,0,0,0,0,0,0,0,0,0,0,1 -base squaring", "-base", "use base: tree"},
		{modulated + "squaring -modulation.degree 8", "-modulation.degree", "use method: tree"},
		{modulated + "anchors", "-modulation.method", "use another method"},
		{"-output 512 -kernel gaussian -method srht -blocks 1", "-blocks", "use 3"},
		{"-output 512 -kernel angular -method srht -blocks 2", "-blocks", "use 3"},
		{"-output 4 -kernel imq -scales quadrature", "-scales", "scales: qmc"},

		{flags: "-output 4096 -kernel ntk -base tree -terms 12"},
		{flags: "-output 256 -kernel arccos -base squaring"},
		{flags: "-output 4096 -kernel ntk -terms 2 -tail sample"},
		{flags: "-output 4096 -method squaring -degree 8"},
		{flags: "-output 64 -craft 8192 -method squaring -degree 8"},
		{flags: "-output 16 -degree 8 -blocks 1"},
		{flags: "-output 512 -kernel gaussian -method srht -blocks 2"},
		{flags: "-output 512 -kernel imq -scales quadrature"},
		{flags: modulated + "srht"},
	} {
		s := spectest.Parse(t, "-input 100 "+c.flags)
		switch got := describe.LargeBiases(s); {
		case c.want == "" && got == nil:
		case len(got) != 1 || got[0].Place != c.place || !strings.Contains(got[0].Text, c.want):
			t.Errorf("%s: got %q, want %q at %q", c.flags, got, c.want, c.place)
		case !slices.Contains(describe.Warnings(s), got[0].Text):
			t.Errorf("%s: Warnings lacks %q", c.flags, got[0].Text)
		}
	}
}
