// Package relevance learns how much each column of a table counts in the distance between two rows (automatic relevance determination).
//
// A column has a weight, and a column of numbers may also have a curve, which stretches the ranges
// where the target changes and shrinks the others. Both descend the marginal likelihood of a
// Gaussian process, which needs no held-out rows, on one batch of rows after another.
//
// A model must not be rewarded for finding the other rows of a group, or of the same few days, since new rows will have none.
// So the process gives each group, and each stretch of time, an offset of its own, which explains what its rows share.
package relevance

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/survey"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A Learner improves the preparation of a table, for one kernel.
type Learner struct {
	// Batch is how many rows one step looks at. Its work goes by the cube of that.
	Batch int

	table   *survey.Table
	index   []int          // of the rows that it may look at
	targets linalg.Vectors // of those, at about unit size
	blocks  [][]int        // each has the group or the stretch of time of each of those
	kernel  sketch.Radial
	columns []column
	random  *rand.Rand

	// These are logarithms, like all parameters.
	scale, ridge parameter   // of all inputs together, and of the Gaussian process
	offsets      []parameter // the variance of those of each of the blocks
}

// New starts from a preparation, under which rows are about so far apart. The kernel has a bandwidth of 1.
// Only the rows at index are looked at, which have these labels.
func New(t *survey.Table, labels dataset.Labels, index []int, kernel sketch.Radial, start []prepare.Column, distance float64) *Learner {
	l := &Learner{Batch: 5 * linalg.Side, table: t, kernel: kernel, random: rand.New(rand.NewPCG(1, 2))}
	kept := l.thinned(labels)
	for _, k := range kept {
		l.index = append(l.index, index[k])
	}
	labels = labels.Subset(kept)
	labels.Weights, l.blocks = nil, blocksOf(labels)
	l.offsets = make([]parameter, len(l.blocks))
	l.scale.value, l.ridge.value = -math.Log(distance), math.Log(0.1)
	for c, entry := range start {
		l.columns = append(l.columns, newColumn(t.Columns[c], entry))
	}
	l.targets = labels.Centred()
	for t := 0; t < len(l.targets) && labels.Classes == nil; t++ {
		y := l.targets[t]
		floats.Scale(1/cmp.Or(floats.Norm(y, math.Inf(1)), 1), y)
		floats.Scale(1/cmp.Or(stat.PopStdDev(y, nil), 1), y)
	}
	return l
}

// One row in so many may share its group, and mislead nothing.
const harmless = 100

// thinned returns the places of the rows that are no copies. One that weighs less than the mean is among them only by that chance.
func (l *Learner) thinned(labels dataset.Labels) (kept []int) {
	const fewest = 50 // rows, which a few heavy ones must leave
	full := labels.MeanWeight()
	if labels.Weights != nil {
		full = min(full, slices.Sorted(slices.Values(labels.Weights))[max(0, labels.Len()-fewest)])
	}
	hasCopies := labels.HasCopies()
	for k := range labels.Len() {
		if (!hasCopies || !labels.Repeats[k] || k < 2) && (labels.Weights == nil || l.random.Float64()*full < labels.Weights[k]) {
			kept = append(kept, k)
		}
	}
	return kept
}

// blocksOf returns any groups of some rows, and any stretches of time.
func blocksOf(labels dataset.Labels) (blocks [][]int) {
	const stretches = 16
	if sharing := len(labels.Groups) - len(slices.Compact(slices.Sorted(slices.Values(labels.Groups)))); sharing > labels.Len()/harmless {
		blocks = append(blocks, labels.Groups)
	}
	if labels.Times != nil {
		blocks = append(blocks, labels.Stretches(stretches))
	}
	return blocks
}

// Bend gives each column of numbers a curve, for later steps to shape. It reports whether any has one.
func (l *Learner) Bend() (bent bool) {
	for c := range l.columns {
		if column := &l.columns[c]; column.bend() {
			column.numbers, bent = l.table.Readings(c, column.start, ""), true
		}
	}
	return bent
}

// Descend takes so many steps, which get shorter. It calls done after each.
func (l *Learner) Descend(ctx context.Context, steps int, done func()) error {
	for step := range steps {
		if err := l.step(ctx, 0.2*min(1, 2*float64(steps-step)/float64(steps))); err != nil {
			return err
		}
		done()
	}
	return nil
}

func (l *Learner) entries() []prepare.Column {
	entries := make([]prepare.Column, len(l.columns))
	for c := range l.columns {
		entries[c] = l.columns[c].entry(math.Exp(l.scale.value))
	}
	return entries
}

