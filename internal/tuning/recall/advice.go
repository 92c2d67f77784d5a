package recall

import (
	"context"
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/axes"
	"github.com/sketchgen/sketchgen/spec"
)

// Advice returns the ways in which the codes of s, which have a result, suit the rows or the queries badly.
func (b *Benchmark) Advice(ctx context.Context, s spec.Spec, has Result) (advice []string, err error) {
	t, err := b.NewTrials(s)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	code := sketch.CodeOf(s.Tree())
	if code.Axes != nil {
		advice, err = b.leftOut(code)
	}
	if err == nil {
		advice, err = t.otherCenter(ctx, advice, s, has)
	}
	if err != nil || code.Axes == nil {
		return advice, err
	}
	// Rows can also suit the axes badly by lying along the wrong ones.
	t.spec.Center = ""
	plain, err := t.Try(ctx, Centered, has.Bytes-t.NumberBytes(Centered))
	if plain != nil && plain.Recall > has.Recall+max(leastGain, 2*math.Hypot(has.Margin, plain.Margin)) {
		advice = append(advice, fmt.Sprintf("the axes no longer suit this search: plain codes of as many bytes would raise the recall from %.3f to %.3f: %s.",
			has.Recall, plain.Recall, tuneAgain))
	}
	return advice, err
}

const (
	leastGain = 0.01 // of recall, that is worth a warning
	tuneAgain = "run sketchgen tune with the same rows and queries, and encode all rows again"
)

// otherCenter adds to some advice, if the mean of the rows as the center of s would find far more.
func (t *Trials) otherCenter(ctx context.Context, advice []string, s spec.Spec, has Result) ([]string, error) {
	if !(t.offCenter(sketch.CodeOf(s.Tree()).Center) > worthCentering) || has.Recall > 1-leastGain {
		return advice, nil
	}
	s.Center = t.mean
	centered, err := t.buildAndMeasure(ctx, s, everyRow)
	if err != nil || centered.Recall-has.Recall < max(leastGain, 2*has.Margin, (1-has.Recall)/6) {
		return advice, err
	}
	wayOut := "sketchgen tune -recall writes one"
	if has.Centered {
		wayOut = "remove the key, and sketchgen tune -recall writes a new one"
	}
	return append(advice, fmt.Sprintf("the mean of the rows as the center would raise the recall from %.3f to %.3f: %s.", has.Recall, centered.Recall, wayOut)), nil
}

// leftOut says so if the axes miss far more of the rows, or of the queries, than they did when they were learnt.
func (b *Benchmark) leftOut(code *sketch.Code) (advice []string, err error) {
	rows, err := b.read(b.order[:min(len(b.order), 1000)])
	if err != nil {
		return nil, err
	}
	check := func(vectors []float64, what, wayOut string) {
		b.toResiduals(vectors, code.Center)
		if now, then := axes.LeftOut(code.Axes, vectors), code.Axes.LeftOut; now > then+min(then/2+0.01, (1-then)/4) {
			advice = append(advice, fmt.Sprintf("the %s do not suit the axes, which leave out %.0f%% of their variance, and left out %.0f%% when they were learnt: %s.",
				what, 100*now, 100*then, wayOut))
		}
	}
	check(rows, "rows of "+b.rows.Source, tuneAgain)
	if b.queries[0].own < 0 {
		var queries []float64
		for _, q := range b.queries {
			queries = append(queries, q.row.Value...)
		}
		check(queries, "queries of "+b.source, "the recall is lower for that, which more bytes or rescoring make up for")
	}
	return advice, nil
}
