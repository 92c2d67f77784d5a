package gen

import (
	"fmt"

	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/internal/plan"
)

// stage returns the body of a stage in Go. Every index stays within a constant
// range of an array, so that the compiler can drop the bounds checks.
func (b *backend) stage(s plan.Stage) ([]Code, error) {
	switch s := s.(type) {
	case plan.Hadamard:
		return hadamard(s), nil
	case plan.Butterflies:
		return []Code{pass(s, nil)}, nil
	case plan.Product:
		return product(s), nil
	case plan.SumSquares:
		return b.sumSquares(), nil
	case plan.InverseNorm:
		return b.inverseNorm(), nil
	case plan.Scale:
		return scale(), nil
	}
	return nil, fmt.Errorf("no Go for the stage %s", s.Name())
}

// A block collects straight-line code in which each value has a name of its own.
type block struct {
	statements []Code
	values     int
}

func (b *block) add(statement Code) { b.statements = append(b.statements, statement) }

// let names the values of expressions.
func (b *block) let(expressions ...Code) []Code {
	names := make([]Code, len(expressions))
	for i := range names {
		names[i] = Id(fmt.Sprint("v", b.values))
		b.values++
	}
	b.add(List(names...).Op(":=").List(expressions...))
	return names
}

func (b *block) butterfly(x, y Code) (sum, difference Code) {
	v := b.let(Add(x).Op("+").Add(y), Add(x).Op("-").Add(y))
	return v[0], v[1]
}
