package shards

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
)

// A question is about all rows.
type question struct {
	Topic   topic
	Classes []string // in the order of the model's targets
	Model   solver.Linear
}

type topic int

const (
	sumsTopic topic = iota
	censusTopic
	gradientTopic // at the model
	missedTopic   // by the model of a regression
)

// An answer has the part that its question asks for.
type answer struct {
	Sums     []byte
	Census   census
	Gradient solver.Gradient
	Missed   []float64 // as from [fit.Missed]
	Negative bool      // some label is, of a target that the trained model never predicts so
}

// A census is what an iterative solver must know of the rows before its first step.
type census struct {
	Rows    int
	Weight  float64 // of them all
	Classes map[string]bool
	// Totals has the weighted sum of the values of the features, and then of each target of a regression.
	Totals []float64
	// Sample has the rows with the lowest hashes, whichever files they are in.
	Sample []sampled
}

type sampled struct {
	Hash uint64
	Row  data.Row
}

// add adds the answer for other rows, apart from its sums.
func (a *answer) add(other answer) {
	a.Gradient.Add(other.Gradient)
	a.Negative = a.Negative || other.Negative
	a.Missed = joined(a.Missed, other.Missed, math.Hypot)
	c := &a.Census
	c.Rows, c.Totals = c.Rows+other.Census.Rows, joined(c.Totals, other.Census.Totals, func(x, y float64) float64 { return x + y })
	c.Weight += other.Census.Weight
	if c.Classes == nil {
		c.Classes = map[string]bool{}
	}
	maps.Copy(c.Classes, other.Census.Classes)

	const mostNumbers = 1 << 23 // of a sample
	c.Sample = append(c.Sample, other.Census.Sample...)
	slices.SortFunc(c.Sample, func(a, b sampled) int { return cmp.Compare(a.Hash, b.Hash) })
	for i, numbers := 0, 0; i < len(c.Sample); i++ {
		numbers += len(c.Sample[i].Row.Value)
		if i == feature.MostSampled || i > 0 && numbers > mostNumbers {
			c.Sample = c.Sample[:i]
		}
	}
}

// joined joins each entry of a vector with the same one of another. Nil stands for zeros.
func joined(own, other []float64, join func(x, y float64) float64) []float64 {
	if own == nil {
		return other
	}
	for i, y := range other {
		own[i] = join(own[i], y)
	}
	return own
}

// Combine adds up answers.
func (j *Job) Combine(answers [][]byte) (_ []byte, err error) {
	var all answer
	var sums [][]byte
	for _, encoded := range answers {
		var a answer
		if len(encoded) == 0 {
			continue
		}
		if err := decode(encoded, &a); err != nil {
			return nil, err
		}
		all.add(a)
		sums = append(sums, a.Sums)
	}
	all.Sums, err = j.Merge(sums)
	return encode(all), err
}

// Answer answers a question for one file.
func (j *Job) Answer(ctx context.Context, encoded []byte, path string, o data.Options) (_ []byte, err error) {
	var q question
	var a answer
	if err := decode(encoded, &q); err != nil {
		return nil, err
	}
	if q.Topic == sumsTopic {
		a, err = j.sum(ctx, path, o)
		return encode(a), err
	}
	err = j.eachBlock(ctx, path, o, func(m feature.Map, rows dataset.InMemory, labels dataset.Labels) (err error) {
		part := answer{Negative: j.isNegative(labels)}
		if q.Topic != censusTopic {
			if labels, err = j.offset(path, rows, labels, q.Classes); err != nil {
				return err
			}
		}
		switch z := m.Values(rows); q.Topic {
		case censusTopic:
			part.Census, err = censusOf(ctx, m, rows, labels)
		case missedTopic:
			part.Missed, err = fit.Missed(ctx, q.Model, z, labels)
		default:
			part.Gradient, err = q.Model.Gradient(ctx, z, labels, j.Trained.Loss())
		}
		a.add(part)
		return err
	})
	return encode(a), err
}

// offset returns the labels of some rows by the classes of a model, with the direct terms of the trained one as their offsets.
func (j *Job) offset(path string, rows dataset.InMemory, labels dataset.Labels, classes []string) (dataset.Labels, error) {
	for r, class := range labels.Class {
		if labels.Class[r] = slices.Index(classes, labels.Classes[class]); labels.Class[r] < 0 {
			return labels, fmt.Errorf("%s: row %d: its class %.40q is new: use Refit.Fit, and leave the files as they are during it", path, rows[r].Line, labels.Classes[class])
		}
	}
	labels.Classes = classes
	set, err := dataset.Set{Rows: rows, Labels: labels}.Offset(j.Trained.Direct.Reclassed(j.Trained.Classes, classes))
	return set.Labels, err
}

func (j *Job) isNegative(labels dataset.Labels) bool {
	never := labels.NeverNegative()
	return slices.ContainsFunc(j.Trained.NonNegative, func(target int) bool { return !slices.Contains(never, target) })
}

func censusOf(ctx context.Context, m feature.Map, rows dataset.InMemory, labels dataset.Labels) (c census, err error) {
	c.Rows, c.Weight, c.Classes = len(rows), labels.TotalWeight(), map[string]bool{}
	for _, class := range labels.Classes {
		c.Classes[class] = true
	}
	c.Totals, err = solver.Total(ctx, m.Values(rows), m.Len(), labels)
	for _, mean := range labels.Means()[:len(labels.Values)] {
		c.Totals = append(c.Totals, mean*c.Weight)
	}
	for _, row := range rows {
		hash := fnv.New64a()
		_ = binary.Write(hash, binary.LittleEndian, append([]float64{float64(row.Line)}, row.Value...)) // A hash takes any bytes.
		c.Sample = append(c.Sample, sampled{rand.NewPCG(hash.Sum64(), 0).Uint64(), data.Row{Index: row.Index, Value: row.Value, Line: row.Line}})
	}
	return c, err
}

// eachBlock passes on the rows of a file that have a label, some at a time.
func (j *Job) eachBlock(ctx context.Context, path string, o data.Options, use func(feature.Map, dataset.InMemory, dataset.Labels) error) error {
	o.Categories, o.Text, o.Dates = "", "", "" // The spec and the model say how cells are read.
	o.SampleWeight = cmp.Or(o.SampleWeight, j.Trained.SampleWeight)
	o.Width, o.Prepare, o.Trained, o.Targets = j.Spec.InputDim(), j.Spec.Prepare, j.Trained.Schema(), j.Trained.Targets != nil
	r, err := data.Open(path, o)
	if err != nil {
		return unlessNoRows(err)
	}
	defer func() { _ = r.Close() }() // Nothing was written to it.
	trained, err := dataset.NewTrained(j.Trained, r)
	if err = cmp.Or(dataset.CheckLabelled(r), fit.CheckGaps(j.Spec, r), err); err != nil {
		return err
	}
	m, err := compiled.Features(ctx, j.Spec, r.Name, j.built)
	if err != nil {
		return err
	}
	defer m.Close()
	return unlessNoRows(dataset.EachBlock(r, len(j.Trained.Rows), func(rows dataset.InMemory) error {
		labels, err := trained.LabelsOf(rows)
		if err != nil {
			return err
		}
		return use(m, rows, labels)
	}))
}

// unlessNoRows lets one file among many be empty.
func unlessNoRows(err error) error {
	if errors.Is(err, data.ErrNoRows) {
		return nil
	}
	return err
}
