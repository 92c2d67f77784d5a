package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/sketchgen/sketchgen/internal/tuning/recall"
	"github.com/sketchgen/sketchgen/internal/tuning/retune"
	"github.com/sketchgen/sketchgen/spec"
)

// recallTuning is one run of tune -recall or -bytes.
type recallTuning struct {
	goal       recall.Goal
	file       codesFile
	keepOutput bool
	plain      bool // no axes are wanted
	asJSON     bool
}

func (t recallTuning) run(ctx context.Context, out *output, b *recall.Benchmark, s spec.Spec, source string) error {
	scope := b.Scope()
	if found := either(t.goal.Rescored, scope.Rescore, scope.Nearest); scope.Searched <= found {
		return fmt.Errorf("%s: any code finds the nearest %d of %d rows: give about as many rows as you will search", source, scope.Nearest, scope.Searched)
	}
	t.file.takeMean(s, b.Mean())
	err := t.file.checkCenter()
	if err != nil {
		return err
	}
	trials, err := b.NewTrials(s)
	if err != nil {
		return err
	}
	defer trials.Close()
	trials.KeepOutput, trials.MostBytes = t.keepOutput, t.goal.Bytes
	best, advice, err := t.choose(ctx, trials, s)
	progress("")
	if err != nil {
		return err
	}
	best.Spec.Weights, best.Spec.Variance = s.Weights, s.Variance
	text, err := t.file.write(*best, t.heading(*best, b))
	if err != nil {
		return err
	}
	candidates, warnings := trials.Candidates(), append(slices.Clone(b.Warnings), advice...)
	t.explain(*best, candidates, b)
	warn(warnings)
	if t.asJSON {
		return out.json(struct {
			RecallReport
			Candidates []recall.Candidate `json:"candidates"`
			Warnings   []string           `json:"warnings"`
			Spec       string             `json:"spec"`
		}{RecallReport{best.Result, scope}, candidates, warnings, text})
	}
	printTuning(out, t.rows(candidates, *best), text, t.file.path)
	return nil
}

// choose returns the best candidate that can be written. The mean and the axes are files, and so need a spec that is one.
func (t recallTuning) choose(ctx context.Context, trials *recall.Trials, s spec.Spec) (best *recall.Candidate, advice []string, err error) {
	kinds := slices.DeleteFunc(trials.Kinds(), func(k recall.Kind) bool { return t.plain && k == recall.OnAxes })
	best, err = trials.Choose(ctx, t.goal, kinds)
	alone := either(s.Center == "", recall.Bare, recall.Centered)
	switch {
	case err != nil:
		return nil, nil, err
	case best == nil:
		return nil, nil, t.outOfReach(trials)
	case t.file.path != "" || best.Kind == alone:
		return best, nil, nil
	}
	has, margin := t.goal.Of(best.Result)
	better := fmt.Sprintf("codes of %d bytes %s have a recall of %.3f, but need a file beside the spec: give -o",
		best.Bytes, either(best.Kind == recall.OnAxes, "on axes", "with a center"), has)
	plain, err := trials.Choose(ctx, t.goal, []recall.Kind{alone})
	switch {
	case err != nil:
		return nil, nil, err
	case plain == nil:
		return nil, nil, errors.New("no other code meets the goal; " + better)
	}
	if other, _ := t.goal.Of(plain.Result); plain.Bytes <= best.Bytes && other+2*margin >= has {
		return plain, nil, nil
	}
	return plain, []string{better + "."}, nil
}

func (t recallTuning) outOfReach(trials *recall.Trials) error {
	candidates, scope := trials.Candidates(), trials.Scope()
	if candidates == nil {
		return fmt.Errorf("no code fits in %d bytes, as its numbers alone take %d: give more%s",
			t.goal.Bytes, trials.NumberBytes(recall.Bare), either(t.keepOutput, ", or a smaller -output", ""))
	}
	best := slices.MaxFunc(candidates, func(a, b recall.Candidate) int {
		first, _ := t.goal.Of(a.Result)
		second, _ := t.goal.Of(b.Result)
		return cmp.Compare(first, second)
	})
	wayOut := either(t.goal.Rescored, "give a larger -rescore", "give -rescore")
	return fmt.Errorf("no code reaches a recall of %g in %d rows; the best has %d bytes and %.4f, or %.4f in the first %d: ask for less, or %s",
		t.goal.Recall, scope.Searched, best.Bytes, best.Recall, best.Rescored, scope.Rescore, wayOut)
}

func (t recallTuning) heading(best recall.Candidate, b *recall.Benchmark) string {
	scope := b.Scope()
	has, _ := t.goal.Of(best.Result)
	heading := fmt.Sprintf("%s The recall of the nearest %d in %d rows was %.3f", retune.Heading, scope.Nearest, scope.Searched, has)
	if t.goal.Rescored {
		heading += fmt.Sprintf(", with %d rescored", scope.Rescore)
	}
	heading += "."
	if b.TakesFirst() {
		heading += " " + retune.FirstInputs
	}
	if t.file.ownsCenter(best) {
		heading += " " + retune.OwnCenter
	}
	if !t.keepOutput && best.Output != best.Spec.InputDim() {
		heading += " " + retune.OwnOutput
	}
	return heading + fmt.Sprintf(" Its fingerprint was %s.", best.Spec.Fingerprint())
}

// explain says what the table does not show.
func (t recallTuning) explain(best recall.Candidate, candidates []recall.Candidate, b *recall.Benchmark) {
	if slices.ContainsFunc(candidates, func(c recall.Candidate) bool { return c.Kind == recall.OnAxes }) {
		notef("axes were learnt from %d rows, so their recall counts only the other rows, as queries and as neighbours", b.LearntFrom())
	} else if why := b.WhyNoAxes(); why != "" && !t.plain {
		notef("axes were not tried, as %s", why)
	}
	if was := t.file.Fingerprint(); was != "" && was != best.Spec.Fingerprint() {
		notef("%s now makes other codes than before: encode all rows again", t.file.path)
	}
	smaller := slices.IndexFunc(candidates, func(c recall.Candidate) bool { return c.Rescored >= t.goal.Recall && 3*c.Bytes <= 2*best.Bytes })
	if smaller >= 0 && t.goal.Recall > 0 && !t.goal.Rescored {
		notef("if you keep the vectors, and take exact distances to the first %d, then %d bytes or fewer reach that recall: give -rescore %[1]d",
			b.Scope().Rescore, candidates[smaller].Bytes)
	}
}

func (t recallTuning) rows(candidates []recall.Candidate, best recall.Candidate) []string {
	rows := []string{"code\tcenter\tbytes\trecall\trescored\t"}
	for _, c := range candidates {
		code, note := fmt.Sprintf("%d × %d bit%s", c.Output, c.Bits, either(c.Bits > 1, "s", "")), ""
		if c.Kind == recall.OnAxes {
			code = strconv.Itoa(c.Axes) + either(c.Axes == 1, " axis", " axes")
		}
		switch {
		case c.Result == best.Result:
			note = "chosen"
		case !t.goal.Met(c.Result):
			note = "misses the goal"
		}
		center := either(c.Centered, "yes", "no")
		rows = append(rows, fmt.Sprintf("%s\t%s\t%d\t%.3f\t%.3f\t%s", code, center, c.Bytes, c.Recall, c.Rescored, note))
	}
	return rows
}
