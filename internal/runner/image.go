package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"github.com/sketchgen/sketchgen/spec"
)

// Image returns the file of the program, which a machine with no Go can run.
func (p *Program) Image() ([]byte, error) { return os.ReadFile(p.command[len(p.command)-1]) }

// StartImage runs such a file, which was built from the specs. It keeps a temporary copy until the process is closed.
func StartImage(ctx context.Context, specs []spec.Spec, image []byte) (*Process, error) {
	dir, err := os.MkdirTemp(os.Getenv("SKETCHGEN_CACHE"), cachePrefix)
	if err != nil {
		return nil, cacheError(err)
	}
	path := filepath.Join(dir, "program.exe")
	// A process that another goroutine starts meanwhile would inherit the open file, which could then not be run.
	syscall.ForkLock.RLock()
	err = os.WriteFile(path, image, 0o700)
	syscall.ForkLock.RUnlock()
	var process *Process
	if err == nil {
		process, err = (&Program{Specs: specs, command: []string{path}}).Start(ctx)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("the sketcher does not start, perhaps as it was built for another system: %w", err), removeAll(dir))
	}
	process.temporary = dir
	return process, nil
}
