package runner

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"

	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/spec"
)

// keyOfSpecs identifies the source that the specs give, without generating it.
func keyOfSpecs(specs []spec.Spec) (string, error) {
	key, err := ownDigest()
	for _, s := range specs {
		// The shape has a digest of a file of scales, of a center, of axes or of landmarks, and the degrees that a series has sampled.
		if s.Center != "" {
			s.Center = "center" // Those that eval and tune try are in temporary files.
		}
		if s.Axes != "" {
			s.Axes = "axes"
		}
		if s.Landmarks != "" {
			s.Landmarks = "landmarks"
		}
		for _, name := range s.Files() {
			if name == "weights" || name == "variance" {
				content, readErr := digest(s.Path(name))
				key, err = key+name+content, errors.Join(err, readErr)
			}
		}
		s.Weights, s.Variance = "", "" // So predict finds the program that train has timed.
		key += fmt.Sprintf("%q %q\n", s.String(), s.Shape())
	}
	return key, err
}

// keyOfFiles identifies source that has been generated.
func keyOfFiles(files []output.Source) (key string) {
	for _, f := range files {
		key += fmt.Sprintf("%s %x\n", f.Name, sha256.Sum256(f.Content))
	}
	return key
}

// ownDigest identifies the running program, and so the generator in it.
var ownDigest = sync.OnceValues(func() (string, error) {
	if runtime.GOOS == "linux" { // This stays right when the file is replaced.
		return digest("/proc/self/exe")
	}
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	return digest(path)
})

func digest(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return fmt.Sprintf("%x", hash.Sum(nil)), errors.Join(err, f.Close())
}
