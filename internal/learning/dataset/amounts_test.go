package dataset

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
)

func TestLabelsThatAreAmounts(t *testing.T) {
	for _, c := range []struct {
		labels string
		last   *modelfile.About
		want   string
	}{
		{"$1.50|($2)|$3", nil, "[] [[1.5 -2 3]]"},
		{"36 months|60 months|36 months", nil, "[36 months 60 months] []"},
		{"1.5 kg|2.5 kg|3.5 kg", &modelfile.About{Classes: []string{"1.5 kg", "2.5 kg", "3.5 kg"}}, "[1.5 kg 2.5 kg 3.5 kg] []"},
		{strings.Repeat("6 months|1 year|", 3), nil, "[1 year 6 months] []"},
		{strings.Repeat("1 star|2 stars|unrated|", 3), nil, "[1 star 2 stars unrated] []"},
		{"5%|0.05|7%", nil, `row 3: the label "0.05" is not in the unit of "5%" in row 2`},
		{"5k|3M|5k", nil, `row 3: the label "3M" is not in the unit of "5k"`},
		{"$1,234|$5", nil, `row 2: the decimal mark of the label "$1,234" is ambiguous`},
	} {
		path, text := filepath.Join(t.TempDir(), "t.csv"), "x;y\n1;"+strings.ReplaceAll(strings.TrimSuffix(c.labels, "|"), "|", "\n1;")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		r, err := data.Open(path, data.Options{Label: "y", Use: data.Learning})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = r.Close() })
		l, _ := NewLabeller(r, Policy{Loss: loss.Squared, Last: c.last, Note: func(string) {}})
		for row, err := r.Next(); err == nil; row, err = r.Next() {
			l.Add(row)
		}
		labels, err := l.Read(make(InMemory, l.rows))
		got := fmt.Sprint(labels.Classes, labels.Values)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s give %s, want %s", c.labels, got, c.want)
		}
	}
}
