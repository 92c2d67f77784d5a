package portable

import (
	"fmt"

	. "github.com/dave/jennifer/jen"
)

// counter names the counter of a loop.
func counter(depth int) *Statement {
	if letters := "ijklmn"; depth < len(letters) {
		return Id(letters[depth : depth+1])
	}
	return Id(fmt.Sprint("i", depth))
}

// A term is the counter of a loop times a stride.
type term struct{ depth, stride int }

// An offset is a constant plus terms.
type offset struct {
	constant int
	terms    []term
}

func (o offset) isZero() bool { return o.constant == 0 && len(o.terms) == 0 }

func index(o offset) *Statement {
	sum, empty := Null(), true
	if o.constant != 0 || len(o.terms) == 0 {
		sum, empty = sum.Lit(o.constant), false
	}
	for _, t := range o.terms {
		if t.stride < 0 {
			sum.Op("-")
		} else if !empty {
			sum.Op("+")
		}
		sum, empty = sum.Add(counter(t.depth)), false
		if size := max(t.stride, -t.stride); size != 1 {
			sum.Op("*").Lit(size)
		}
	}
	return sum
}
