package learn

// A problem is a ridge regression that is ready to be solved for any ridge.
type problem struct {
	*system
	classes     []string
	fingerprint string
	means       []float64 // of each target
	// precision is the relative size of a pivot that is taken for 0 when there is no
	// ridge. It is 0 if there are too few rows for any system without one.
	precision float64
	// weights returns those of each target, with the intercept last.
	weights func(f factor, ridge float64) [][]float64
}

// solve returns the model, and a factor that lasts until the next call.
func (p *problem) solve(ridge float64) (m *Model, f factor, err error) {
	if err := checkRidge(ridge); err != nil {
		return nil, f, err
	}
	switch {
	case ridge > 0:
		f, err = p.factor(ridge)
	case p.precision > 0:
		f, err = factorize(p.reset(), 0, p.precision)
	default:
		err = ErrSingular
	}
	if err != nil {
		return nil, f, err
	}
	m, err = (&Model{Weights: p.weights(f, ridge), Classes: p.classes, Ridge: ridge, Fingerprint: p.fingerprint}).finished()
	return m, f, err
}

func checkRidge(ridge float64) error {
	if ridge == 0 {
		return nil
	}
	return checkPositive("ridge", ridge)
}
