package train

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/survey"
)

// audit is the step that looks for reasons why new rows may not get the held-out score.
type audit struct{ *search }

// caveats returns them as warnings. If its context ends, it says what it has not checked.
func (s audit) caveats(ctx context.Context, c *candidate) (caveats []string) {
	for _, column := range s.table.Telltales(s.labels, s.folds) {
		if len(caveats) < 3 {
			caveats = append(caveats, fmt.Sprintf("%.40q alone predicts the label almost perfectly: if it is not known until the label is, leave it out with -drop.", column))
		}
	}
	const fewest = 5 // rows of a class that a random cut would have held one of
	counts := s.labels.Counts()
	for class, held := range c.held.Counts() {
		if held == 0 && counts[class] >= fewest && s.heldOutBy != dataset.AtRandom {
			caveats = append(caveats, fmt.Sprintf("no held-out row has the class %.40q, so the score says nothing of it: try -test on rows that have it.", s.labels.Classes[class]))
			break
		}
	}
	var usual *candidate
	for _, markers := range [][]survey.Marker{s.timeMarkers, s.groupMarkers} {
		for _, m := range markers {
			s.meter.begin(fmt.Sprintf("holding out by %.40q", m))
			labels, sort, flag := s.labels, "later", "-order"
			if m.Times != nil {
				labels.Times = m.Times
			} else {
				labels.Groups, sort, flag = dataset.JoinGroups(slices.Clone(m.Groups), labels.Groups), "of other groups", "-group"
			}
			flag += " " + forShell(m)
			other, err := s.retry(ctx, c, labels)
			if other != nil && usual == nil {
				usual, err = s.retry(ctx, c, s.labels)
			}
			switch {
			case err != nil:
				caveats = append(caveats, fmt.Sprintf("the held-out score may be too good, as %.40q was not checked (%s): if new rows will be %s, give %s.", m, cause(ctx), sort, flag))
			case other != nil && usual != nil && isClearlyWorse(other, usual):
				caveats = append(caveats, fmt.Sprintf("the held-out score is too good for new rows that are %s by %.40q: holding out such rows takes a model like this from %s to %s. "+
					"If that is its use, give %s.", sort, m, headline(usual), headline(other), flag))
			default:
				continue
			}
			break // The others of its sort would say the same.
		}
	}
	return caveats
}

// cause says why a check has failed. Its error may have a path, which the spec must not.
func cause(ctx context.Context) string {
	if ctx.Err() != nil {
		return "there was no time"
	}
	return "its model could not be fitted"
}

func headline(c *candidate) string {
	if s := c.held.Report(c.calibration); s.Accuracy != nil {
		return fmt.Sprintf("an accuracy of %.3f and a log loss of %.3f", *s.Accuracy, *s.LogLoss)
	}
	return fmt.Sprintf("an rmse of %.4g", c.score)
}

// forShell returns how a command line names a column.
func forShell(m survey.Marker) string {
	name := m.Plain.Name
	switch {
	case name == "" || len(name) > 40 || strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r == '\'' }) || strings.Trim(name, "-0123456789") == "":
		return fmt.Sprint(m.Number)
	case strings.ContainsAny(name, " \"$&()*;<>?[\\]`{|}~#!"):
		return "'" + name + "'"
	}
	return name
}

// retry scores a small model like a candidate on the folds of other labels, or returns nil if those have none.
// It keeps the weights of the columns, which can only make the score look better.
func (s audit) retry(ctx context.Context, c *candidate, labels dataset.Labels) (*candidate, error) {
	p := *s.problem
	p.labels, p.folds, p.Ridge = labels, labels.Folds(s.Keys.Seed), 0
	if labels.Times != nil { // The earlier folds have fewer rows to learn from, which would count against them.
		p.folds = p.folds[:min(len(p.folds), 1)]
	}
	if p.folds == nil || p.mostTraining() < fewestRows {
		return nil, nil //nolint:nilnil // Then nothing speaks against the score.
	}
	var tables *candidate
	if c.hasTables() { // They can tell groups apart that the kernel cannot.
		alone := *s.tabler
		alone.problem = &p
		var err error
		if tables, err = alone.standAlone(ctx, 0); err != nil || c.bare == nil {
			return tables, err
		}
	}
	if c = cmp.Or(c.bare, c); c.view.descent != nil { // Moved landmarks know the rows that are now held out.
		c = c.view.descent.pilot
	}
	t := c.trial
	t.view, t.guide, t.pick, t.loss, t.steps, t.rough = new(view), nil, Uniform, loss.Squared, 2, false
	t.ridge /= s.ridgeFor(c.fittedLoss(), 1)
	if !t.linear {
		t.standIn, t.size = t.Method != byLandmarks && t.hasLandmarkForm(), min(t.size, 2*thorough.pilot, p.mostTraining())
	}
	for _, f := range p.folds {
		g := c.fits[0].geometry
		g.columns = p.table.Relearnt(g.columns, labels, f.Training)
		t.view.folds = append(t.view.folds, g)
	}
	l := &lab{problem: &p, catalog: s.catalog, costs: costs{&p}, board: &board{problem: &p}, meter: s.meter}
	kernel, err := l.try(ctx, t)
	if err == nil && tables != nil && tables.meanError < kernel.meanError {
		return tables, nil
	}
	return kernel, err
}

// isClearlyWorse reports whether one candidate's squared error is above another's by a third, and by more than luck.
func isClearlyWorse(c, usual *candidate) bool {
	worse, worseLuck := c.held.Luck(c.held.SquaredErrors(c.calibration))
	mean, luck := usual.held.Luck(usual.held.SquaredErrors(usual.calibration))
	return worse > 4*mean/3 && worse-mean > 2.5*math.Hypot(worseLuck, luck) && c.meanError > negligible/10
}
