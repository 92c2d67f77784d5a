package data

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sketchgen/sketchgen/internal/prepare"
)

func TestBracketsInTextsLeaveATableAsItIs(t *testing.T) {
	const both = "[1 2] [3 4] "
	first := Options{Columns: "1-2"}
	checkReadings(t, []reading{
		{"f", "1,2,error [404] from x\n3,4,error [200] from x\n", first, both},
		{"f", "1;2;at [1,2] now\n3;4;at [3,4] now\n", first, both},
		{"f", "1,2,at [1,2] now\n3,4,at [3,4] now\n", first, both},
		{"f", "a,b,m\n1,2,x|[1 2]|y\n3,4,x|[3 4]|y\n", first, both},
		{"f", "1 2 x;[1,2];y\n3 4 x;[3,4];y\n", first, both},
		{"f", "[a, \"x\"]\tb\n1\t2\n3\t4\n", Options{}, both},
		{"f", "{\"a\":x},b\n1,2\n3,4\n", Options{}, both},

		{"f", "a, b\t[1 2]\nc, d\t[3 4]\n", Options{}, both},
		{"f", "t,v\nrow 1 of 2,[1 2]\nrow 2 of 2,[3 4]\n", Options{}, both},
		{"f", `["a",NaN,1]` + "\n" + `["b",2,3]`, raw, `["a" "" 1]`},
		{"f", `{"a":1,}`, Options{}, "it is not valid JSON"},
	})
}

// gappy returns the options of a model that fills the gaps of its columns with 9.
func gappy(names ...string) Options {
	var columns []prepare.Column
	for _, name := range names {
		columns = append(columns, prepare.Column{Name: name, Gap: new(9.0)})
	}
	return preparing(columns...)
}

func TestListsInTablesForTraining(t *testing.T) {
	model := gappy("a", "b", "v[0]", "v[1]")
	long := func(n int) string { return fmt.Sprintf(`{"v":[%s1]}`, strings.Repeat("0.5,", n-1)) }
	checkReadings(t, []reading{
		{"f", "n,v\n7,\n8,[.5 3 4]\n9,[]\n", raw, `[7 "" "" ""] [8 0.5 3 4] [9 "" "" ""] `},
		{"f", `{"v":null}{"v":[1,2]}`, raw, `["" ""] [1 2] `},
		{"f", "p,q\n[.5 1 2],[.5 3 4]\n", raw, "[0.5 1 2 0.5 3 4] "},
		{"f", "n,v\n7,[.5 1 2]\n8,[.5 3 4]\n9,[.5 3]\n", raw, `[9 "[.5 3]"] `},
		{"f", "n,v\n7,[.5 1 2]\n8,[.5 3 4]\n9,ask\n", raw, `[9 "ask"] `},
		{"f", strings.Repeat(long(20), 60) + long(19), raw, "has 19 numbers, but the others have 20: save vectors of one length, or leave the column out with -drop"},
		{"f", "a,b,v\n1,2,\n", model, "[1 2 9 9] "},
		{"f", `{"a":1,"b":2,"v":null}`, model, "[1 2 9 9] "},
		{"f", `{"a":1,"b":2}`, model, "[1 2 9 9] "},
	})
}

func TestAShortListDisplacesNoNumbers(t *testing.T) {
	const boxed = "a,b,c,box\n1,2,3,[5 6]\n4,5,6,[7 8]\n"
	checkReadings(t, []reading{
		{"f", "a,ref\n1,[7]\n2,[8]\n", Options{}, "have only one number: leave it out with -drop"},
		{"f", `{"ref":"[7]","v":[1,2]}`, Options{}, "[1 2] "},
		{"f", boxed, Options{}, "but also 3 columns of numbers: give -drop box to read those, or -columns box"},
		{"f", `{"a":1,"b":2,"c":3,"box":[5,6]}`, Options{}, "give -drop box"},
		{"f", boxed, Options{Drop: "box"}, "[1 2 3] "},
		{"f", boxed, Options{Width: 2}, "[5 6] "},
		{"f", `{"id":1,"box":[5,6],"v":[1,2,3]}`, Options{}, "as with -columns v"},
	})
}
