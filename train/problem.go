package train

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/interval"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/survey"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/spec"
)

// A problem is what a search is given: the table with its labels and folds, and the options. It does not change once it is read.
type problem struct {
	Options
	loss loss.Loss // that was asked for, or else the squared one
	// ordinary says that the table suits tables and moved landmarks, and that no option rules those out.
	ordinary bool

	table  *survey.Table
	labels dataset.Labels
	folds  []dataset.Fold

	heldOutBy string
	weighing  dataset.Weighing
	// These are the columns that -order and -group might have named.
	timeMarkers, groupMarkers []survey.Marker

	leftOut  []LeftOut
	warnings []string
}

const (
	// mostPrepared is the width above which a file is taken as it is: a spec has no room for more columns.
	mostPrepared = 8192
	// mostDensified is the width up to which sparse rows may be compared with landmarks, which have all their zeros.
	mostDensified = 2048
	// mostOrdinary is the width above which columns get no tables and no curves. They are then measurements, such as pixels.
	mostOrdinary = 200
	fewestRows   = 10
)

// readProblem takes in the file, and tells its columns and its labels apart.
func readProblem(ctx context.Context, path string, o Options, policy dataset.Policy) (*problem, error) {
	// Given landmarks are inputs, so the rows must be prepared as they were.
	raw, reading := o.Keys.Prepare == nil && o.Keys.Landmarks == "", o.options()
	reading.Raw, reading.Prepare, reading.Targets, reading.Report = raw, o.Keys.Prepare, true, o.Note
	r, err := data.Open(path, reading)
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }() // Nothing was written to it.
	labeller, err := dataset.NewLabeller(r, policy)
	if err = cmp.Or(err, fit.CheckKeys(o.Keys, r)); err != nil {
		return nil, err
	}
	if n := o.Keys.InputDim(); n > 0 && r.Sparse {
		r.Width = max(r.Width, n) // Its last inputs may be zero in every row.
	}
	raw = raw && r.Width <= mostPrepared && (!r.Sparse || r.Width <= mostDensified)
	if !raw && len(r.Categorical)+len(r.Prose)+len(r.Dates) > 0 {
		return nil, fmt.Errorf("%s: -categories, -text and -dates cannot name an input, as the columns are taken as they are with prepare, "+
			"with landmarks, or in a very wide file: leave them out", r.Name)
	}
	if err := fit.CheckGaps(o.Keys, r); !raw && err != nil {
		return nil, err
	}
	p := &problem{Options: o, loss: policy.Loss}
	p.table, err = survey.Read(ctx, r, raw, func(rows int) {
		if rows%4096 == 0 {
			o.Progress(fmt.Sprintf("reading %s: %d rows", r.Name, rows), 0)
		}
	})
	p.ordinary = raw && !r.Sparse && (r.Width <= mostOrdinary || r.Prose != nil) && o.allowTables()
	switch {
	case err != nil:
	case raw:
		err = p.table.Survey(o.Columns != "", p.ordinary)
	default:
		err = p.table.CheckWhole()
	}
	if err == nil {
		err = p.readLabels(labeller)
	}
	if err == nil && p.ordinary && p.labels.Classes != nil && o.Loss == loss.Squared.Name() { // The scores of tables are logits.
		p.ordinary = false
		err = p.table.Resurvey(o.Columns != "")
	}
	if err == nil && !p.ordinary && r.Prose != nil {
		err = fmt.Errorf("%s: -text needs a model with tables, which -variance, -input, -normalize, a -method other than %s, a -kernel that has no such method, "+
			"and the squared loss for classes rule out: leave that flag out, or -text", r.Name, byLandmarks)
	}
	if err == nil && raw {
		err = p.settleColumns()
	}
	if err != nil {
		return nil, err
	}
	p.warnings = slices.Concat(p.table.Warnings, labeller.Warnings())
	return p, nil
}

// allowTables reports whether the keys leave room for more inputs, which the kernel must not notice.
func (o Options) allowTables() bool {
	k := o.Keys
	hasLandmarks := k.Method == byLandmarks || k.Method == "" && (k.Kernel == "" || k.Kernel.IsRadial() || k.Kernel == spec.Polynomial)
	return hasLandmarks && k.Variance == "" && k.Input == nil && !k.Normalize
}

