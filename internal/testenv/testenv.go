// Package testenv finds what tests need of the machine.
package testenv

import (
	"cmp"
	"flag"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Need skips the test if err says that a Debian package is missing. Under CI,
// which installs them all, it fails the test instead.
func Need(t testing.TB, debianPackage string, err error) {
	t.Helper()
	switch {
	case err == nil:
	case os.Getenv("CI") != "":
		t.Fatalf("the Debian package %s is missing: %v", debianPackage, err)
	default:
		t.Skipf("needs the Debian package %s: %v", debianPackage, err)
	}
}

// Command returns the path of a program from a Debian package, as [Need] does.
func Command(t testing.TB, debianPackage, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	Need(t, debianPackage, err)
	return path
}

// Python returns the interpreter that has scikit-learn: $PYTHON, or else Debian's.
func Python() string { return cmp.Or(os.Getenv("PYTHON"), "/usr/bin/python3") }

// Long skips, under -short, a test whose work is done by other processes.
func Long(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("builds and runs other programs")
	}
}

// Slow skips a test unless the flag -run asks for it, which keeps go test ./... within five minutes
// on two cores. The test's name starts with TestSlow, so that -run Slow finds them all.
func Slow(t testing.TB) {
	t.Helper()
	if !strings.HasPrefix(t.Name(), "TestSlow") {
		t.Fatal("the name of a slow test must start with TestSlow")
	}
	if flag.Lookup("test.run").Value.String() == "" {
		t.Skip("is slow: run it with -run Slow")
	}
}

// Main runs tests with a cache of built sketchers that is theirs alone.
func Main(m *testing.M) {
	dir, err := os.MkdirTemp("", "sketchgen")
	if err == nil {
		err = os.Setenv("SKETCHGEN_CACHE", dir)
	}
	if err != nil {
		panic(err)
	}
	status := m.Run()
	_ = os.RemoveAll(dir) // The system clears its temporary folder in any case.
	os.Exit(status)
}
