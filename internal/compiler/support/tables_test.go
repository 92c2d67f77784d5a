package support

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"
)

func TestBinsCountTheEdgesBelow(t *testing.T) {
	edges := []float64{-1e300, -2, -1e-300, math.Copysign(0, -1), 1e-300, 1, 2, 3, 1e300}
	for n := range len(edges) + 1 {
		bins := NewBins(append([]float64{7}, edges...), 1, n)[1]
		for _, edge := range append(edges, 0, math.Inf(1), math.Inf(-1)) {
			for _, x := range []float64{math.Nextafter(edge, math.Inf(-1)), edge, math.Nextafter(edge, math.Inf(1))} {
				if want, _ := slices.BinarySearch(edges[:n], x); bins.of(x) != uint32(want) {
					t.Errorf("%v is in bin %d of %v, want %d", x, bins.of(x), edges[:n], want)
				}
			}
		}
		if got := bins.of(math.NaN()); got != math.MaxUint32 {
			t.Errorf("a gap is in bin %d", got)
		}
	}
}

func TestTablesFindEachKeyAndNoOther(t *testing.T) {
	counts := []int{0, 1, 2, 3, 7, 100, 50000}
	// A file may have keys that no hash has mixed.
	for name, keyOf := range map[string]func(uint32) uint32{
		"mixed": func(k uint32) uint32 { return Join(0, k) }, "small": func(k uint32) uint32 { return k + 1 }, "round": func(k uint32) uint32 { return (k + 1) << 15 },
	} {
		var packed []byte
		for _, count := range counts {
			for k := range uint32(count) {
				for _, word := range []uint32{keyOf(k), math.Float32bits(float32(k)), math.Float32bits(-1)} {
					packed = binary.LittleEndian.AppendUint32(packed, word)
				}
			}
		}
		for i, table := range DecodeTables(base64.StdEncoding.EncodeToString(packed), 2, counts...) {
			for k := range 2*counts[i] + 5 {
				got, want := []float64{1, 1}, []float64{1, 1}
				if k < counts[i] {
					want = []float64{1 + 2*float64(k), -1}
				}
				if table.addTo(got, keyOf(uint32(k)), 2); !slices.Equal(got, want) {
					t.Fatalf("%s: key %d among %d gives %v, want %v", name, k, counts[i], got, want)
				}
			}
		}
	}
}

func tokensOf(text string) string {
	var tokens []string
	scale := EachToken(text, 24, func(bucket uint32, factor float64) { tokens = append(tokens, fmt.Sprintf("%x:%v", bucket, factor)) })
	return fmt.Sprintf("%v %.3f", tokens, scale)
}

// Stored tables rely on these.
func TestKnownCellsAndKeys(t *testing.T) {
	got := fmt.Sprintf("%x %x %x %s", Hash("foobar"), Join(0, 5), Join(Join(0, 5), math.MaxUint32), tokensOf("Win £100"))
	if want := "bf9cf968 8f4495d5 1381a5d7 [b9df73:1 edc5c6:-1 87d865:0.5 fea30a:1 ce1b76:-0.5] 0.577"; got != want {
		t.Errorf("they are %s, want %s", got, want)
	}
}

func TestWhichTextsHaveTheSameWords(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"Call  ME\tnow", "call me now", true},
		{"ÄRGER Привет", "ärger привет", true},
		{"it’s 1984", "it's 2001", true},
		{"東京", "東 京", true},
		{"stop!", "stop !", true},
		{"room 12", "room 13", false},
		{"dog bites man", "man bites dog", false},
		{"stop!", "stop", false},
	} {
		if same := tokensOf(c.a) == tokensOf(c.b); same != c.same {
			t.Errorf("%q gives %s, and %q %s", c.a, tokensOf(c.a), c.b, tokensOf(c.b))
		}
	}
}

func TestPartsOfADateAgreeWithPackageTime(t *testing.T) {
	for at := time.Date(1899, 12, 25, 0, 0, 0, 0, time.UTC); at.Year() < 2101; at = at.Add(19*time.Hour + 7*time.Minute) {
		days := float64(at.Unix()) / 86400
		got := [...]float64{Weekday(days), Minute(days), Monthday(days), Yearday(days)}
		want := [...]float64{float64((at.Weekday() + 6) % 7), float64(60*at.Hour() + at.Minute()), float64(at.Day()), float64(31*int(at.Month()-1) + at.Day() - 1)}
		if got != want {
			t.Fatalf("%v has the parts %v, want %v", at, got, want)
		}
	}
}

func TestWordsAddTheNumbersOfTheirTokens(t *testing.T) {
	var packed []byte
	EachToken("gift", 24, func(bucket uint32, sign float64) {
		packed = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(packed, Join(0, bucket)), math.Float32bits(float32(3*sign)))
	})
	table, sums := DecodeTables(base64.StdEncoding.EncodeToString(packed), 1, 1)[0], []float64{1}
	if table.addWords(sums, []float64{99}, "a gift, Gift", 24); sums[0] != 1+2*3/math.Sqrt(4) || math.Abs(table.number(binary.LittleEndian.Uint32(packed))) != 3 {
		t.Errorf("the sum is %v", sums)
	}
}
