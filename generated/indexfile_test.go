package generated_test

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/internal/testenv"
)

func contentOf(t *testing.T, index *generated.NotesIndex) []byte {
	t.Helper()
	var file bytes.Buffer
	if _, err := index.WriteTo(&file); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

var pin = flag.Bool("pin", false, "write testdata/notes.index anew, which is only for a new version of the format")

// The stored file was written with AVX-512. It has a few rows of a built index, from newCloud.
func TestIndexOpensTheStoredFile(t *testing.T) {
	const path, kept = "testdata/notes.index", 30
	if *pin {
		c := newCloud()
		index := filled(t, 1000, c.around(6, 0))
		build(t, index)
		for id := range uint64(1000) {
			index.Delete(id)
		}
		c = newCloud()
		for id := range uint64(kept) {
			if err := index.Add(id<<58|id, c.draw()); err != nil {
				t.Fatal(err)
			}
		}
		if err := index.Save(path); err != nil {
			t.Fatal(err)
		}
	}
	index, err := generated.NewNotes().OpenIndex(path)
	stored, readErr := os.ReadFile(path)
	if err := errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	if index.Len() != kept || !bytes.Equal(contentOf(t, index), stored) {
		t.Errorf("the index has %d rows, or writes another file", index.Len())
	}
	c := newCloud()
	for id := range uint64(kept) {
		ids, distances := make([]uint64, 1), make([]float32, 1)
		if _, err := index.Search(ids, distances, c.draw(), nil); err != nil || ids[0] != id<<58|id || distances[0] > 1e-6 {
			t.Errorf("row %d finds the id %#x at %g, with the error %v", id, ids[0], distances[0], err)
		}
	}
}

// This reads the stored file by docs/format.md alone.
func TestIndexFileIsAsDocumented(t *testing.T) {
	file, err := os.ReadFile("testdata/notes.index")
	if err != nil {
		t.Fatal(err)
	}
	sum, order := uint32(0), binary.LittleEndian
	run := func(size int) []byte {
		records := file[:size]
		sum = crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), records)
		if order.Uint32(file[size:]) != sum {
			t.Fatal("a checksum differs")
		}
		file = file[size+4:]
		return records
	}
	vector := func(record []byte) (x [dim]float64) {
		for j := range x {
			half := int(order.Uint16(record[1+2*j:]))
			x[j] = float64(1-half>>15*2) * math.Ldexp(float64(half&1023+min(half>>10&31, 1)<<10), max(half>>10&31, 1)-25+int(int8(record[0])))
		}
		return x
	}
	const size, levels = 1 + 2*dim, dim / 8
	s, header := generated.NewNotes(), run(100)
	rows, lists := int(order.Uint64(header[48:])), int(order.Uint32(header[80:]))
	if want := "SKETCHIX\x01\x00\x00\x00\x02\x00\x00\x00" + s.Fingerprint(); string(header[:48]) != want || rows != 30 || lists < 2 {
		t.Fatalf("the header is %q", header)
	}
	mean, centers := vector(run(size)), run(lists*(12+size))
	for record := range slices.Chunk(run(rows*(12+levels+12+size)), 12+levels+12+size) {
		number := func(k int) float64 { return float64(math.Float32frombits(order.Uint32(record[12+levels+4*k:]))) }
		x, center := vector(record[12+levels+12:]), vector(centers[int(order.Uint32(record[8:]))*(12+size)+12:])
		var code [generated.NotesCodeSize]byte
		copy(code[:], record[12:][:levels])
		order.PutUint32(code[levels:], math.Float32bits(float32(number(1))))
		order.PutUint32(code[levels+4:], math.Float32bits(1))
		var estimate [dim]float32
		s.Decode(&estimate, &code)
		var square, along, offset float64
		for j, v := range estimate {
			r := x[j] - center[j]
			square, along, offset = square+r*r, along+r*float64(v), offset+2*(x[j]-mean[j])*float64(v)-r*r
		}
		if math.Abs(along-square) > 1e-4 || math.Abs(number(2)-math.Sqrt(square)) > 1e-5 || math.Abs(number(0)-offset) > 0.02 {
			t.Errorf("the numbers are %g and %g, want %g and %g; r·r is %g, and its product with the code %g",
				number(0), number(2), offset, math.Sqrt(square), square, along)
		}
	}
	if len(file) > 0 {
		t.Errorf("%d bytes are left", len(file))
	}
}

