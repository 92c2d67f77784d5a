package model

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	callOrReturn = regexp.MustCompile(`^(bl|blr|ret)\b`)
	totalCycles  = regexp.MustCompile(`Total Cycles:\s+(\d+)`)
)

// disassemble returns a line for llvm-mca for each distinct word of the steps.
func (t tools) disassemble(ctx context.Context, steps []step) (map[word]string, error) {
	text := map[word]string{}
	var words []word
	var input strings.Builder
	for _, s := range steps {
		if _, seen := text[s.word]; !seen {
			w := s.word
			text[w], words = "", append(words, w)
			fmt.Fprintln(&input, byte(w), byte(w>>8), byte(w>>16), byte(w>>24))
		}
	}
	// The first core is the oldest, so an instruction that it lacks is refused here.
	mc := exec.CommandContext(ctx, t.mc, "--disassemble", "-triple=aarch64", "-mcpu="+Cores[0].Name)
	mc.Stdin = strings.NewReader(input.String())
	out, err := run(mc)
	if err != nil {
		return nil, err
	}
	// An instruction is indented by a tab; the rest of a long comment is not.
	lines := slices.DeleteFunc(strings.Split(out, "\n"), func(line string) bool {
		return !strings.HasPrefix(line, "\t") || strings.HasPrefix(line, "\t.")
	})
	if len(lines) != len(words) {
		return nil, fmt.Errorf("%s decoded %d of %d instructions", t.mc, len(lines), len(words))
	}
	for i, line := range lines {
		line = strings.TrimSpace(line)
		// llvm-mca guesses 100 cycles for the body of a call, but the trace has the body.
		if callOrReturn.MatchString(line) {
			line = "b #0"
		}
		text[words[i]] = line + "\n"
	}
	return text, nil
}

// schedule returns the cycles that a core takes for the steps, run once.
func (t tools) schedule(ctx context.Context, core Core, steps []step, text map[word]string) (int, error) {
	var input strings.Builder
	for _, s := range steps {
		input.WriteString(text[s.word])
	}
	mca := exec.CommandContext(ctx, t.mca, "-mtriple=aarch64", "-mcpu="+core.Name, "-iterations=1", "-all-views=false", "-summary-view")
	mca.Stdin = strings.NewReader(input.String())
	out, err := run(mca)
	if err != nil {
		return 0, err
	}
	match := totalCycles.FindStringSubmatch(out)
	if match == nil {
		return 0, fmt.Errorf("%s printed no total of cycles:\n%s", t.mca, out)
	}
	return strconv.Atoi(match[1])
}
