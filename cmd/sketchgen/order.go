package main

import (
	"flag"
	"strings"

	"github.com/sketchgen/sketchgen/spec"
)

// orderFlag is -order of a command that trains. It names a column, but is also the key order, which the kernel arccos sets to 0 or 1.
type orderFlag struct {
	key   flag.Value
	given []string
}

// newOrderFlag takes the place of the key's flag.
func newOrderFlag(flags *flag.FlagSet) *orderFlag {
	f := flags.Lookup("order")
	o := &orderFlag{key: f.Value}
	f.Value, f.Usage = o, "hold out the latest rows, by the dates or the numbers of this `column`; for the kernel arccos, 0 or 1 is the key order"
	return o
}

func (o *orderFlag) String() string { return strings.Join(o.given, ",") }

func (o *orderFlag) Set(text string) error {
	o.given = append(o.given, text)
	return nil
}

// settle passes on what is meant for the key, and returns the column or "". The kernel is "" if it is to be searched for.
func (o *orderFlag) settle(kernel spec.Kernel) (column string, err error) {
	for _, text := range o.given {
		switch {
		case text == "0" || text == "1" && (kernel == "" || kernel == spec.Arccos):
			if text == "1" && kernel == "" {
				warn([]string{"-order 1 is taken for that key of the kernel arccos, and not for a column: for the first column, give its name, or -order number:1."})
			}
			err = o.key.Set(text)
		case column != "":
			return "", usageError("-order names two columns: give one")
		default:
			column = text
		}
	}
	return column, err
}
