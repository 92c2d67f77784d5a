package additive

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/learningtest"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/survey"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

func TestAWalkIsSolvedAsADenseMatrixIs(t *testing.T) {
	const strength = 0.7
	walk, weights, b := &term{steps: []float64{0.1, 0.5, 0.4}}, []float64{3, 0, 1, 2, 4}, []float64{1, 0, -2, 5, 3}
	// The prior, from its definition: four bins with a level and steps between them, and a gap.
	a := mat.NewSymDense(5, nil)
	for c, variance := range walk.steps {
		step := make([]float64, 5)
		step[c], step[c+1] = -1, 1
		a.SymRankOne(a, strength/variance, mat.NewVecDense(5, step))
	}
	for c, level := range []float64{0.25, 0.25, 0.25, 0.25, 1} {
		a.SetSym(c, c, a.At(c, c)+strength*level+weights[c])
	}
	var inverse, hat mat.Dense
	var want mat.VecDense
	if err := inverse.Inverse(a); err != nil {
		t.Fatal(err)
	}
	want.MulVec(&inverse, mat.NewVecDense(5, b))
	hat.Mul(&inverse, mat.NewDiagDense(5, weights))
	wantFreedom := mat.Trace(&hat) - 10/(10+2*strength)
	if freedom := walk.solve(b, weights, strength); !floats.EqualApprox(b, want.RawVector().Data, 1e-12) || math.Abs(freedom-wantFreedom) > 1e-12 {
		t.Errorf("it gives %v with a freedom of %g, want %v with %g", b, freedom, want.RawVector().Data, wantFreedom)
	}
}

// effects returns a table and the true score of each row. That has a slope, a spike, a gap, 300 shops, a word, a weekday and a cross.
func effects(t *testing.T, rows int) (table *survey.Table, truth []float64) {
	random, text := rand.New(rand.NewPCG(1, 2)), []byte("amount,shop,note,day,side,size,noise,y\n")
	oneIf := map[bool]float64{true: 1}
	for range rows {
		amount, shop, day, side, size := fmt.Sprint(random.IntN(50)), random.IntN(300), 1+random.IntN(28), random.IntN(2), random.IntN(2)
		var score float64
		if _, _ = fmt.Sscan(amount, &score); random.IntN(20) == 0 {
			amount, score = "", -50
		}
		words := []string{"good", "bad", "fine", "late", "red", "old", "new", "wet", "dry", "big", "thin", "loud"}
		random.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
		note := fmt.Sprint("it was ", words[:5])
		score = score/50 + 1.5*oneIf[amount == "17"] + math.Sin(float64(shop))/2 + oneIf[day%7 == 6] + oneIf[side == size] - 1.5
		for _, word := range words[:5] {
			score += oneIf[word == "good"]
		}
		text = fmt.Appendf(text, "%s,s%d,%s,2021-02-%02d,%c,%d,%.3f,0\n", amount, shop, note, day, 'a'+side, size, random.Float64())
		truth = append(truth, score)
	}
	return learningtest.Table(t, text), truth
}

