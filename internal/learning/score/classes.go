package score

import (
	"cmp"
	"slices"
)

// This file has the measures by which people decide what to do with a classifier. All count rows by their weights.

// Measures are what a classifier has beside its accuracy.
type Measures struct {
	// LogLoss is the mean of minus the logarithm of the probability of the right class.
	LogLoss *float64 `json:"log_loss,omitempty"`
	// AUC is the chance that a row of one of two classes gets a higher score for it than a row of the other class does.
	AUC     *float64 `json:"auc,omitempty"`
	ByClass []Class  `json:"by_class,omitempty"`
	// Thresholds are for the class Positive: the second of two, unless the first is clearly the rarer.
	Positive   string      `json:"positive,omitempty"`
	Thresholds []Threshold `json:"thresholds,omitempty"`
}

// A Class has the share of the rows that are taken for it that belong to it, and the share of its rows that are taken for it.
// Either is nil if there are no such rows.
type Class struct {
	Class     string   `json:"class"`
	Precision *float64 `json:"precision"`
	Recall    *float64 `json:"recall"`
}

// A Threshold says what comes of taking a row for a class from some probability on. Flagged is the share of all rows that are.
type Threshold struct {
	Probability float64 `json:"probability"`
	Flagged     float64 `json:"flagged"`
	Precision   float64 `json:"precision"`
	Recall      float64 `json:"recall"`
}

// A ranked is a row of one of two classes, with the score and the probability of the second over the first.
type ranked struct {
	lead, probability, weight float64
	class                     int
}

func share(part, whole float64) *float64 {
	if whole == 0 {
		return nil
	}
	return new(part / whole)
}

// auc counts a tie half, and returns nil unless both classes have rows.
func auc(rows []ranked) *float64 {
	slices.SortFunc(rows, func(a, b ranked) int { return cmp.Compare(a.lead, b.lead) })
	var below [2]float64
	var wins float64
	for from, to := 0, 0; from < len(rows); from = to {
		var tied [2]float64
		for ; to < len(rows) && cmp.Compare(rows[to].lead, rows[from].lead) == 0; to++ {
			tied[rows[to].class] += rows[to].weight
		}
		wins += tied[1] * (below[0] + tied[0]/2)
		below[0], below[1] = below[0]+tied[0], below[1]+tied[1]
	}
	return share(wins, below[0]*below[1])
}

// positiveOf returns the class of [Measures.Positive], by the rows of each.
func positiveOf(first, second int) int {
	if 3*first < 2*second {
		return 0
	}
	return 1
}

// thresholds takes a factor for the weights of each class. It starts lower for a rare class, and ends where no row is flagged.
func thresholds(rows []ranked, positive int, factors []float64) (table []Threshold) {
	weigh := func(least float64) (flagged, right float64) {
		for _, r := range rows {
			if [2]float64{1 - r.probability, r.probability}[positive] >= least {
				flagged += r.weight * factors[r.class]
				if r.class == positive {
					right += r.weight * factors[r.class]
				}
			}
		}
		return flagged, right
	}
	all, positives := weigh(0)
	for _, least := range []float64{0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.5, 0.7, 0.9} {
		if flagged, right := weigh(least); flagged > 0 && positives > 0 && least >= min(0.1, positives/all/2) {
			table = append(table, Threshold{least, flagged / all, right / flagged, right / positives})
		}
	}
	return table
}
