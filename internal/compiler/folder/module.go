package folder

import (
	"fmt"
	"go/version"
	"os"
	"path/filepath"
	"regexp"
)

var goDirective = regexp.MustCompile(`(?m)^\s*go[ \t]+([\w.]+)`)

// checkModule refuses a folder in a module for too old a Go. The folder need not
// exist yet, and need not be in a module.
func checkModule(dir string) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	for below := ""; dir != below; below, dir = dir, filepath.Dir(dir) {
		path := filepath.Join(dir, "go.mod")
		content, err := os.ReadFile(path)
		if err != nil {
			continue
		}
		language := "1.16" // what the go command assumes
		match := goDirective.FindSubmatch(content)
		if match != nil {
			language = string(match[1])
		}
		if version.Compare("go"+language, "go1.22") < 0 {
			return fmt.Errorf("%s: the module is for Go %s, but generated code needs 1.22: run go mod edit -go=1.22", path, language)
		}
		break
	}
	return nil
}
