package verify_test

import (
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/verify"
)

var pin = flag.String("pin", "", "add the known answer of these spec flags to testdata/format.txt")

// TestFormat holds the reference to stored features. The other tests hold the
// generated code to the reference.
func TestFormat(t *testing.T) {
	const path = "testdata/format.txt"
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if *pin != "" {
		s := spectest.Parse(t, *pin)
		data = fmt.Appendf(data, "%s | %s | %s\n", *pin, s.Fingerprint(), strings.Trim(fmt.Sprint(verify.Expect(s, 8, wave(s))[0].Value), "[]"))
		if err := os.WriteFile(path, data, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	answers := 0
	for line := range strings.Lines(string(data)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		answers++
		columns := strings.Split(line, " | ")
		s := spectest.Parse(t, columns[0])
		if got := s.Fingerprint(); got != columns[1] {
			t.Errorf("%s: the fingerprint is %s, want %s", columns[0], got, columns[1])
		}
		var want []float64
		for _, word := range strings.Fields(columns[2]) {
			v, err := strconv.ParseFloat(word, 64)
			if err != nil {
				t.Fatal(err)
			}
			want = append(want, v)
		}
		if got := verify.Expect(s, 8, wave(s))[0].Value; !(floats.Distance(got, want, 2) <= 1e-13*floats.Norm(want, 2)) {
			t.Errorf("%s: the features are\n%v, want\n%v", columns[0], got, want)
		}
	}
	if answers == 0 {
		t.Error("no known answers")
	}
}
