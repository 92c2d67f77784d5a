package plantest

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/compiler/interpret"
	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

func (c checker[F]) task(q *plan.Program, x []F) error {
	switch q.Task {
	case plan.Predict:
		return c.folded(q, q.Params[0].Len, x)
	case plan.Invert:
		z := c.normals(c.p.Output.Len, 1)
		return c.restores(q, z, reference.Transpose(c.tree, c.seed, widen(z)), reference.Norm(widen(z)))
	case plan.Encode:
		return c.coder().Check(c.encode(x), widen(x))
	case plan.Decode:
		code := c.encode(x)
		return c.restores(q, code, c.coder().Decode(code), c.coder().DecodedLength(code))
	case plan.Query:
		return c.query(q, c.codes(), c.encode(c.rows[0]), x)
	case plan.EncodeBare:
		return reference.NewCoder(c.codes().Bare(), c.seed).Check(c.encodeBare(x), widen(x))
	case plan.Probe:
		if c.codes().LooksUp() && c.p.ByteLanes >= 16 {
			return c.tables(q, x)
		}
		if !c.codes().LooksUp() {
			return c.query(q, c.codes().Bare(), c.encodeBare(c.rows[0]), x)
		}
		return nil // The generated tests hold Go's layout of the same levels to the tables.
	}
	return fmt.Errorf("plantest has no check for the task %s", q.Task)
}

// codes returns the head of a plan that has their tasks.
func (c checker[F]) codes() sketch.Codes { return c.tree.Head().(sketch.Codes) }

func (c checker[F]) coder() reference.Coder { return reference.NewCoder(c.codes(), c.seed) }

func (c checker[F]) encode(x []F) []byte {
	code := bytes.Repeat([]byte{0xff}, c.codes().Size())
	c.Run(c.p.ProgramOf(plan.Encode), Source[F]{}, code, x)
	return code
}

// restores requires that a program turns src into the row want, within the tolerance for a vector of the given length.
func (c checker[F]) restores(q *plan.Program, src any, want []float64, length float64) error {
	got := poison[F](len(want))
	c.Run(q, Source[F]{}, got, src)
	limit := reference.Tolerance(c.tree) * length * (1 + reference.WorstError(c.tree))
	if distance := floats.Distance(widen(got), want, 2); !(distance <= limit) {
		return fmt.Errorf("the row is %g from the reference, above the limit of %g", distance, limit)
	}
	return nil
}

// query takes the distances of a block of codes from y, by the comparisons that go with the plan's layout.
func (c checker[F]) query(q *plan.Program, h sketch.Codes, code []byte, y []F) error {
	f := lower.Fields(h.Code)
	query, sums, distances := make([]byte, q.Params[0].Len), make([]uint32, 4), make([]float32, 4)
	c.Run(q, Source[F]{}, query, y)

	target, codes := c.p.Target, bytes.Repeat(code, 4)
	if target.ByteLanes > 0 {
		if err := interpret.Run(target, stage.Dots{Fields: f, Count: 4}, sums, codes, query); err != nil {
			return err
		}
	} else {
		sum := map[int]func(_, _ []byte) uint32{1: support.SumOverBits, 2: support.SumOverPairs, 4: support.SumOverNibbles, 8: support.SumOverBytes}
		sums[3] = binary.LittleEndian.Uint32(query[f.StartAt():])
		for _, s := range f.Spans() {
			sums[3] += sum[s.Bits](code[s.At:][:(s.Len+7)&^7], query[s.PlanesAt:])
		}
	}
	estimates := stage.Estimates{Fields: f, Count: 4, Form: lower.DistanceForm(h.Code)}
	target = machine.Target{Float: machine.Float32, Lanes: 4, ByteLanes: 16}
	if err := interpret.Run(target, estimates, distances, []float32{0}, sums, codes, query); err != nil {
		return err
	}
	if want := reference.NewCoder(h, c.seed).Query(widen(y)).Distance(code); !want.Agrees(float64(distances[3])) {
		return fmt.Errorf("the distance is %g, but the reference has %+v", distances[3], want)
	}
	return nil
}
