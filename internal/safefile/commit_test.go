package safefile

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// folder returns the content of each file in the current one.
func folder() map[string]string {
	all := map[string]string{}
	for _, entry := range must(os.ReadDir(".")) {
		all[entry.Name()] = string(must(os.ReadFile(entry.Name())))
	}
	return all
}

// commitFour replaces a, creates b, removes c and replaces d, in a new folder. The renames fail where fails says so.
func commitFour(t *testing.T, links bool, fails func(call int) bool) (before map[string]string, err error) {
	t.Chdir(t.TempDir())
	if err := WriteAll([]Content{{"a", []byte("old a")}, {"c", []byte("old c")}, {"d", []byte("old d")}}); err != nil {
		t.Fatal(err)
	}
	before = folder()
	files := []*File{must(Create("a")), must(Create("b")), must(Removal("c")), must(Create("d"))}
	for _, f := range files {
		defer f.Abort()
		must(f.WriteString("new"))
	}
	defer func() { rename, link = os.Rename, os.Link }()
	calls := 0
	rename = func(from, to string) error {
		calls++
		if fails(calls) {
			return &os.LinkError{Op: "rename", Old: from, New: to, Err: fs.ErrPermission}
		}
		return os.Rename(from, to)
	}
	if !links {
		link = func(string, string) error { return fs.ErrInvalid }
	}
	return before, Commit(files...)
}

func TestAllFilesChangeOrNone(t *testing.T) {
	for links, renames := range map[bool]int{true: 3, false: 6} {
		for failing := 1; failing <= renames+1; failing++ {
			want, err := commitFour(t, links, func(call int) bool { return call == failing })
			if failing > renames {
				want = map[string]string{"a": "new", "b": "new", "d": "new"}
			}
			if got := folder(); !maps.Equal(got, want) || (failing <= renames) != strings.Contains(fmt.Sprint(err), "nothing was written") {
				t.Errorf("with links %t, if rename %d fails the folder is %q and the error %v", links, failing, got, err)
			}
		}
	}
}

func TestAFailedUndoSaysWhereTheOldFileIs(t *testing.T) {
	_, err := commitFour(t, true, func(call int) bool { return call > 1 })
	names := slices.Sorted(maps.Keys(folder()))
	if want := "move " + names[0] + " back to a"; folder()[names[0]] != "old a" || !strings.HasSuffix(fmt.Sprint(err), want) {
		t.Errorf("the folder is %q and the error %v; want one that ends in %q", folder(), err, want)
	}
}
