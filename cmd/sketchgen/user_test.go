package main

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/sketchgen/sketchgen/internal/testenv"
)

// TestSlowNewUser follows the manual outside the checkout. A script finds the files
// that a page shows, named by their first lines, in a folder named after the page.
// There, commands.sh has the page's blocks that only run sketchgen, and all.sh has all its blocks of commands.
func TestSlowNewUser(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	testenv.Long(t)
	p := params(t, "testdata/user")
	setup := p.Setup
	p.Setup = func(env *testscript.Env) error {
		return errors.Join(
			extract("../../README.md", filepath.Join(env.WorkDir, "readme")),
			extract("../../docs/tutorial.md", filepath.Join(env.WorkDir, "tutorial")),
			extract("../../docs/choosing.md", filepath.Join(env.WorkDir, "choosing")),
			extract("../../docs/train.md", filepath.Join(env.WorkDir, "train")),
			extract("../../docs/serve.md", filepath.Join(env.WorkDir, "serve")),
			extract("../../docs/sklearn.md", filepath.Join(env.WorkDir, "sklearn")),
			extract("../../docs/learn.md", filepath.Join(env.WorkDir, "learn")),
			extract("../../docs/commands.md", filepath.Join(env.WorkDir, "commands")),
			extract("../../docs/data.md", filepath.Join(env.WorkDir, "data")),
			extract("../../docs/search.md", filepath.Join(env.WorkDir, "search")),
			extract("../../docs/codes.md", filepath.Join(env.WorkDir, "codes")),
			setup(env))
	}
	testscript.Run(t, p)
}

func extract(page, dir string) error {
	text, err := os.ReadFile(page)
	errs := []error{err, os.Mkdir(dir, 0o777)}
	for _, block := range regexp.MustCompile("(?s)```\\w+\n((?:#|//) (\\w+\\.\\w+)\n.*?)```").FindAllSubmatch(text, -1) {
		errs = append(errs, os.WriteFile(filepath.Join(dir, string(block[2])), block[1], 0o644))
	}
	for name, lines := range map[string]string{"commands.sh": "(?:go mod init .*\n)?(?:sketchgen .*\n)+", "all.sh": "[^`]+"} {
		var commands []byte
		for _, block := range regexp.MustCompile("```sh\n("+lines+")```").FindAllSubmatch(text, -1) {
			commands = append(commands, block[1]...)
		}
		errs = append(errs, os.WriteFile(filepath.Join(dir, name), commands, 0o644))
	}
	return errors.Join(errs...)
}
