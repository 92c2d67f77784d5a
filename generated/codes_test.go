package generated_test

import (
	"bytes"
	"fmt"
	"math"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/sketchgen/sketchgen/generated"
)

type embedding = [generated.DocsInputDim]float32

// wave returns embeddings that are the nearer, the nearer their numbers are.
func wave(number int) *embedding {
	x := new(embedding)
	for i := range x {
		x[i] = float32(math.Sin(float64(i) * (1 + float64(number)/1e4)))
	}
	return x
}

func ExampleDocsQuery_Nearest() {
	s := generated.NewDocs()
	var codes []byte
	for _, number := range []int{20, 3, 9, 0} {
		var code [generated.DocsCodeSize]byte
		s.Encode(&code, wave(number))
		codes = append(codes, code[:]...)
	}

	var q generated.DocsQuery
	s.Query(&q, wave(10))
	rows, distances := make([]int, 2), make([]float32, 2)
	n, err := q.Nearest(rows, distances, codes)
	fmt.Println(rows[:n], err)
	// Output: [2 1] <nil>
}

func TestRotationMayOverwriteItsInput(t *testing.T) {
	s, x, z := generated.NewDocs(), wave(0), new(embedding)
	s.Sketch(z, x)
	s.Sketch(x, x)
	if *x != *z {
		t.Error("Sketch gives other features in place")
	}
	s.Invert(x, x)
	for i, want := range wave(0) {
		if math.Abs(float64(x[i]-want)) > 1e-5 {
			t.Fatalf("entry %d comes back as %g, want %g", i, x[i], want)
		}
	}
}

// A query keeps its levels at a cache line, and a copy of it may lie otherwise.
func TestQueryCanBeCopiedAndShared(t *testing.T) {
	s, queries := generated.NewDocs(), make([]generated.DocsQuery, 5)
	var code [generated.DocsCodeSize]byte
	s.Encode(&code, wave(0))
	s.Query(&queries[0], wave(5))
	want := queries[0].Distance(&code)
	var wg sync.WaitGroup
	for i := 1; i < len(queries); i++ {
		wg.Go(func() {
			q := &queries[i]
			*q = queries[0]
			copied := q.Distance(&code)
			s.Query(q, wave(5))
			if again := q.Distance(&code); copied != want || again != want || queries[0].Distance(&code) != want {
				t.Errorf("a copy gives %g, and %g when it is prepared again, want %g", copied, again, want)
			}
		})
	}
	wg.Wait()
}

func TestCodesAndQueriesStayOnTheStack(t *testing.T) {
	s := generated.NewDocs()
	n := testing.AllocsPerRun(100, func() {
		var x embedding
		var code [generated.DocsCodeSize]byte
		var q generated.DocsQuery
		var rows [1]int
		var distances [1]float32
		x[0] = 1
		s.Encode(&code, &x)
		s.Decode(&x, &code)
		s.Query(&q, &x)
		if _, err := q.Nearest(rows[:], distances[:], code[:]); err != nil {
			t.Error(err)
		}
	})
	if n != 0 {
		t.Errorf("the calls allocate %v times", n)
	}
}

func TestUnpreparedQueryPanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("Distance answered for no vector")
		}
	}()
	new(generated.DocsQuery).Distance(new([generated.DocsCodeSize]byte))
}

// If assembly held up the collector, at most one cycle would end in each scan.
func TestCollectorRunsDuringAScan(t *testing.T) {
	s := generated.NewDocs()
	if testing.Short() || s.Backend() == "go" {
		t.Skip("is for assembly at full speed")
	}
	var q generated.DocsQuery
	var code [generated.DocsCodeSize]byte
	s.Encode(&code, wave(0))
	s.Query(&q, wave(1))
	scan := func(codes []byte) error {
		_, err := q.Nearest(make([]int, 1), make([]float32, 1), codes)
		return err
	}
	// An emulator would take minutes over a million codes, so it gets what it can do in a second.
	count, some := 0, bytes.Repeat(code[:], 1000)
	for start := time.Now(); count < 1000 && time.Since(start) < time.Second; count++ {
		if err := scan(some); err != nil {
			t.Fatal(err)
		}
	}
	codes := bytes.Repeat(some, count)
	most := 0
	for range 20 { // A busy machine may starve the collector in some.
		done, cycles := make(chan error, 1), 0
		go func() { done <- scan(codes) }()
		for ; len(done) == 0; cycles++ {
			runtime.GC()
		}
		if most = max(most, cycles); <-done != nil || most >= 4 {
			break
		}
	}
	if most < 4 {
		t.Errorf("at most %d collections ended during a scan", most)
	}
}
