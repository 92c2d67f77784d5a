package main

import (
	"flag"
	"strings"
	"testing"
)

func TestEveryFlagIsInTheHelp(t *testing.T) {
	keys := keysHelp()
	for _, c := range commands {
		flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
		c.setup(flags)
		help := c.help(flags)
		flags.VisitAll(func(f *flag.Flag) {
			if listed := "\n  -" + strings.TrimPrefix(f.Name, "modulation.") + " "; !strings.Contains(help+keys, listed) && !strings.Contains(keys, "-"+f.Name+" ") {
				t.Errorf("the flag -%s of %s is in no group", f.Name, c.name)
			}
		})
		if lines := strings.Count(help, "\n"); lines > 60 {
			t.Errorf("the help of %s has %d lines", c.name, lines)
		}
	}
}