func fitted(t *testing.T, g *Grid, index []int, all dataset.Labels, l loss.Loss) *Model {
	t.Helper()
	m, err := g.Fit(t.Context(), index, all.Subset(index), Options{Loss: l, Crosses: 6, Words: 1})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryKindOfEffectIsLearntUnderEachLoss(t *testing.T) {
	const rows, held = 12000, 1000
	table, truth := effects(t, rows)
	g, index, random := NewGrid(table, table.Standardised()), dataset.Shuffled(rows, 0), rand.New(rand.NewPCG(3, 4))
	numbers, counts := dataset.Labels{Values: linalg.NewVectors(1, rows)}, dataset.Labels{Values: linalg.NewVectors(1, rows)}
	classes := dataset.Labels{Classes: []string{"no", "yes"}, Class: make([]int, rows)}
	for r, score := range truth {
		numbers.Values[0][r], counts.Values[0][r] = score+random.NormFloat64()/4, distuv.Poisson{Lambda: math.Exp(score), Src: random}.Rand()
		classes.Class[r] = int(distuv.Bernoulli{P: 1 / (1 + math.Exp(-score)), Src: random}.Rand())
	}
	// The scores spread by 1.1, and to miss the least of their effects would cost 0.2.
	for _, c := range []struct {
		loss   loss.Loss
		labels dataset.Labels
		most   float64
	}{{loss.Squared, numbers, 0.1}, {loss.Poisson, counts, 0.2}, {loss.Logistic, classes, 0.4}} {
		m := fitted(t, g, index[held:], c.labels, c.loss)
		var squares float64
		for i, score := range m.Scores(index[:held])[0] {
			squares += (score - truth[index[i]]) * (score - truth[index[i]])
		}
		if rmse := math.Sqrt(squares / held); !(rmse < c.most) {
			t.Errorf("%s: new rows miss their true score by %.3f", c.loss.Name(), rmse)
		}
		if c.loss == loss.Squared && m.Tables().Reads(6) {
			t.Errorf("the column of noise has a table: %+v", m.Tables().Axes)
		}
	}
}

func TestStoredTablesGiveTheScoresOfTheirModel(t *testing.T) {
	const rows = 3000
	table, truth := effects(t, rows)
	g, index, labels := NewGrid(table, table.Standardised()), dataset.Shuffled(rows, 0), dataset.Labels{Values: linalg.NewVectors(2, rows)}
	for r, score := range truth {
		score += table.Row(r).Value[6] + math.Sin(float64(r*r))/2 // A smooth effect in noise needs only coarse bins.
		labels.Values[0][r], labels.Values[1][r] = score, 1e6*score*score
	}
	m := Mix(0.3, fitted(t, g, index[:1000], labels, loss.Squared), fitted(t, g, index[500:1500], labels, loss.Squared))
	columns := prepare.WithTables(table.Standardised(), m.Tables())
	read, direct, want := table.Prepared(columns).Reader(), modelfile.Sums(columns), m.Scores(index)
	for i, r := range index {
		row, _ := read(r)
		for target, unit := range []float64{1, 1e6} {
			if got := m.Intercepts[target] + direct.At(target, row.Value); !(math.Abs(got-want[target][i]) < 1e-5*unit) {
				t.Fatalf("row %d has the score %g, want %g", r, got, want[target][i])
			}
		}
	}
}

func TestManyCategoriesStayWithinTheirRoom(t *testing.T) {
	const categories = 200_000
	hashes, labels := make([]float64, 2*categories), dataset.Labels{Values: linalg.NewVectors(1, 2*categories)}
	for r := range hashes {
		hashes[r], labels.Values[0][r] = float64(r/2), math.Sin(float64(r/2))+float64(r%2)/10
	}
	index := dataset.Shuffled(len(hashes), 0)
	m := fitted(t, &Grid{[]*axis{categoryAxis(hashes)}}, index, labels, loss.Squared)
	if entries := m.Tables().Tables[0].Len; entries < 130_000 || entries > 140_000 {
		t.Errorf("the table has %d entries", entries)
	}
	for i, score := range m.Scores(index)[0] {
		if y := labels.Values[0][index[i]]; math.Abs(y) > 0.8 && math.Abs(score-y) > 0.1 {
			t.Fatalf("a category with the label %g has the score %g", y, score)
		}
	}
}

func TestOnlyASourceWithCopiesHasItsRowsRemembered(t *testing.T) {
	const rows = 1000
	for _, copied := range []bool{false, true} {
		random, columns := rand.New(rand.NewPCG(1, 2)), linalg.NewVectors(4, rows)
		labels := dataset.Labels{Values: linalg.NewVectors(1, rows), Repeats: make([]bool, rows)}
		for r := range rows {
			labels.Repeats[r] = copied && r%10 == 9
			for _, column := range append(columns, labels.Values[0]) {
				if column[r] = random.NormFloat64(); labels.Repeats[r] {
					column[r] = column[r-1]
				}
			}
		}
		index := dataset.Shuffled(rows, 0)
		scores, y := fitted(t, NumberGrid(columns, 256), index, labels, loss.Squared).Scores(index)[0], labels.Subset(index).Values[0]
		if missed := floats.Distance(scores, y, 2) / floats.Norm(y, 2); copied && missed > 0.2 || !copied && missed < 0.95 {
			t.Errorf("with copies: %v, it misses %.2f of labels that are noise", copied, missed)
		}
	}
}
