package score

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/calibrate"
	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
)

func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestTheRMSEIsOverAllTargets(t *testing.T) {
	labels := dataset.Labels{Values: [][]float64{{1, 3}, {10, 30}}}
	s := Scored{labels, [][]float64{{2, 2}, {17, 23}}, loss.Squared}
	near(t, "the rmse, and each target's", append(s.Score().Each, s.Score().Headline()), 1, 7, 5)
	near(t, "the losses, by each target's variance", s.Losses(), (1+0.49)/2, (1+0.49)/2)
}

func TestClassesAreScoredByTheirProbabilities(t *testing.T) {
	// The logits give the second class the chances 3/4, 3/4 and 1/4.
	s := Scored{dataset.Labels{Classes: []string{"a", "b"}, Class: []int{1, 0, 0}}, [][]float64{{math.Log(3), math.Log(3), -math.Log(3)}}, loss.Logistic}
	plain := &calibrate.Calibration{Slope: 1}
	near(t, "the accuracy", []float64{s.Score().Headline()}, 2.0/3)
	near(t, "the squared errors", s.Errors(plain), 2.0/16, 18.0/16, 2.0/16)
	tally := Tally{Calibration: plain}
	for r, row := range s.Predictions() {
		tally.AddClass(row, s.Class[r], 1)
	}
	near(t, "the log loss", []float64{*tally.Score().LogLoss, floats.Sum(s.Losses()) / 6}, slices.Repeat([]float64{-math.Log(0.75*0.25*0.75) / 3}, 2)...)
}

func TestAWeightCountsAsCopiesOfItsRow(t *testing.T) {
	scores, copies := []float64{0.9, -0.2, 0.4, -0.7}, []int{0, 0, 0, 1, 2, 2}
	for _, labels := range []dataset.Labels{{Values: [][]float64{{1, 1, -1, 5}}}, {Classes: []string{"a", "b"}, Class: []int{1, 1, 0, 0}}} {
		repeated := Scored{labels.Subset(copies), dataset.Labels{Values: [][]float64{scores}}.Subset(copies).Values, loss.Squared}
		labels.Weights = []float64{3, 1, 2, 0}
		weighted := Scored{labels, [][]float64{scores}, loss.Squared}
		near(t, "the score", []float64{weighted.Score().Headline()}, repeated.Score().Headline())
		near(t, "the mean loss", []float64{floats.Sum(weighted.Losses()) / 4}, floats.Sum(repeated.Losses())/6)
		if got, want := weighted.Calibrate(), repeated.Calibrate(); want != nil && *got != *want {
			t.Errorf("the calibration is %v, want %v", got, want)
		}
	}
}

func TestFilesAreScoredAsTheirModelSuggests(t *testing.T) {
	scoreOf := func(m modelfile.File, labels []string, predictions ...[]float64) Score {
		f, err := ForFile(m, &data.Reader{Contents: data.Contents{Labelled: true}}, Asked{})
		for i := 0; i < len(labels) && err == nil; i++ {
			err = f.Add(predictions[i], data.Row{Label: labels[i]})
		}
		if err != nil {
			t.Fatal(err)
		}
		return f.Score()
	}
	classifier := modelfile.File{Rows: make([][]float64, 2), About: modelfile.About{Classes: []string{"0", "1"}, Calibration: &calibrate.Calibration{Slope: 1}}}
	s := scoreOf(classifier, []string{"1.0", "0", "7", "1"}, []float64{0, 1}, []float64{1, 0}, []float64{0, 1}, []float64{1, 0})
	if *s.Accuracy != 0.5 || s.LogLoss != nil || len(s.Warnings) != 1 {
		t.Errorf("with a class that the model lacks, the score is %+v", s)
	}
	imported := modelfile.File{Rows: make([][]float64, 1)}
	near(t, "two labels", []float64{*scoreOf(imported, []string{"10", "9", "9", "10"}, []float64{2}, []float64{-1}, []float64{0}, []float64{-3}).Accuracy}, 0.75)
	near(t, "three labels", []float64{*scoreOf(imported, []string{"1", "2", "3"}, []float64{3}, []float64{4}, []float64{1}).RMSE}, 2)
}

// The answers are counted by hand. The probabilities of the class "rare" are in the first list.
func TestMeasuresOfTwoClasses(t *testing.T) {
	chances, classes, weights := []float64{0.8, 0.4, 0.4, 0.6, 0.2, 0.05}, []int{0, 0, 1, 1, 1, 1}, []float64{1, 1, 1, 1, 2, 4}
	scoreOf := func(balance bool) Score {
		tally := Tally{Classes: []string{"rare", "usual"}, Calibration: &calibrate.Calibration{Slope: 1}, Balance: balance}
		for r, p := range chances {
			tally.AddClass([]float64{math.Log(p), math.Log(1 - p)}, classes[r], weights[r])
		}
		return tally.Score()
	}
	s := scoreOf(false)
	near(t, "the accuracy and the AUC", []float64{*s.Accuracy, *s.AUC}, 0.8, (8+6.5)/16)
	near(t, "by class", []float64{*s.ByClass[0].Precision, *s.ByClass[0].Recall, *s.ByClass[1].Precision, *s.ByClass[1].Recall}, 0.5, 0.5, 7.0/8, 7.0/8)
	if want := []Threshold{{0.1, 0.6, 2.0 / 6, 1}, {0.3, 0.4, 0.5, 1}, {0.5, 0.2, 0.5, 0.5}, {0.7, 0.1, 1, 0.5}}; s.Positive != "rare" || !slices.Equal(s.Thresholds, want) {
		t.Errorf("the thresholds for %q are %v, want %v", s.Positive, s.Thresholds, want)
	}
	s = scoreOf(true)
	near(t, "with a balance", []float64{*s.Accuracy, *s.AUC, *s.ByClass[0].Precision, s.Thresholds[1].Precision, *s.LogLoss},
		(0.5+7.0/8)/2, (8+6.5)/16, 0.8, 0.8, -(math.Log(0.8*0.4)/2+(math.Log(0.6*0.4*0.8*0.8)+4*math.Log(0.95))/8)/2)
}

func TestAGroupSharesItsLuck(t *testing.T) {
	s := Scored{Labels: dataset.Labels{Class: make([]int, 4)}}
	_, apart := s.Luck([]float64{1, 1, 3, 3})
	s.Groups = []int{7, 7, 9, 9}
	_, together := s.Luck([]float64{1, 1, 3, 3})
	near(t, "the standard errors", []float64{apart, together}, math.Sqrt(1.0/3), 1)
}
