package dataset

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
)

func TestOnePolicyForLabels(t *testing.T) {
	classifier, regression := &modelfile.About{Classes: []string{"10", "200", "3000"}}, new(modelfile.About)
	for _, c := range []struct {
		labels string
		task   Task
		last   *modelfile.About
		want   string
	}{
		{"1 0 0 1", "", nil, "[0 1] [1 0 0 1] []"},
		{"1 0 0 1", Regress, nil, "[] [] [[1 0 0 1]]"},
		{"1 0 0 1", "", regression, "[] [] [[1 0 0 1]]"},
		{"10 3000 200", "", nil, "[] [] [[10 3000 200]]"},
		{"10 3000 200", "", classifier, "[10 200 3000] [0 2 1] []"},
		{"10 41 7", "", classifier, "[] [] [[10 41 7]]"},
		{"+1 1.0 -1", "", nil, "[-1 +1] [1 1 0] []"},
		{"1 2 2.5", "", nil, "[] [] [[1 2 2.5]]"},
		{"no yes no", "", nil, "[no yes] [0 1 0] []"},
		{"1 2 1O", "", nil, `row 3: the label "1O" is not a finite number`},
		{"1.5 1e200", "", nil, "row 2: the label 1e200 is too large"},
		{"a a", "", nil, "the single class"},
	} {
		r := &data.Reader{Name: "t", Contents: data.Contents{Labelled: true}}
		l, err := NewLabeller(r, Policy{Task: c.task, Loss: loss.Squared, Last: c.last, Note: func(string) {}})
		if err != nil {
			t.Fatal(err)
		}
		for i, label := range strings.Fields(c.labels) {
			l.Add(data.Row{Label: label, Line: i + 1})
		}
		labels, err := l.Read(make(InMemory, l.rows))
		got := fmt.Sprint(labels.Classes, labels.Class, labels.Values)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s give %s, want %s", c.labels, got, c.want)
		}
	}
}
