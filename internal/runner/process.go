package runner

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"

	"github.com/sketchgen/sketchgen/internal/runner/driver"
	"github.com/sketchgen/sketchgen/spec"
)

// Process is a running program. It serves one goroutine at a time.
type Process struct {
	Specs []spec.Spec

	options   Options
	methods   map[int][]string // of each sketcher that has been asked
	ctx       context.Context
	cmd       *exec.Cmd
	stdin     io.Closer
	stderr    bytes.Buffer
	encoder   *gob.Encoder
	decoder   *gob.Decoder
	temporary string // a folder to remove once it has ended, or ""
	closing   sync.Once
	err       error // why it ended
}

// With builds the specs, and passes their running program to use.
func With(ctx context.Context, specs []spec.Spec, o Options, use func(*Process) error) error {
	program, err := Build(ctx, specs, o)
	if err != nil {
		return err
	}
	return program.With(ctx, use)
}

// Start builds the specs without their models, and runs them until [Process.Close].
func Start(ctx context.Context, specs []spec.Spec) (*Process, error) {
	program, err := Build(ctx, specs, Options{})
	if err != nil {
		return nil, err
	}
	return program.Start(ctx)
}

// With passes the running program to use.
func (p *Program) With(ctx context.Context, use func(*Process) error) error {
	process, err := p.Start(ctx)
	if err != nil {
		return err
	}
	err = use(process)
	if closeErr := process.Close(); closeErr != nil && !errors.Is(err, closeErr) {
		return errors.Join(err, closeErr)
	}
	return err
}

// Start runs the program until [Process.Close], or until ctx ends.
func (p *Program) Start(ctx context.Context) (*Process, error) {
	process := &Process{Specs: p.Specs, options: p.options, methods: map[int][]string{}, ctx: ctx, cmd: command(ctx, p.command[0], p.command[1:]...)}
	process.cmd.Stderr = &process.stderr
	stdin, err := process.cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := process.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	process.stdin, process.encoder, process.decoder = stdin, gob.NewEncoder(stdin), gob.NewDecoder(stdout)
	err = process.cmd.Start()
	switch {
	case err == nil:
		return process, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	return nil, fmt.Errorf("%w: set SKETCHGEN_CACHE to a folder where programs may run", err)
}

// Close ends the process, and reports whether it had crashed.
func (p *Process) Close() error {
	p.closing.Do(func() {
		_ = p.stdin.Close() // Wait has the better account of a failure.
		err := p.cmd.Wait()
		_ = os.RemoveAll(p.temporary) // It has only a copy.
		switch {
		case p.ctx.Err() != nil:
			p.err = p.ctx.Err()
		case err != nil:
			p.err = fmt.Errorf("the sketcher crashed: %w\n%.2000s", err, p.stderr.Bytes())
		}
	})
	return p.err
}

func (p *Process) ask(r driver.Request) (driver.Response, error) {
	var response driver.Response
	if p.ctx.Err() != nil {
		return response, p.Close()
	}
	err := p.encoder.Encode(r)
	if err == nil {
		err = p.decoder.Decode(&response)
	}
	switch {
	case err != nil && p.Close() != nil:
		return response, p.err
	case response.Err != "":
		return response, errors.New(response.Err)
	}
	return response, err
}

// Backends lists the back ends of a sketcher that can run, fastest first.
func (p *Process) Backends(sketcher int) ([]string, error) {
	response, err := p.ask(driver.Request{Sketcher: sketcher, Method: "Backends"})
	return response.Texts, err
}

func (p *Process) methodsOf(sketcher int) ([]string, error) {
	if p.methods[sketcher] != nil {
		return p.methods[sketcher], nil
	}
	response, err := p.ask(driver.Request{Sketcher: sketcher, Method: "Methods"})
	p.methods[sketcher] = response.Texts
	return response.Texts, err
}
