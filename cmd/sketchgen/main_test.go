package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/sketchgen/sketchgen/internal/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"sketchgen": main}) }

func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, params(t, "testdata"))
}

func TestSlowScripts(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	testscript.Run(t, params(t, "testdata/slow"))
}

// params gives scripts the go command with its caches, the checkout as $REPO, $PYTHON,
// and no network.
func params(t *testing.T, dir string) testscript.Params {
	t.Helper()
	repo, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), "go", "env", "GOCACHE", "GOMODCACHE", "CGO_ENABLED").Output()
	if err != nil {
		t.Fatal(err)
	}
	goEnv := strings.Split(string(out), "\n")
	return testscript.Params{
		Dir: dir,
		Setup: func(env *testscript.Env) error {
			home := filepath.Join(env.WorkDir, ".home")
			env.Vars = append(env.Vars, "REPO="+repo, "PYTHON="+testenv.Python(), "HOME="+home, "SKETCHGEN_CACHE="+filepath.Join(home, "cache"),
				"GOCACHE="+goEnv[0], "GOMODCACHE="+goEnv[1], "GOPROXY=off", "GOTOOLCHAIN=local", "GOFLAGS=-buildvcs=false")
			return os.Mkdir(home, 0o777)
		},
		Condition: func(name string) (bool, error) {
			if name == "sklearn" {
				return exec.CommandContext(t.Context(), testenv.Python(), "-c", "import sklearn, pandas").Run() == nil, nil
			}
			_, missing := os.Stat("/usr/share/datasets/fashion-mnist")
			return map[string]bool{"fashion": missing == nil, "cgo": goEnv[2] == "1", "ci": os.Getenv("CI") != ""}[name], nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status},
	}
}

// status runs a program, and wants the exit status that is its first argument.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got, err := 0, ts.Exec(args[1], args[2:]...)
	if exit := new(exec.ExitError); errors.As(err, &exit) {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("the exit status is %d, want %s", got, args[0])
	}
}
