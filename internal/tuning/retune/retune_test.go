package retune

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/sketchgen/sketchgen/spec"
)

// An edit is refused, or else gives a file with the chosen features.
func FuzzMerge(f *testing.F) {
	f.Add("# mine\nname: A # too\ninput: 3\noutput: 2\r\n")
	f.Add("name: A\nprepare:\n  - {column: a}\n  - column: b\n  - {}\n\n\"output\": 8")
	f.Add(Heading + "\nmethod: dense\nmodulation:\n  degree: 2\n")
	specs, err := spec.Parse("chosen", []byte("{name: A, input: 3, output: 16}"))
	if err != nil {
		f.Fatal(err)
	}
	path := filepath.Join(f.TempDir(), "a.yaml")
	f.Fuzz(func(t *testing.T, content string) {
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
		file, err := Open(path)
		if err != nil {
			return
		}
		file.Settings()
		text, err := file.Merge(specs[0], Heading, func(string) bool { return false })
		if err != nil {
			return
		}
		if edited, err := spec.Parse(path, []byte(text)); err != nil || edited[0].Fingerprint() != specs[0].Fingerprint() {
			t.Errorf("the edit is\n%s\nand has the error %v", text, err)
		}
	})
}
