//go:build gc && !purego

package generated

import (
	"io/fs"
	"testing"
)

// A program with capabilities may not read its auxiliary vector.
func TestDotProductWithoutTheAuxiliaryVector(t *testing.T) {
	for features, want := range map[string]bool{"fp asimd asimdrdm lrcpc asimddp\n": true, "fp asimd evtstrm crc32 cpuid\n": false} {
		got := docsListsDotProduct(func(path string) ([]byte, error) {
			if path != "/proc/cpuinfo" {
				return nil, fs.ErrPermission
			}
			return []byte("processor\t: 0\nFeatures\t: " + features + "CPU implementer\t: 0x41\n"), nil
		})
		if got != want {
			t.Errorf("the features %q give %t", features, got)
		}
	}
}