func TestIndexRefusesOtherFiles(t *testing.T) {
	whole := contentOf(t, filled(t, 5, newCloud().draw))
	patched := func(at int, patch ...byte) []byte {
		file := slices.Clone(whole)
		copy(file[at:], patch)
		binary.LittleEndian.PutUint32(file[100:], crc32.Checksum(file[:100], crc32.MakeTable(crc32.Castagnoli)))
		return file
	}
	var reseeded bytes.Buffer
	if _, err := generated.NewNotesSeeded(1).NewIndex().WriteTo(&reseeded); err != nil {
		t.Fatal(err)
	}
	path, s := filepath.Join(t.TempDir(), "notes"), generated.NewNotes()
	for want, file := range map[string][]byte{
		"the file is empty":               nil,
		"the file is no index":            []byte("id,vector\n1,[0.5]\n"),
		"cut short after 50 bytes":        whole[:50],
		"has version 2 of the format":     patched(8, 2),
		"with index: float32, and this":   patched(12, 4),
		"with the fingerprint":            reseeded.Bytes(),
		"its header promises":             whole[:len(whole)-1],
		"its header promises 9":           patched(48, 0, 0, 0, 0x40),
		"counts or measures that no":      patched(48, 0, 0, 0, 0, 0, 0, 0, 0x40),
		"do not match their checksum: re": patched(len(whole)-9, 0xaa),
	} {
		if err := os.WriteFile(path, file, 0o600); err != nil {
			t.Fatal(err)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := s.OpenIndex(path)
		_, streamErr := s.NewIndex().ReadFrom(iotest.OneByteReader(bytes.NewReader(file)))
		runtime.ReadMemStats(&after)
		if text := fmt.Sprint(err); !strings.Contains(text, want) || !strings.Contains(text, path) || streamErr == nil {
			t.Errorf("got %v and %v, want %s", err, streamErr, want)
		}
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 1<<20 {
			t.Errorf("%s: refusing it allocates %d bytes", want, allocated)
		}
	}
	broken := errors.New("the network is down")
	if _, err := s.NewIndex().ReadFrom(io.MultiReader(bytes.NewReader(whole[:200]), iotest.ErrReader(broken))); !errors.Is(err, broken) {
		t.Errorf("a reader's error becomes %v", err)
	}
}

func TestSlowIndexOutlivesAKillDuringSave(t *testing.T) {
	const rows, variable = 5000, "NOTES_TO_SAVE"
	if path := os.Getenv(variable); path != "" {
		for index := filled(t, rows, newCloud().draw); index.Save(path) == nil; {
			fmt.Println("saved")
		}
		t.Fatal("Save failed")
	}
	testenv.Slow(t)
	dir := t.TempDir()
	path := filepath.Join(dir, "notes")
	// It goes on until three kills have left a file half written.
	for turn, entries := 0, 0; entries < 4; turn++ {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"="+path)
		out, err := child.StdoutPipe()
		if err := errors.Join(err, child.Start()); err != nil || turn == 200 {
			t.Fatal(turn, err)
		}
		line, _ := bufio.NewReader(out).ReadString('\n')
		time.Sleep(time.Duration(turn%8) * time.Millisecond)
		_, _ = child.Process.Kill(), child.Wait() // Its end is the point.
		index, err := generated.NewNotes().OpenIndex(path)
		if line != "saved\n" || err != nil || index.Len() != rows {
			t.Fatalf("after %q and a kill, the file gives %v", line, err)
		}
		left, _ := os.ReadDir(dir)
		entries = len(left)
	}
}
