package lower

import (
	"github.com/sketchgen/sketchgen/internal/compiler/plan"
	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// A head lowers the root of a model's tree, and adds what the model makes of the features. Its methods return the sinks of that.
type head struct {
	root node
	model.Model
}

func (h head) linear(sketch.Linear) sinks { return append(sketch.Visit(h.Tree, h.root), h.scores()...) }

// scores returns the sinks for real features: one for a caller's weights, and one for the model's.
func (h head) scores() (all sinks) {
	if h.Tree.Dims().Field != sketch.Complex {
		all = append(all, plan.Score{Targets: 1})
	}
	if h.Weights != nil && h.Weights.Targets > 1 {
		all = append(all, plan.Score{Targets: h.Weights.Targets})
	}
	return all
}

// folded needs only the kernel's values for a prediction, so that program never touches the matrix that whitens them.
func (h head) folded(f sketch.Folded) sinks {
	l := h.root.whitened(f.Tree)
	if h.Weights != nil {
		h.root.Fold(h.Weights.Targets, "sets result to the products of the kernel's values at the landmarks with each row of weights",
			func(result, weights plan.Ref) {
				l.weigh(result, weights, h.Weights.Targets, l.prepared(h.root.Input.Start()))
			})
	}
	return sinks{plan.Score{Targets: 1}}
}

func (h head) codes(c sketch.Codes) sinks {
	h.root.rotated(c.Tree).addCodes()
	return h.scores()
}