func (l *Learner) step(ctx context.Context, rate float64) error {
	batch, points := l.batch()
	y := make(linalg.Vectors, len(l.targets))
	for t, all := range l.targets {
		for _, i := range batch {
			y[t] = append(y[t], all[i])
		}
	}
	effects := make([]effect, len(l.blocks))
	for e, all := range l.blocks {
		effects[e].variance = math.Exp(l.offsets[e].value)
		for _, i := range batch {
			effects[e].block = append(effects[e].block, all[i])
		}
	}
	slopes, byRidge, err := marginalLikelihoodGradient(ctx, l.kernel, math.Exp(l.ridge.value), effects, points, y)
	if err != nil {
		return err
	}
	for e, effect := range effects {
		l.offsets[e].descend(1.5*rate, effect.slope)
		l.offsets[e].value = min(l.offsets[e].value, math.Log(100))
	}
	// The batch stands for all rows, against which a prior counts once.
	// Among very many columns, most slopes are noise, and long steps would add that up.
	calm := max(0.3, min(1, math.Sqrt(60/float64(len(l.columns)))))
	g := gradient{rate: calm * rate, prior: float64(len(batch)) / float64(len(l.index)), scale: math.Exp(l.scale.value), points: points, slopes: slopes}
	for _, i := range batch {
		g.rows = append(g.rows, l.index[i])
	}
	byScale := 0.0
	for c := range l.columns {
		byScale += l.columns[c].descend(g)
		g.first += l.columns[c].start.Inputs()
	}
	l.scale.descend(rate, byScale)
	if spread := Spread(l.entries()); spread < LeastSpread {
		l.scale.value += math.Log(LeastSpread / spread)
	}
	l.ridge.descend(1.5*rate, byRidge)
	l.ridge.value = max(math.Log(leastRidge), min(l.ridge.value, math.Log(100)))
	return nil
}

// These keep the process within what a model in float32 can follow. A wider kernel, with less ridge, is
// hardly another model, but its values differ only in their last digits.
const (
	leastRidge = 1e-4
	// LeastSpread is the typical distance between rows, in bandwidths.
	LeastSpread = 0.15
)

// Spread returns about the distance between two rows, if each column of numbers has unit variance but for its weight.
func Spread(entries []prepare.Column) float64 {
	var squares float64
	for _, e := range entries {
		if e.Inputs() > 0 {
			squares += 2 * math.Pow(cmp.Or(e.Weight, 1), 2)
		}
	}
	return math.Sqrt(squares)
}

// batch returns some rows, by their places in the index, and their inputs.
//
// Half of the batches are random, and show the broad shape. But a model of many rows predicts from near
// ones, so the others are neighbourhoods: the rows that are nearest to a random one, among several batches.
func (l *Learner) batch() (batch []int, points [][]float64) {
	entries := l.entries()
	read, d := l.table.Prepared(entries).Reader(), prepare.Inputs(entries)
	pool := l.random.Perm(len(l.index))
	most := l.Batch
	if l.random.IntN(2) == 0 {
		most = max(l.Batch, min(8*l.Batch, (1<<20)/d))
	}
	pool = pool[:min(len(pool), most)]
	inputs, distances := slices.Collect(slices.Chunk(make([]float64, len(pool)*d), d)), make([]float64, len(pool))
	for k, i := range pool {
		row, _ := read(l.index[i]) // The table is in memory.
		copy(inputs[k], row.Value)
		for j, v := range inputs[0] {
			distances[k] += (v - inputs[k][j]) * (v - inputs[k][j])
		}
	}
	order := make([]int, len(pool))
	floats.Argsort(distances, order)
	for _, k := range order[:min(len(order), l.Batch)] {
		batch, points = append(batch, pool[k]), append(points, inputs[k])
	}
	return batch, points
}

// Result returns the preparation so far, with few digits and with weights whose mean square is 1.
// It goes with a bandwidth of distance, and about that ridge.
func (l *Learner) Result() (entries []prepare.Column, distance, ridge float64) {
	var squares, count float64
	for _, c := range l.columns {
		if c.gains != nil {
			squares, count = squares+c.size()*c.size(), count+1
		}
	}
	unit := math.Sqrt(squares / count)
	for _, c := range l.columns {
		entries = append(entries, c.readable(1/unit))
	}
	return entries, 1 / unit / math.Exp(l.scale.value), math.Exp(l.ridge.value)
}

// A parameter descends by Adam: at about the given rate, whatever the size of its slopes.
type parameter struct {
	value        float64
	mean, square float64 // of the recent slopes
	steps        float64
}

func (p *parameter) descend(rate, slope float64) {
	const forMean, forSquare = 0.7, 0.95
	if slope-slope != 0 {
		return
	}
	p.steps++
	p.mean, p.square = forMean*p.mean+(1-forMean)*slope, forSquare*p.square+(1-forSquare)*slope*slope
	mean, square := p.mean/(1-math.Pow(forMean, p.steps)), p.square/(1-math.Pow(forSquare, p.steps))
	p.value -= rate * mean / (math.Sqrt(square) + 1e-6)
}
