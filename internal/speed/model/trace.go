package model

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// trace runs the i-th sketcher, and returns its back end and the steps of a warm call.
func (p *Program) trace(ctx context.Context, i int, o Options) (backend string, steps []step, err error) {
	log, err := os.CreateTemp("", "trace")
	if err != nil {
		return "", nil, err
	}
	defer func() { err = errors.Join(err, log.Close(), os.Remove(log.Name())) }()

	qemu := exec.CommandContext(ctx, p.tools.qemu, "-d", "exec,nochain",
		"-dfilter", strings.Join(p.code.ranges, ","), "-D", log.Name(), p.path, strconv.Itoa(i), cmp.Or(o.Call, "Sketch"))
	debug := "GODEBUG=asyncpreemptoff=1"
	if o.Portable {
		debug += ",cpu.all=off"
	}
	// With one processor and no collector, the second call finds the scratch of the first in its pool.
	// qemu logs every instruction under either of two settings: version 8.1 renamed it.
	qemu.Env = []string{debug, "GOMAXPROCS=1", "GOGC=off", "QEMU_SINGLESTEP=1", "QEMU_ONE_INSN_PER_TB=1"}
	if backend, err = run(qemu); err != nil {
		return "", nil, err
	}
	steps, err = p.code.betweenMarks(log)
	return backend, steps, err
}

// betweenMarks reads qemu's log, in which an instruction is "Trace 0: host [base/address/flags/flags]".
func (c *code) betweenMarks(log io.Reader) (steps []step, err error) {
	lines := bufio.NewScanner(log)
	for lines.Scan() {
		fields := strings.SplitN(lines.Text(), "/", 3)
		if len(fields) < 3 || !strings.HasPrefix(fields[0], "Trace") {
			continue
		}
		address, err := strconv.ParseUint(fields[1], 16, 64)
		if err != nil {
			return nil, fmt.Errorf("qemu's log: %w", err)
		}
		if address == c.mark && steps != nil {
			return steps, nil
		}
		if address == c.mark || steps != nil {
			steps = append(steps, c.steps[address])
		}
	}
	return nil, errors.Join(errors.New("qemu's log lacks the two calls of mark"), lines.Err())
}
