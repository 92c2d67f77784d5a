package output

import (
	"fmt"
	"math"

	"github.com/sketchgen/sketchgen/internal/model"
	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// mostWhitened is how many landmarks the generated tests wait for every back end to whiten.
const mostWhitened = 2048

// landmarkData is what the generated tests need if the spec has landmarks.
type landmarkData struct {
	Neighbours    []int // the landmarks that even and odd rows lie near
	Scores        []knownScore
	Whitens       bool // the tests may ask for features
	neighbourRows [][]float64
	single        bool
}

// A knownScore is a prediction from the reference, by the folded weights or by those of the features.
type knownScore struct {
	Row, Target int
	reference.Score
	Folded bool
}

func landmarkTestData(s model.Model, tree sketch.Whitened) testData {
	m, tolerance := s.Weights, reference.Tolerance(tree)
	d := testData{Tolerance: tolerance, Apart: tolerance}
	neighbours := neighboursOf(tree)
	d.chooseProbes(s, tree.InputDim(), [2]float64{reference.Reach(tree, neighbours[0]), reference.Reach(tree, neighbours[1])})
	rows := tree.Landmarks
	d.landmarkData = landmarkData{
		Neighbours: neighbours[:], neighbourRows: [][]float64{rows[neighbours[0]], rows[neighbours[1]]},
		Whitens: reference.WhitensQuickly(tree, mostWhitened), single: tree.Precision == sketch.Float32,
	}
	d.addKernels(s)
	d.Unknown = tooManyLandmarks
	if d.Whitens {
		_, first := d.entries(0)
		_, second := d.entries(1)
		d.setKnown(s, reference.Expect(tree, s.Seed, 24, nil, first, second))
		d.Slack = reference.Expect(tree, s.Seed, tree.Output, nil, first)[0].Tolerance
	}
	if m != nil {
		d.addScores(tree, m.Folded, true)
	}
	if m != nil && d.Whitens {
		d.addScores(tree, m.Whitened, false)
	}
	return d
}

// neighboursOf returns the last landmark, which lies in a partial panel if any does, and an early one.
func neighboursOf(tree sketch.Sketch) [2]int {
	m := tree.Dims().Output
	return [2]int{m - 1, m / 3}
}

// moveNear moves the values of a row next to its landmark, as the generated tests do.
func (d landmarkData) moveNear(row int, values []float64) {
	for i := 0; i < len(values) && d.neighbourRows != nil; i++ {
		if landmark := d.neighbourRows[row%2][i]; d.single {
			values[i] = float64(float32(values[i]) + float32(landmark))
		} else {
			values[i] += landmark
		}
	}
}

// addScores adds the predictions of some targets, for the first two rows.
func (d *testData) addScores(tree sketch.Whitened, rows [][]float64, folded bool) {
	const mostTargets = 12
	scoresOf := reference.WhitenedScores
	if folded {
		scoresOf = reference.FoldedScores
	}
	for row := range 2 {
		_, x := d.entries(row)
		scores := scoresOf(tree, rows, x)
		for _, target := range reference.Spread(len(rows), mostTargets) {
			known := knownScore{row, target, scores[target], folded}
			for _, other := range d.Scores { // Predict rounds as the folded weights do.
				if other.Row == row && other.Target == target {
					known.Slack += other.Slack
				}
			}
			if !math.IsInf(known.Slack, 0) {
				d.Scores = append(d.Scores, known)
			}
		}
	}
}

const tooManyLandmarks = "this needs features, and so many landmarks take long to whiten"

// SkipWhitening returns the statement that starts a test which needs features, with its line break, if any.
func (k *sketcher) SkipWhitening() string {
	if k.Folded == nil || k.Whitens {
		return ""
	}
	return fmt.Sprintf("\nif !%sWhitens {\nt.Skip(%q)\n}", k.Private, tooManyLandmarks)
}
