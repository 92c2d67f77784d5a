//go:build !linux && !darwin

package driver

import "errors"

// Map fails: package syscall cannot share memory here.
func Map(string) (memory []byte, release func(), err error) { return nil, nil, errors.ErrUnsupported }
