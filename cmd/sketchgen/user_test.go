package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/sketchgen/sketchgen/internal/testenv"
)

// TestNewUser follows the README outside the checkout. Its scripts find the
// README's own files in readme/, named by their first lines.
func TestNewUser(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	p := params(t, "testdata/user")
	setup := p.Setup
	p.Setup = func(env *testscript.Env) error {
		dir := filepath.Join(env.WorkDir, "readme")
		if err := os.Mkdir(dir, 0o777); err != nil {
			return err
		}
		for _, block := range regexp.MustCompile("(?s)```\\w+\n((?:#|//) (\\w+\\.\\w+)\n.*?)```").FindAllSubmatch(readme, -1) {
			if err := os.WriteFile(filepath.Join(dir, string(block[2])), block[1], 0o644); err != nil {
				return err
			}
		}
		return setup(env)
	}
	testscript.Run(t, p)
}
