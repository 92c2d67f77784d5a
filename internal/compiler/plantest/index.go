package plantest

import (
	"bytes"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/compiler/interpret"
	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
	"github.com/sketchgen/sketchgen/internal/compiler/support"
	"github.com/sketchgen/sketchgen/internal/reference"
)

// encodeBare returns the code that an index makes of a vector.
func (c checker[F]) encodeBare(x []F) []byte {
	task, _ := lower.IndexTasks(c.codes())
	code := bytes.Repeat([]byte{0xff}, c.codes().Size())
	c.Run(c.p.ProgramOf(task), Source[F]{}, code, x)
	return code[:c.codes().Bare().Size()]
}

// tables requires that a scan with the tables of y gives its product with what a code stands for, to the rounding of y.
func (c checker[F]) tables(q *plan.Program, y []F) error {
	h, code := c.codes(), c.encodeBare(c.rows[0])
	scan := stage.Scan{Group: lower.Group(h.Code), Probes: 1}
	probe, levels := make([]byte, scan.ProbeSize()), make([]byte, scan.LevelBytes())
	c.Run(q, Source[F]{}, probe, y)
	for j, b := range code[:scan.Len()] {
		levels[j*stage.GroupLen] = b
	}
	scaleOf := func(numbers []byte) float32 { return support.NumberAt(numbers) * support.NumberAt(numbers[4:]) }
	support.PutNumber(probe[scan.TermsAt()+stage.FactorTerm:], -float64(scaleOf(probe[scan.NumbersAt():])))
	numbers, floors := make([]float32, scan.Numbers()*stage.GroupLen), make([]float32, stage.GroupLen)
	numbers[stage.GroupLen] = scaleOf(code[scan.Len():])

	target := machine.Target{Float: machine.Float32, Lanes: 4, ByteLanes: 16, Registers: 16, Caches: machine.CommonCaches}
	if err := interpret.Run(target, scan, floors, []uint32{0}, levels, numbers, levels, probe); err != nil {
		return err
	}
	coder := reference.NewCoder(h.Bare(), c.seed)
	_, noise := h.IndexNoise()
	want := floats.Dot(coder.Decode(code), widen(y))
	limit := 6 * math.Sqrt(noise) * float64(support.NumberAt(code[scan.Len()+4:])) * float64(support.NumberAt(probe[scan.NumbersAt()+4:]))
	if !(math.Abs(float64(floors[0])-want) <= limit+1e-30) {
		return fmt.Errorf("the tables give the product %g, but the reference has %g ± %.2g", floors[0], want, limit)
	}
	return nil
}
