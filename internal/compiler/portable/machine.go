// Package portable writes stages in Go, for every processor that has no assembly.
package portable

import (
	"fmt"
	"slices"

	. "github.com/dave/jennifer/jen"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// A writer writes a stage in Go. It is an [machine.Machine] of one lane, whose
// values are variables and elements of arrays.
//
// The arrays have constant lengths and the loops constant counts, so that the
// compiler can drop the bounds checks.
type writer struct {
	float      machine.Type
	loops      []machine.Strides
	statements []Code
	variables  int
	constants  map[value]bool

	latest     *Statement            // the variable that the last statement declares
	definition *Statement            // its value, which can still grow
	indices    map[string]*Statement // loaded in this block
}

type value = machine.Value

// Body returns the body of a stage.
func Body(t machine.Target, s stage.Stage) ([]Code, error) {
	m := &writer{float: t.Float, indices: map[string]*Statement{}, constants: map[value]bool{}}
	err := stage.Emit(m, t, s)
	return m.statements, err
}

// of returns a value as an expression that can be extended.
func of(v value) *Statement { return Add(v.(*Statement)) }

func (m *writer) add(statement Code) { m.statements, m.latest = append(m.statements, statement), nil }

func (m *writer) variable() *Statement {
	m.variables++
	return Id(fmt.Sprint("v", m.variables))
}

func (m *writer) let(expression *Statement) value {
	v := m.variable()
	m.add(Add(v).Op(":=").Add(expression))
	m.latest, m.definition = v, expression
	return v
}

func (m *writer) binary(a value, op string, b value) value { return m.let(of(a).Op(op).Add(of(b))) }

func (m *writer) Loop(count int, by machine.Strides, body func()) {
	outer, depth := m.statements, len(m.loops)
	m.statements, m.loops, m.latest = nil, append(m.loops, by), nil
	body()
	loop := For(counter(depth).Op(":=").Range().Lit(count)).Block(m.statements...)
	m.statements, m.loops = outer, m.loops[:depth]
	m.add(loop)
	clear(m.indices)
}

func (m *writer) Comment(text string) { m.add(Comment(text)) }

func (m *writer) offset(param string, i int) offset {
	at := offset{constant: i}
	for depth, by := range m.loops {
		if by[param] != 0 {
			at.terms = append(at.terms, term{depth, by[param]})
		}
	}
	return at
}

func (m *writer) At(param string, i int) value { return Id(param).Index(index(m.offset(param, i))) }

func (m *writer) Indexed(param string, i int, by value, below int) value {
	at := of(by)
	if below > 0 {
		at.Op("&").Lit(below - 1)
	}
	if start := m.offset(param, i); !start.isZero() {
		at.Op("+").Add(index(start))
	}
	return Id(param).Index(at)
}

// Index loads an index only once, as the compiler cannot tell that stores leave it alone.
func (m *writer) Index(place value) value {
	key := place.(*Statement).GoString()
	if m.indices[key] == nil {
		m.indices[key] = m.let(Int().Call(of(place))).(*Statement)
	}
	return m.indices[key]
}

// Load converts a constant, which would otherwise become a float64.
func (m *writer) Load(_ int, place value) value {
	if m.constants[place] {
		return m.let(m.narrow(of(place)))
	}
	return m.let(of(place))
}

func (m *writer) Stream(v, place value)       { m.Store(1, v, place) }
func (m *writer) Fence()                      {}
func (m *writer) Prefetch(value)              {}
func (m *writer) Broadcast(place value) value { return m.let(of(place)) }
func (m *writer) Keep(place value) value      { return place }
func (m *writer) Store(_ int, v, place value) { m.add(of(place).Op("=").Add(of(v))) }

func (m *writer) Gather(place func(int) value) value { return m.let(of(place(0))) }

func (m *writer) Accumulate(sum value, factors ...value) {
	product := of(factors[0])
	for _, f := range factors[1:] {
		product.Op("*").Add(of(f))
	}
	m.add(of(sum).Op("+=").Add(product))
}

func (m *writer) Constant(lane func(int) float64) value {
	c := Lit(lane(0))
	m.constants[c] = true
	return c
}

func (m *writer) Zero() value {
	v := m.variable()
	m.add(Var().Add(v).Id(m.float.String()))
	return v
}

func (m *writer) Add(a, b value) value { return m.binary(a, "+", b) }
func (m *writer) Sub(a, b value) value { return m.binary(a, "-", b) }

// Mul rounds by a conversion. The compiler could otherwise fuse either product of
// a sum, and choose differently for one row than for a batch.
func (m *writer) Mul(a, b value) value { return m.let(m.narrow(of(a).Op("*").Add(of(b)))) }

func (m *writer) Butterfly(a, b value) (sum, difference value) {
	s, d := m.variable(), m.variable()
	m.add(List(s, d).Op(":=").List(of(a).Op("+").Add(of(b)), of(a).Op("-").Add(of(b))))
	return s, d
}

func (m *writer) AddTo(sum, a, b value) value { return m.update(sum, "+", a, b) }
func (m *writer) SubTo(sum, a, b value) value { return m.update(sum, "-", a, b) }

// update extends the declaration of sum if that was the last statement.
func (m *writer) update(sum value, op string, a, b value) value {
	product := of(a).Op("*").Add(of(b))
	if sum == m.latest && !slices.Contains([]value{a, b}, sum) {
		m.definition.Op(op).Add(product)
	} else {
		m.add(of(sum).Op(op + "=").Add(product))
	}
	return sum
}

func (m *writer) HornerTo(sum, x, c value) value {
	m.add(of(sum).Op("=").Add(of(sum)).Op("*").Add(of(x)).Op("+").Add(of(c)))
	return sum
}

func (m *writer) Increase(sum, v value) { m.add(of(sum).Op("+=").Add(of(v))) }

func (m *writer) narrow(wide Code) *Statement { return Id(m.float.String()).Call(wide) }

// math calls a function of that package on v, and any other arguments.
func (m *writer) math(name string, v value, more ...Code) value {
	if m.float == machine.Float64 {
		return m.let(Id("math." + name).Call(append([]Code{of(v)}, more...)...))
	}
	return m.let(m.narrow(Id("math." + name).Call(append([]Code{Float64().Call(of(v))}, more...)...)))
}

func (m *writer) Abs(v value) value      { return m.math("Abs", v) }
func (m *writer) Round(v value) value    { return m.math("RoundToEven", v) }
func (m *writer) Ldexp(v, n value) value { return m.math("Ldexp", v, Int().Call(of(n))) }

func (m *writer) Clamp(v value, limit float64) value {
	return m.math("Max", m.math("Min", v, Lit(limit)), Lit(-limit))
}

func (m *writer) Sign(v value, size float64) value {
	sign := m.let(m.narrow(Lit(-size)))
	m.add(If(of(v).Op(">").Lit(0)).Block(of(sign).Op("=").Lit(size)))
	return sign
}

func (m *writer) StorePositive(param string, place value) {
	word := m.let(Uint64().Call(Lit(0)))
	m.Loop(64, machine.Strides{param: 1}, func() {
		m.add(If(of(m.At(param, 0)).Op(">").Lit(0)).Block(of(word).Op("|=").Lit(1).Op("<<").Add(counter(len(m.loops) - 1))))
	})
	m.Store(1, word, place)
}

func (m *writer) First(_ int, v value) value { return m.let(of(v)) }

func (m *writer) Zip(_ int, a, b value) (low, high value) { return a, b }

func (m *writer) Shuffle(sources []value, pick func(int) int) value {
	return m.let(of(sources[pick(0)]))
}

// No plan for one lane asks for these.

func (m *writer) StoreRuns(int, value, func(int) value)    { panic(errOneLane) }
func (m *writer) GatherPairs(func(int) value) (_, _ value) { panic(errOneLane) }
func (m *writer) Swap(value, int) value                    { panic(errOneLane) }
func (m *writer) Duplicate(value, int) value               { panic(errOneLane) }
func (m *writer) Lookup(value) func(table []value) value   { panic(errOneLane) }
func (m *writer) Pick([]value, value) value                { panic(errOneLane) }
func (m *writer) ShiftLanes(value, int) value              { panic(errOneLane) }
func (m *writer) ShiftLanesBy(value, value) value          { panic(errOneLane) }

const errOneLane = "gen: Go has a single lane"

func (m *writer) Words() int                  { return 1 }
func (m *writer) LoadWords(place value) value { return m.let(Uint64().Call(of(place))) }
func (m *writer) StoreWords(v, place value)   { m.Store(1, Uint32().Call(of(v)), place) }
func (m *writer) Word(constant uint64) value  { return Id(fmt.Sprint(constant)) }
func (m *writer) KeepWord(place value) value  { return place }
func (m *writer) AddWords(a, b value) value   { return m.binary(a, "+", b) }
func (m *writer) AndWords(a, b value) value   { return m.binary(a, "&", b) }
func (m *writer) MulWords(a, b value) value   { return m.binary(a, "*", b) }

func (m *writer) ShiftWords(v value, right int) value { return m.binary(v, ">>", Lit(right)) }

func (m *writer) StoreSigned(v value, size float64, place value) {
	sign := Lit(1).Op("-").Lit(2).Op("*").Int().Call(of(v).Op("&").Lit(1))
	m.Store(1, Id(m.float.String()).Call(sign).Op("*").Lit(size), place)
}
