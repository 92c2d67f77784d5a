// Package explain says what a spec will compute and cost, without building it.
package explain

import (
	"math"

	"go.yaml.in/yaml/v4"

	"github.com/sketchgen/sketchgen/internal/compiler/arch"
	"github.com/sketchgen/sketchgen/internal/compiler/lower"
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/describe"
	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

// Explanation is the JSON of the command explain.
type Explanation struct {
	Spec        map[string]any `json:"spec"`
	Kernel      string         `json:"kernel"`
	Summary     string         `json:"summary"`
	WorstError  *float64       `json:"worst_error"` // nil if there is no bound
	Warnings    []string       `json:"warnings,omitempty"`
	Faster      []string       `json:"faster,omitempty"` // keys that would be
	Terms       []Term         `json:"terms,omitempty"`
	Truncation  float64        `json:"truncation_error,omitempty"`
	Biased      bool           `json:"biased"`
	Fingerprint string         `json:"fingerprint"`
	Backends    []Backend      `json:"backends"`
}

// Term is the share of one degree of a series.
type Term struct {
	Degree      int         `json:"degree"`
	Coefficient float64     `json:"coefficient"`
	Method      spec.Method `json:"method"`
	Features    int         `json:"features"`
	Sampled     bool        `json:"sampled"`
}

// Backend is the plan of one back end.
type Backend struct {
	Name          string  `json:"backend"`
	TableBytes    int64   `json:"table_bytes"`
	DeferredBytes int64   `json:"deferred_bytes,omitempty"` // of tables that the first call for features builds
	ScratchBytes  int64   `json:"scratch_bytes"`
	Stages        []Stage `json:"stages"`
}

// Stage is one step of a plan.
type Stage struct {
	Name  string `json:"name"`
	Does  string `json:"does"`
	Calls int    `json:"calls"` // for each row
}

// Of explains a resolved spec.
func Of(s spec.Spec) (Explanation, error) {
	tree := s.Tree()
	e := Explanation{
		Kernel: describe.Kernel(s), Summary: describe.Summary(s),
		Warnings: describe.Warnings(s), Biased: len(tree.Biases()) > 0, Fingerprint: s.Fingerprint(),
	}
	worst := reference.WorstError(tree)
	if !math.IsInf(worst, 0) {
		e.WorstError = &worst
	}
	for _, shortcut := range sketch.Shortcuts(tree) {
		e.Faster = append(e.Faster, shortcut.String())
	}
	terms, truncation := sketch.TermsOf(tree)
	e.Truncation = truncation
	for _, t := range terms {
		e.Terms = append(e.Terms, Term{t.Degree, t.Coefficient, spec.Method(t.Method), t.Sketch.Dims().Output, t.Sampled})
	}
	for _, t := range arch.Targets(lower.FloatOf(tree)) {
		p := lower.Plan(model.Model{Tree: tree}, t)
		b := Backend{Name: t.Name, TableBytes: plan.Bytes(p.Tables), ScratchBytes: plan.Bytes(p.Scratch)}
		for _, table := range p.Deferred {
			b.DeferredBytes += plan.Bytes([]*plan.Array{table.Array})
		}
		source := plan.Row
		if s.SparseOnly() {
			source = plan.SparseRow
		}
		plan.EachCall(p.Program(source, plan.Store{}).Steps, func(c plan.Call, times int) {
			b.Stages = append(b.Stages, Stage{c.Stage.Name(), c.Stage.String(), times})
		})
		e.Backends = append(e.Backends, b)
	}
	err := yaml.Unmarshal([]byte(s.String()), &e.Spec)
	return e, err
}

// Lines returns the summary, wrapped.
func (e Explanation) Lines(width int) []string { return describe.Wrap(e.Summary, width) }
