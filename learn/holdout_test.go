package learn_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/learn"
)

// separable returns a learner whose features tell its classes apart.
func separable(t *testing.T, rows, features int, classOf func(row int) int) *learn.Ridge[float64] {
	r := learn.NewRidge(learn.Identity[float64](features, ""))
	for row := range rows {
		z := normals[float64](uint64(row), features, 0.01)
		z[classOf(row)]++
		check(t, r.AddClasses(z, []string{fmt.Sprint(classOf(row))}))
	}
	return r
}

// isAPart compares a number of held-out rows with their share of all. Each batch rounds its own share up or down.
func isAPart(held, share, batches int) bool { return max(held-share, share-held) <= batches }

func TestHeldOutRowsFollowNoPattern(t *testing.T) {
	t.Parallel()
	for _, size := range [][2]int{{200, 256}, {1000, 10}, {50000, 10}} { // dual, primal, and thinned
		rows := size[0]
		for order, classOf := range map[string]func(int) int{
			"cycle of 5":  func(row int) int { return row % 5 },
			"cycle of 10": func(row int) int { return row % 10 },
			"sorted":      func(row int) int { return row * 5 / rows },
		} {
			r := separable(t, rows, size[1], classOf)
			v := must(r.Validate(must(r.Fit()).Ridge))
			if want := map[int]int{200: 40, 1000: 200, 50000: 5000}[rows]; !isAPart(v.Rows, want, 1+rows/linalg.BatchRows) || v.Score != 1 || v.Baseline > 0.22 {
				t.Errorf("%d rows, %s: got %+v, want %d rows, all right, and a baseline of at most a fifth", rows, order, v, want)
			}
		}
	}
}

// Calibration goes by the held-out rows, so they must have a rare class as often as all rows do.
func TestARareClassIsHeldOutAsOftenAsAnother(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ rows, batch, rare int }{{2000, 10, 10}, {400_000, 400_000, 100}} {
		r, classes := learn.NewRidge(learn.Identity[float64](1, "")), make([]string, c.batch)
		for i := range classes {
			classes[i] = fmt.Sprint(i%c.rare == c.rare-1)
		}
		var v learn.Validation
		for first := 0; first < c.rows; first += c.batch {
			check(t, r.AddClasses(normals[float64](uint64(first), c.batch, 1), classes))
			v = must(r.Validate(1))
		}
		want := float64(v.Rows) / float64(c.rare)
		if got := (1 - v.Baseline) * float64(v.Rows); math.Abs(got-want) > 3*math.Sqrt(want) {
			t.Errorf("%+v: %.0f of the %d held-out rows have the rare class, want about %.0f", c, got, v.Rows, want)
		}
	}
}

func TestTinyFiles(t *testing.T) {
	for rows := 2; rows <= 12; rows++ {
		for _, features := range []int{2, 16} {
			r := separable(t, rows, features, func(row int) int { return 2 * row / rows })
			v := must(r.Validate(0.01))
			_, err := r.Fit()
			if enough := rows >= 5; (v.Rows > 0) != enough || (err == nil) != enough || enough && v.Score != 1 {
				t.Errorf("%d rows of %d: got %+v, and from Fit the error %v", rows, features, v, err)
			}
		}
	}
}

func TestValidateRegression(t *testing.T) {
	r, x := learn.NewRidge(learn.Identity[float64](1, "")), normals[float64](1, 5000, 1)
	y := normals[float64](2, len(x), 0.5)
	for i := range y {
		y[i] += 100 + 2*x[i]
	}
	check(t, r.Add(x[:2500], y[:2500]))
	ridge := must(r.Fit()).Ridge
	check(t, r.Add(x[2500:], y[2500:]))
	v := must(r.Validate(ridge))
	if !isAPart(v.Rows, 1000, 2+2500/linalg.BatchRows*2) {
		t.Errorf("%d rows are held out, want a fifth", v.Rows)
	}
	near(t, "score", []float64{v.Score}, []float64{0.5}, 0.1)
	near(t, "baseline", []float64{v.Baseline}, []float64{math.Hypot(2, 0.5)}, 0.1)
}

// unsketched has too many features to solve for, and fails the test if it is asked for any.
type unsketched struct{ t *testing.T }

func (unsketched) Dims() (in, out int) { return 1, linalg.MaxSide + 1 }
func (unsketched) Fingerprint() string { return "" }
func (s unsketched) SketchBatch(_, _ []float64) error {
	s.t.Fatal("rows were sketched")
	return nil
}

func TestTooManyFeaturesAreRefusedAtOnce(t *testing.T) {
	x := make([]float64, linalg.MaxSide)
	_, preconditioning := learn.NewPreconditioner(unsketched{t}, x, 1)
	for _, err := range []error{learn.NewRidge(unsketched{t}).Add(x, x), preconditioning} {
		if err == nil || !strings.Contains(err.Error(), "use at most 32768") {
			t.Errorf("got the error %v, want one with the limit", err)
		}
	}
}
