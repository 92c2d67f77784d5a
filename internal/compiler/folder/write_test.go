package folder

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"testing"
)

func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		content, _ := os.ReadFile(path)
		files[path] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestWriteIsAllOrNothing(t *testing.T) {
	dir := t.TempDir()
	at := func(name string) string { return filepath.Join(dir, filepath.FromSlash(name)) }
	if err := Write([]Change{{at("old.go"), true, []byte("old"), false}, {at("blocked.go/kept"), true, nil, false}, {at("gone.go"), true, []byte("gone"), false}}); err != nil {
		t.Fatal(err)
	}
	before := snapshot(t, dir)
	good := []Change{{at("old.go"), false, []byte("new"), false}, {at("gone.go"), false, nil, true}, {at("new.go"), true, nil, false}, {at("a/b/new.go"), true, nil, false}}
	for stage, bad := range map[string]string{"writing": "old.go/child.go", "renaming": "blocked.go"} {
		err := Write(append(good, Change{at(bad), true, nil, false}))
		if after := snapshot(t, dir); err == nil || !maps.Equal(after, before) {
			t.Errorf("a failure in %s gave the error %v, and left %v", stage, err, after)
		}
	}
	if err := Write(good); err != nil {
		t.Fatal(err)
	}
	if after := snapshot(t, dir); len(after) != len(before)+3 || after[at("old.go")] != "new" {
		t.Errorf("success left %v", after)
	}
}
