package recall

import (
	"context"
	"fmt"

	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/tuning/axes"
	"github.com/sketchgen/sketchgen/spec"
)

// Advice returns the ways in which the codes of s, which have a result, suit the rows or the queries badly.
func (b *Benchmark) Advice(ctx context.Context, s spec.Spec, has Result) ([]string, error) {
	code := sketch.CodeOf(s.Tree())
	if code.Axes != nil {
		return b.axesAdvice(code)
	}
	const leastGain = 0.01
	if !(b.offCenter(code.Center) > worthCentering) || has.Recall > 1-leastGain {
		return nil, nil
	}
	t, err := b.NewTrials(s)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	s.Center = t.mean
	centered, err := t.measure(ctx, s, everyRow)
	if err != nil || centered.Recall-has.Recall < max(leastGain, 2*has.Margin, (1-has.Recall)/6) {
		return nil, err
	}
	wayOut := "sketchgen tune -recall writes one"
	if has.Centered {
		wayOut = "remove the key, and sketchgen tune -recall writes a new one"
	}
	return []string{fmt.Sprintf("the mean of the rows as the center would raise the recall from %.3f to %.3f: %s.", has.Recall, centered.Recall, wayOut)}, nil
}

// axesAdvice says so if the axes miss far more of the rows, or of the queries, than they did when they were learnt.
func (b *Benchmark) axesAdvice(code *sketch.Code) (advice []string, err error) {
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
	check(rows, "rows of "+b.rows.Source, "run sketchgen tune on these rows, and encode all rows again")
	if b.queries[0].own < 0 {
		var queries []float64
		for _, q := range b.queries {
			queries = append(queries, q.row.Value...)
		}
		check(queries, "queries of "+b.source, "run sketchgen tune with -queries, which writes plain codes if they find more")
	}
	return advice, nil
}
