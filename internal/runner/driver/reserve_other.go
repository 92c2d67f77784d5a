//go:build !linux

package driver

import "os"

func reserve(*os.File, int64, int64) {}