// readLabels also deals the rows into folds.
func (p *problem) readLabels(labeller *dataset.Labeller) (err error) {
	for i := range p.table.Len() {
		labeller.Add(p.table.Row(i))
	}
	if labeller.Columns = p.table.Standardised(); labeller.Columns == nil {
		labeller.Columns = p.Keys.Prepare
	}
	p.labels, err = labeller.Read(p.table.Identities())
	if err != nil {
		return err
	}
	if p.labels.Len() < fewestRows {
		return fmt.Errorf("%s: its %d rows are too few to choose a model on: give at least %d", p.table.Source, p.labels.Len(), fewestRows)
	}
	if slices.ContainsFunc(p.labels.Values, prepare.IsCoarse) {
		p.widen("the labels")
	}
	p.folds, p.heldOutBy, p.weighing = p.labels.Folds(p.Keys.Seed), labeller.HeldOutBy(), labeller.Weighing()
	if err := cmp.Or(fit.CheckLabels(p.Keys, p.labels), fit.CheckInterval(p.Keys, p.Interval, p.labels)); err != nil || p.Interval == 0 {
		return err
	}
	return fit.InSource(p.table.Source, interval.Check(p.Interval, len(dataset.Held(p.folds))))
}

// settleColumns leaves out the columns that nothing can be learnt from, and says so.
func (p *problem) settleColumns() error {
	if p.labels.HasCopies() {
		p.table.Recount(p.labels.Repeats)
	}
	if p.labels.Times == nil {
		p.table.KeepTrends(p.labels)
	} else if p.table.OrderInput > 0 {
		p.table.MarkClocks(p.labels.Times)
	}
	if p.labels.Classes == nil {
		p.table.WidenRanges()
	}
	if p.Order == "" { // The latest rows are the ones to judge by, whether or not their groups are new.
		p.timeMarkers, p.groupMarkers = p.table.Markers()
	}
	if p.Group != "" {
		p.groupMarkers = nil
	}
	leftOut, err := p.table.LeaveOut()
	if err != nil {
		return err
	}
	for _, c := range leftOut {
		p.leftOut = append(p.leftOut, LeftOut{c.String(), c.Why})
	}
	for _, line := range append(survey.Account(leftOut), p.table.KindsTaken()...) {
		p.Note(p.table.Source + ": " + line)
	}
	if line := p.table.RareTexts(); line != "" {
		p.Note(p.table.Source + ": " + line)
	}
	for _, c := range p.table.Columns {
		switch numbers := fmt.Sprintf("the numbers of %.40q", c.String()); {
		case !c.Coarse:
		case p.Keys.Precision == spec.Float32:
			p.table.Warnings = append(p.table.Warnings, "float32 blurs "+numbers+", which -test measures and the held-out score does not: leave -precision out.")
		default:
			p.widen(numbers)
		}
	}
	return nil
}

// widen sets the precision to float64 for the sake of some numbers, unless it is given.
func (p *problem) widen(numbers string) {
	if !p.Keys.Sets("precision") {
		p.Keys.Precision = spec.Float64
		p.Note(fmt.Sprintf("%s: float32 would blur %s, so the precision is float64", p.table.Source, numbers))
	}
}

// everyRow returns the places of all rows, in random order.
func (p *problem) everyRow() []int { return dataset.Shuffled(p.labels.Len(), p.Keys.Seed) }

// mostTraining returns how many training rows every fold has.
func (p *problem) mostTraining() int {
	return len(slices.MinFunc(p.folds, func(a, b dataset.Fold) int { return len(a.Training) - len(b.Training) }).Training)
}

// hashes reports whether the rows are too wide and sparse for anything but a sketch that pays for their non-zeros.
func (p *problem) hashes() bool { return p.table.Sparse && p.table.Width > mostDensified }

// mostFeatures returns a limit, or the lower one of a spec with the key variance.
func (p *problem) mostFeatures(limit int) int {
	if p.Keys.Variance != "" {
		return min(limit, modelfile.MaxVariance)
	}
	return limit
}

func (p *problem) inputs(g geometry) int {
	if g.columns == nil {
		return p.table.Width
	}
	return prepare.Inputs(g.columns)
}

// examples returns some rows of the table, prepared, and with the offsets of any trend and any tables.
func (p *problem) examples(g geometry, index []int) dataset.Set {
	const mostKept = 1 << 23 // numbers. Most fits read the rows many times, and preparing one takes as long as its kernel.
	set := dataset.Set{Rows: p.table.Prepared(g.columns), Labels: p.labels}.Subset(index)
	if g.columns != nil && len(index)*p.inputs(g) <= mostKept {
		set.Rows, _ = dataset.Keep(set.Rows) // The table is in memory.
	}
	set, _ = set.Offset(g.direct())
	return set
}
