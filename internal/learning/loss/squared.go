package loss

// Squared is half the squared distance between the scores and the targets. It alone has direct solvers.
var Squared = Register(squared{})

type squared struct{}

func (squared) Name() string        { return "squared" }
func (squared) Suits(bool) bool     { return true }
func (squared) Check(float64) error { return nil }
func (squared) Link() Link          { return Link{} }

func (squared) At(gradient, scores, targets []float64) (value, curvature float64) {
	for t, score := range scores {
		gradient[t] = score - targets[t]
		value += gradient[t] * gradient[t] / 2
	}
	return value, 1
}

func (squared) Curvature(_, _ float64) float64 { return 1 }
