package dataset

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/linalg"
)

// Standardised returns labels of about unit size for a loss, whose weights have a mean of 1. They all have offsets: their own, or else the best
// constant. A score s for them stands for origins[t] + units[t] × s for the labels as they were. For classes, the loss must have logits.
func (l Labels) Standardised(by loss.Loss) (scaled Labels, origins, units []float64) {
	if by == loss.Squared {
		l = l.Residual()
	}
	scaled = l
	scaled.Values, scaled.Weights, scaled.Offsets = l.Values.Clone(), make([]float64, l.Len()), linalg.NewVectors(l.Targets(), l.Len())
	for i, mean := 0, l.MeanWeight(); i < l.Len(); i++ {
		scaled.Weights[i] = l.Weight(i) / mean
	}
	shares := l.Shares()
	for t, mean := range l.Means() {
		constant, shift, unit := mean, 0.0, 1.0 // The scores of the scaled labels are less by the shift.
		switch {
		case len(shares) == 2:
			constant = math.Log(shares[1] / shares[0])
		case shares != nil:
			constant = math.Log(shares[t])
		case by.Link().Score != nil: // It is a logarithm.
			floats.Scale(1/cmp.Or(mean, 1), scaled.Values[t])
			constant = by.Link().Invert(cmp.Or(mean, 1))
			shift = constant
		default:
			floats.AddConst(-mean, scaled.Values[t])
			shift, unit = mean, cmp.Or(floats.Norm(scaled.Values[t], 2)/math.Sqrt(float64(l.Len())), 1)
			floats.Scale(1/unit, scaled.Values[t])
		}
		if l.Offsets != nil {
			copy(scaled.Offsets[t], l.Offsets[t])
			constant = 0
		}
		floats.AddConst(constant-shift, scaled.Offsets[t])
		origins, units = append(origins, constant), append(units, unit)
	}
	return scaled, origins, units
}
