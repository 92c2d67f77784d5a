package data

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

func TestPreparedRows(t *testing.T) {
	named := []prepare.Column{
		{Name: "age", Center: 40, Scale: 10, Gap: new(50.0), Flag: 2},
		{Name: "note", Unused: true},
		{Name: "plan", Categories: []string{"1", "pro"}},
	}
	scales := []prepare.Column{{Scale: 2}, {}, {Weight: 3}}
	for _, c := range []struct {
		name, content string
		o             Options
		want          string
	}{
		{"gaps and categories", "age,note,plan\n30,a b,pro\nNA,,1\n,7,other\n", Options{Prepare: named}, "[-1 0 0 1] [1 2 1 0] [1 2 0 0]"},
		{"another order, and more columns", "y,plan,id,Age,note\na,pro,c1,60,x\n", Options{Prepare: named, Label: "y"}, "a[2 0 0 1]"},
		{"without the unused column", "plan,age\npro,60\n1,20\n", Options{Prepare: named}, "[2 0 0 1] [-2 0 1 0]"},
		{"no header", "30,x,pro\n60,y,pro\n", Options{Prepare: named}, "[-1 0 0 1] [2 0 0 1]"},
		{"decimal commas", "age;note;plan\n42,5;;pro\n?;;1\n", Options{Prepare: named}, "[0.25 0 0 1] [1 2 1 0]"},
		{"without a used column", "note,age\nx,60\n", Options{Prepare: named}, `no input named "plan"`},
		{"a word among numbers", "age,note,plan\n30,,pro\nold,,pro\n", Options{Prepare: named}, `row 3, column 1: "old" in "age"`},
		{"too large", "age,note,plan\n1e30,,pro\n", Options{Prepare: []prepare.Column{{Name: "age", Scale: 1e-30}}, Largest: 1e38}, `row 2: prepare turns "age" into`},
		{"sparse", "1 1:4 3:1\n0 2:5\n", Options{Prepare: scales}, "1[2 0 3] 0[0 5 0]"},
		{"dropped", "id,a,b,c,y\nc1,1,2,3,p\n", Options{Drop: "id,3", Label: "y"}, "p[1 3]"},
		{"a dropped label", "a,y\n1,p\n", Options{Drop: "y", Label: "y"}, `-drop: column 2 "y" is the label`},
		{"a dropped stranger", "a,b\n1,2\n", Options{Drop: "c"}, `-drop: no column is named "c"`},
	} {
		got, err := readAll(save(t, c.content), c.o)
		if err == nil && got != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: it reads as %q with the error %v, want %q", c.name, got, err, c.want)
		}
	}
}

func TestScaledRowsStaySparse(t *testing.T) {
	r, err := Open(save(t, "1 1:4 3:1\n"), Options{Prepare: []prepare.Column{{Scale: 2}, {}, {Weight: 3}}})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = r.Close() }()
	if row, err := r.Next(); err != nil || fmt.Sprint(row.Index, row.Value) != "[0 2] [2 3]" {
		t.Errorf("the row is %v, with the error %v", row, err)
	}
}

func TestSeveralLabels(t *testing.T) {
	r, err := Open(save(t, "u,a,v,b\n1,2,3,4\n"), Options{Label: "v,u", Targets: true})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = r.Close() }()
	if row, err := r.Next(); err != nil || fmt.Sprint(r.LabelNames, row.Labels(), row.Value) != "[v u] [3 1] [2 4]" {
		t.Errorf("the row is %v under %q, with the error %v", row, r.LabelNames, err)
	}
}
