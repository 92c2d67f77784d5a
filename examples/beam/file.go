package main

import (
	"context"
	"crypto/rand"
	"errors"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local" // Import others, such as gcs, to use them.
)

// A file is a path on any of Beam's file systems.
type file string

// newFile returns a name that no other run or pass has, so that none can read a stale answer.
func newFile(start string) file { return file(start + "." + rand.Text()) }

func (f file) with(ctx context.Context, use func(filesystem.Interface) error) error {
	fs, err := filesystem.New(ctx, string(f))
	if err != nil {
		return err
	}
	return errors.Join(use(fs), fs.Close())
}

func (f file) write(ctx context.Context, content []byte) error {
	return f.with(ctx, func(fs filesystem.Interface) error { return filesystem.Write(ctx, fs, string(f), content) })
}

func (f file) read(ctx context.Context) (content []byte, err error) {
	err = f.with(ctx, func(fs filesystem.Interface) (err error) {
		content, err = filesystem.Read(ctx, fs, string(f))
		return err
	})
	return content, err
}

// remove does what it can. A file that stays costs only space.
func (f file) remove(ctx context.Context) {
	_ = f.with(ctx, func(fs filesystem.Interface) error {
		if remover, can := fs.(filesystem.Remover); can {
			return remover.Remove(ctx, string(f))
		}
		return nil
	})
}
