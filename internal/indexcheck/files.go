package indexcheck

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
)

// CheckFiles requires that a saved index opens as it was, and that a damaged one is refused and changes nothing.
// It writes to a folder.
func (t *Trial) CheckFiles(folder string) error {
	random, x, m, path := rand.New(rand.NewPCG(4, 4)), t.Fresh(), t.mirror(), filepath.Join(folder, "index")
	if _, err := t.Reopen(path); !errors.Is(err, fs.ErrNotExist) {
		return errors.New(fmt.Sprint("opening a missing file gives the error ", err))
	}
	draw, err := t.drawing(random), x.Save(path)
	for id := range uint64(20) {
		err = errors.Join(err, m.add(x, id<<59, draw()))
	}
	if err := errors.Join(err, x.Save(path)); err != nil {
		return err
	}
	x, err = t.Reopen(path)
	file, readErr := os.ReadFile(path)
	if err := errors.Join(err, readErr); err != nil {
		return err
	}

	damaged := map[string][]byte{"with one more byte": append(slices.Clone(file), 0)}
	for i := range 50 {
		at := []int{i, 50 + i, random.IntN(len(file)), len(file) - 1 - i/4}[i%4]
		flipped := slices.Clone(file)
		flipped[at] ^= 1 << (i % 8)
		damaged[fmt.Sprint("cut at byte ", at)], damaged[fmt.Sprint("with a bit flipped in byte ", at)] = file[:at], flipped
	}
	for damage, content := range damaged {
		if _, err := x.ReadFrom(bytes.NewReader(content)); err == nil {
			return fmt.Errorf("a file %s is read with no error", damage)
		}
	}

	var again bytes.Buffer
	n, err := x.WriteTo(&again)
	if err == nil && (n != int64(len(file)) || !bytes.Equal(again.Bytes(), file)) {
		return errors.New("an index that was opened writes another file")
	}
	return errors.Join(err, m.compare(x), m.search(x, draw(), 10, nil), m.requireRecall("after opening", 1))
}
