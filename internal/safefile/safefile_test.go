package safefile

import (
	"fmt"
	"maps"
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestAFileAppearsOnlyWhenItIsCommitted(t *testing.T) {
	t.Chdir(t.TempDir())
	must(0, Write("a", []byte("old")))
	for _, commit := range []bool{false, true} {
		f := must(Create("a"))
		must(f.WriteString("new"))
		if got := folder()["a"]; got != "old" {
			t.Fatalf("while it is written, the file holds %q", got)
		}
		want := map[string]string{"a": "old"}
		if commit {
			want["a"] = "new"
			must(0, Commit(f))
		}
		if f.Abort(); !maps.Equal(folder(), want) {
			t.Errorf("the folder holds %q, want %q", folder(), want)
		}
	}
}

func TestAFileKeepsItsModeAndItsLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs the modes and links of Unix")
	}
	t.Chdir(t.TempDir())
	must(0, os.WriteFile("secret", nil, 0o600))
	must(0, os.Symlink("secret", "link"))
	must(0, Write("link", []byte("new")))
	if mode := must(os.Stat("secret")).Mode(); mode != 0o600 || must(os.Readlink("link")) != "secret" || folder()["secret"] != "new" {
		t.Errorf("the mode is %v, and the folder holds %q", mode, folder())
	}
}

func TestRefusalsChangeNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	must(0, Write("input", []byte("rows")))
	must(0, os.Link("input", "alias"))
	before := folder()
	for path, want := range map[string]string{
		"alias": "it is also an input", "./later": "another use for this name", ".": "not a plain file", "missing/a": "nothing was written",
	} {
		err := WriteAll([]Content{{"first", nil}, {path, nil}}, "input", "later")
		if !strings.Contains(fmt.Sprint(err), want) || fmt.Sprint(Check(path, "input", "later")) != fmt.Sprint(err) || !maps.Equal(folder(), before) {
			t.Errorf("%s gives the error %v, and leaves %q", path, err, folder())
		}
	}
}
