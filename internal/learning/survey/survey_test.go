package survey

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/prepare"
)

// surveyed returns a table of 200 rows, with a column of noise, one of a name with the given cells, and labels.
func surveyed(t *testing.T, name, categories string, cell, label func(i int) string) *Table {
	t.Helper()
	text := "x," + name + ",y\n"
	for i := range 200 {
		text += fmt.Sprintf("%.3f,%s,%s\n", math.Sin(float64(i)), cell(i), label(i))
	}
	return tableOf(t, text, data.Options{Categories: categories})
}

// tableOf reads a file whose label is y.
func tableOf(t *testing.T, text string, o data.Options) *Table {
	t.Helper()
	o.Raw, o.Label, o.Use = true, "y", data.Learning
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	r, err := data.Open(path, o)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = r.Close() }()
	table, err := Read(t.Context(), r, true, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// judged returns the columns that are left out of a table, whose labels are numbers.
func judged(table *Table, picked bool) ([]Column, error) {
	if err := table.Survey(picked, false); err != nil {
		return nil, err
	}
	table.KeepTrends(dataset.Labels{Values: [][]float64{labelsOf(table)}})
	return table.LeaveOut()
}

func labelsOf(table *Table) (labels []float64) {
	for i := range table.Len() {
		y, _ := data.Number(table.Row(i).Label)
		labels = append(labels, y)
	}
	return labels
}

func cycle(cells ...string) func(int) string {
	return func(i int) string { return cells[i%len(cells)] }
}

func numbered(format string, step, modulus int) func(int) string {
	return func(i int) string { return fmt.Sprintf(format, i*step%modulus) }
}

func except(row int, cell string, others func(int) string) func(int) string {
	return func(i int) string { return map[bool]string{true: cell, false: others(i)}[i == row] }
}

func TestColumnsAreToldApart(t *testing.T) {
	for _, c := range []struct {
		name       string
		cell       func(int) string
		categories string
		want       string
	}{
		{"height", cycle("1", "3"), "", "center 2 scale 1"},
		{"huge", cycle("1e200", "3e200"), "", "center 2e+200 scale 1e+200, coarse"},
		{"stamp", cycle("1700000001", "1700000003"), "", "center 1.700000002e+09 scale 1, coarse"},
		{"member", cycle("true", "False"), "", "center 0.5 scale 0.5"},
		{"gappy", cycle("1", "NA", "3", ""), "", "center 2 scale 1, gap 3"},
		{"income", numbered("%d", 7919, 100003), "", "center"},
		{"paid", numbered("%d", 37, 1000), "", "center"},
		{"colour", cycle("red", "", "blue"), "", `["" "blue" "red"]`},
		{"children", cycle("0", "1", "2", "3+"), "", `["0" "1" "2" "3+"]`},
		{"zip", cycle("10115", "80331"), "zip", `["10115" "80331"]`},
		{"version", cycle("7"), "", prepare.Constant},
		{"country", cycle("NZ"), "", prepare.Constant},
		{"n", numbered("%d", 1, 1000), "", prepare.AnID},
		{"shuffled", numbered("%d", 37, 200), "", prepare.AnID},
		{"userId", numbered("%d", 7919, 100003), "", prepare.AnID},
		{"code", numbered("C%04d", 1, 1000), "", prepare.AnID},
		{"hash", except(90, "612e7696", numbered("a%07x", 7919, 100003)), "", prepare.AnID},
		{"day", numbered("%d", 1, 1000), "", "center"},
		{"ratio", cycle("1", "inf", "3", "-Infinity"), "", "center 2 scale 1, gap 3"},
		{"branch", cycle("INF", "OPS", "1e999"), "branch", `["1e999" "INF" "OPS"]`},
		{"store", cycle("2", "2.0", "3.0", "3", "4"), "store", `["2" "3" "4"]`},
		{"size", cycle("2.5", `"2,5"`, "2.5", "3"), "size", `["2.5" "3"]`},
		{"icd", cycle("345.1", "345.10", "007", "7"), "icd", `["007" "345.1" "345.10" "7"]`},
		{"city", cycle("Oslo", "NA", "", "null", "N/A"), "", `["" "Oslo"]`},
		{"ion", cycle("K", "Na", "", "missing"), "", `["" "K" "Na" "missing"]`},
		{"order", except(90, "#1090", numbered("1%03d", 1, 1000)), "", prepare.AnID},
		{"joined", numbered("order %d came late", 1, 50), "", prepare.FreeText},
		{"mail", func(i int) string {
			return map[bool]string{true: fmt.Sprint(i, "@a.example"), false: "unknown"}[i%40 == 0]
		}, "", `["unknown"]`},
		{"answer", cycle("True", "TRUE", "maybe"), "", `["TRUE" "maybe"]`},
		{"note", except(7, "ring me on 555 0100", cycle("ok", "late")), "", `["late" "ok"]`},
		{"note", numbered("we spoke about bill number %d", 1, 1000), "note", prepare.FreeText},
		{"note", numbered("客户打电话询问第%d号账单的情况和付款日期", 1, 1000), "", prepare.FreeText},
		{"remark", numbered("called us about bill number %d again", 1, 50), "", prepare.FreeText},
		{"day_no", numbered("%d", 1, 1000), "", "center"},
		{"weekNumber", numbered("%d", 1, 1000), "", "center"},
		{"model", cycle("Ford Truck LX", "New York 12", "Kia Rio"), "", `["Ford Truck LX" "Kia Rio" "New York 12"]`},
		{"history", cycle("all credits were paid back", "there was a delay in the past"), "", `["all credits were paid back" "there was a delay in the past"]`},
		{"joined", numbered("leave the parcel at %d Elm Street", 1, 25), "", prepare.FreeText},
		{"joined", numbered("leave the parcel at %d Elm Street", 1, 16), "", prepare.FreeText},
		{"shouted", numbered("RANG ABOUT DEBT OF CASE%d", 1, 66), "", prepare.FreeText},
		{"comment", except(7, "+4915112345678", cycle("ok", "")), "", `["" "ok"]`},
		{"review", except(7, "我叫王伟请给我回电话", except(8, "我叫王伟请给我回电话", cycle("很好吃", "一般"))), "", `["一般" "很好吃"]`},
		{"slip", except(90, "1O5", numbered("%d.5", 1, 150)), "", `row 92, column 2: "1O5" in "slip" is not a number, as the others are`},
		{"price", numbered("$%d.50", 1, 150), "", "center 62.5 scale 43.9"},
		{"fee", numbered("$%d", 1, 1000), "", "center"},
		{"term", cycle("36 months", "60 months"), "", "center 48 scale 12"},
		{"term", cycle("36 months", "60 months"), "term", `["36 months" "60 months"]`},
		{"term", cycle("6 months", "1 year"), "", `["1 year" "6 months"]`},
		{"weight", except(90, "12 lb", numbered("%d kg", 1, 150)), "", `row 92, column 2: "12 lb" in "weight" is not in the unit of "0 kg" in row 2`},
		{"rate", except(90, "0.05", numbered("%d%%", 1, 150)), "", `"0.05" in "rate" is not in the unit of "0%"`},
		{"cost", numbered(`"1.%03d,50 €"`, 1, 150), "", `has a decimal mark or groups of digits that do not suit`},
		{"area", cycle("(212)", "(415)"), "", `["(212)" "(415)"]`},
		{"flat", cycle("12B", "14B"), "", `["12B" "14B"]`},
	} {
		table := surveyed(t, c.name, c.categories, c.cell, cycle("0", "1"))
		leftOut, err := judged(table, false)
		var got string
		switch column := table.Columns[len(table.Columns)-1]; {
		case err != nil:
			got = err.Error()
		case leftOut != nil:
			got = leftOut[0].Why
		case column.Plain.IsText():
			got = fmt.Sprintf("%q", column.Plain.Categories)
		default:
			got = fmt.Sprint("center ", column.Plain.Center, " scale ", column.Plain.Scale, map[bool]string{true: ", coarse"}[column.Coarse])
			if column.Plain.Gap != nil {
				got += fmt.Sprint(", gap ", *column.Plain.Gap)
			}
		}
		if got != c.want && (!strings.Contains(got, c.want) || err == nil && c.want != "center") {
			t.Errorf("%s: it is taken for %q, want %q", c.name, got, c.want)
		}
	}
}

func TestNamesOfAFewRowsStayAndRareOnesAreCounted(t *testing.T) {
	table := surveyed(t, "store", "", except(0, "Old York 1", numbered("New York %d", 1, 50)), cycle("0", "1"))
	leftOut, err := judged(table, false)
	if err != nil || leftOut != nil || len(table.Columns[1].Plain.Categories) != 50 || !strings.HasSuffix(table.RareTexts(), `: 1 of "store"`) {
		t.Errorf("it leaves out %v, keeps %q and says %q, with the error %v", leftOut, table.Columns[1].Plain.Categories, table.RareTexts(), err)
	}
}

func TestLongOptionsAreNoFreeText(t *testing.T) {
	for options, rowsEach := range map[int]int{8: 6, 13: 15} {
		cell := func(i int) string {
			return map[bool]string{true: fmt.Sprint("the making of food and drink, part ", i%options)}[i < options*rowsEach]
		}
		table := surveyed(t, "trade", "", func(i int) string { return `"` + cell(i) + `"` }, cycle("0", "1"))
		if leftOut, err := judged(table, false); err != nil || leftOut != nil || table.RareTexts() != "" {
			t.Errorf("of %d options, it leaves out %v and says %q, with the error %v", options, leftOut, table.RareTexts(), err)
		}
	}
}

func TestPickedIDsStay(t *testing.T) {
	leftOut, err := judged(surveyed(t, "id", "", numbered("%d", 1, 1000), cycle("0", "1")), true)
	if leftOut != nil || err != nil {
		t.Errorf("it leaves out %v, with the error %v", leftOut, err)
	}
}

func TestACountOfRowsStaysIfItCarriesATrend(t *testing.T) {
	for name, c := range map[string]struct {
		label func(i int) float64
		stays bool
	}{
		"a trend":                {func(i int) float64 { return float64(i)/50 + math.Sin(float64(i*i)) }, true},
		"a clean trend":          {func(i int) float64 { return float64(i) + math.Sin(float64(i*i))/10 }, true},
		"a steep trend":          {func(i int) float64 { return float64(i) + 0.7*math.Sin(float64(i*i)) }, true},
		"places in a race":       {func(i int) float64 { return float64(i + 1) }, false},
		"sorted ratings":         {func(i int) float64 { return float64(i / 40) }, false},
		"a season":               {func(i int) float64 { return 3*math.Cos(float64(i)/32) + math.Sin(float64(i*i)) }, true},
		"noise":                  {func(i int) float64 { return math.Sin(float64(i * i)) }, false},
		"one sorted in groups":   {func(i int) float64 { return float64(i%70 + i/70*40) }, false},
		"a file sorted by label": {func(i int) float64 { return math.Sqrt(float64(i)) }, false},
	} {
		table := surveyed(t, "n", "", numbered("%d", 1, 1000), func(i int) string { return fmt.Sprint(c.label(i)) })
		leftOut, err := judged(table, false)
		if err != nil || (leftOut == nil) != c.stays {
			t.Errorf("with %s it leaves out %v, with the error %v", name, leftOut, err)
		}
	}
}

func TestASortedInputExplainsOnlyItsOwnSteps(t *testing.T) {
	for name, c := range map[string]struct {
		cell  func(i int) string
		label func(i int) float64
		stays bool
	}{
		"a trend within years": {func(i int) string { return fmt.Sprint(2020 + i/100) }, func(i int) float64 { return float64(i) / 20 }, true},
		"a step between years": {func(i int) string { return fmt.Sprint(2020 + i/100) }, func(i int) float64 { return float64(i / 100 * 5) }, false},
		"groups of a category": {func(i int) string { return fmt.Sprint("k", i/50) }, func(i int) float64 { return float64(i / 50 % 2 * 5) }, false},
		"a sorted amount":      {func(i int) string { return fmt.Sprint(math.Sqrt(float64(i))) }, func(i int) float64 { return float64(i) / 20 }, false},
	} {
		cells := func(i int) string { return fmt.Sprint(i, ",", c.cell(i)) }
		leftOut, err := judged(surveyed(t, "n,by", "", cells, func(i int) string { return fmt.Sprint(c.label(i) + math.Sin(float64(i*i))) }), false)
		if err != nil || (leftOut == nil) != c.stays {
			t.Errorf("with %s it leaves out %v, with the error %v", name, leftOut, err)
		}
	}
}

func TestALateCategoryCounts(t *testing.T) {
	late := func(i int) string { return fmt.Sprint(10000 + min(i, 150)) } // 150 codes of one row come before the commonest.
	table := surveyed(t, "zip", "zip", late, cycle("0", "1"))
	if err := table.Survey(false, false); err != nil || !slices.Contains(table.Columns[1].Plain.Categories, "10150") {
		t.Errorf("the categories are %q, with the error %v", table.Columns[1].Plain.Categories, err)
	}
}

func TestLookalikesAreNamed(t *testing.T) {
	table := surveyed(t, "plan", "", cycle("pro", "basic", "Pro"), cycle("a", "b"))
	if err := table.Survey(false, false); err != nil || !strings.Contains(fmt.Sprint(table.Warnings), `"Pro" and "pro" of "plan" differ only in case`) {
		t.Errorf("the warnings are %q, with the error %v", table.Warnings, err)
	}
}

func TestRowsWithoutLabels(t *testing.T) {
	for labels, want := range map[string]int{"1.5,2,NA,": 100, "EU,US,NA,": 150} { // Among words, NA may be North America.
		table := surveyed(t, "a", "", cycle("1", "2"), cycle(strings.Split(labels, ",")...))
		if table.Len() != want || !strings.Contains(fmt.Sprint(table.Warnings), fmt.Sprint("no label: ", 200-want)) {
			t.Errorf("%s: %d rows stay, with the warnings %q", labels, table.Len(), table.Warnings)
		}
	}
}

// FuzzSurvey reads a table as train does, with its cells not yet judged.
func FuzzSurvey(f *testing.F) {
	f.Add("id,age,plan,paid,y\n1,30,a,true,0\n2,NA,b,false,1\n3,1e9,\"a\",,\n4,7,$5,true,1\n", "")
	f.Add("1;2,5;x\n3;?;y\n", "1")
	path := filepath.Join(f.TempDir(), "t.csv")
	f.Fuzz(func(t *testing.T, text, categories string) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		r, err := data.Open(path, data.Options{Raw: true, Label: "-1", Categories: categories, Use: data.Learning})
		if err != nil {
			return
		}
		defer func() { _ = r.Close() }()
		table, err := Read(t.Context(), r, !r.Sparse, func(int) {})
		if err == nil && !r.Sparse {
			err = table.Survey(false, false)
		}
		if err != nil && !strings.Contains(err.Error(), path) {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func TestAFewCellsDoNotRuinAScale(t *testing.T) {
	for name, c := range map[string]struct {
		odd   map[int]string // the other cells are from 10 to 20
		label string         // of row 5
		want  string         // the gaps, the range and the wild rows
	}{
		"a placeholder":          {map[int]string{1: "365243", 2: "365243", 3: "365243"}, "1", "[365243] &[10 20] []"},
		"one at each end":        {map[int]string{1: "-999", 2: "9999"}, "1", "[-999 9999] &[10 20] []"},
		"wild cells":             {map[int]string{5: "1234.5", 7: "-1e9", 9: "2e6"}, "1", "[] &[10 20] [5 7 9]"},
		"tiers":                  {map[int]string{1: "100", 2: "100", 3: "100", 4: "110", 6: "110", 7: "110"}, "1", "[] &[10 110] []"},
		"a tail":                 {map[int]string{5: "70.5"}, "1", "[] &[10 70.5] []"},
		"a giant, and its label": {map[int]string{5: "1234.5"}, "5000", "[] &[10 1234.5] []"},
	} {
		table := surveyed(t, "a", "", func(i int) string { return cmp.Or(c.odd[i], fmt.Sprint(10+float64(i%41)/4)) }, func(i int) string {
			return map[bool]string{true: c.label, false: fmt.Sprint(i % 9)}[i == 5]
		})
		err := table.Survey(false, false)
		a := table.Columns[1]
		if got := fmt.Sprint(a.Plain.Gaps(), a.Plain.Range, a.Wild); err != nil || got != c.want || (a.Plain.Range[1] == 20) != (len(table.Warnings) == 1 && a.Plain.Scale < 3.2) {
			t.Errorf("%s: got %s with the scale %v, %q and %v; want %s", name, got, a.Plain.Scale, table.Warnings, err, c.want)
		}
	}
}

func TestFarNumbersThatTellTheClassStay(t *testing.T) {
	amount := func(i int) string {
		return fmt.Sprint(float64(i%50) + map[bool]float64{true: 5000.5 + float64(i)}[i < 8])
	}
	for fraud, wild := range map[int]int{0: 0, 100: 8} {
		table := surveyed(t, "a", "", amount, func(i int) string { return map[bool]string{true: "fraud", false: "ok"}[fraud <= i && i < fraud+8] })
		if err := table.Survey(false, false); err != nil || len(table.Columns[1].Wild) != wild {
			t.Errorf("with fraud from row %d on, the rows %v are wild: %v", fraud, table.Columns[1].Wild, err)
		}
	}
}

func TestAPlaceholderAmongFewValues(t *testing.T) {
	for cells, want := range map[string]string{"0 1 999": "[999]", "-9999.5 1 2 3": "[-9999.5]", "0 1 10": "[]", "0 0.01 5 10": "[]", "0 999": "[]",
		"0 0 0 0 0 0 900 910 920 950 990": "[]", "0 900 910 920 950 990": "[0]"} {
		table := surveyed(t, "a", "", cycle(strings.Fields(cells)...), cycle("1", "2"))
		if err := table.Survey(false, false); err != nil || fmt.Sprint(table.Columns[1].Plain.Gaps()) != want {
			t.Errorf("among %s the placeholders are %v, want %s: %v", cells, table.Columns[1].Plain.Gaps(), want, err)
		}
	}
}

func TestMarkersOfGroupsAndOfTime(t *testing.T) {
	shuffled := func(i int) int { return i * 37 % 200 }
	for _, c := range []struct {
		name string
		cell func(i int) string
		want string
	}{
		{"when", func(i int) string { return fmt.Sprintf("%d Mar 2021", 1+shuffled(i)/7) }, "time"},
		{"day", func(i int) string { return fmt.Sprint(shuffled(i)) }, "time"},
		{"week_of_study", func(i int) string { return fmt.Sprint(i / 20) }, "time"},
		{"month", func(i int) string { return fmt.Sprint(1 + shuffled(i)%12) }, ""},
		{"lead_time", func(i int) string { return fmt.Sprint(shuffled(i) / 3) }, ""},
		{"user_id", func(i int) string { return fmt.Sprint(shuffled(i) / 4) }, "groups"},
		{"site", func(i int) string { return fmt.Sprint("s", i/4) }, "groups"},
		{"level", func(i int) string { return fmt.Sprint(int(8 * math.Sin(float64(i)))) }, ""},
		{"twin", func(i int) string { return fmt.Sprintf("t%.1f", math.Sin(float64(i))) }, "groups"},
		{"city", func(i int) string { return fmt.Sprint("c", shuffled(i)/10) }, ""},
	} {
		table := surveyed(t, c.name, "", c.cell, cycle("1", "2"))
		err := table.Survey(false, false)
		times, groups := table.Markers()
		if got := strings.Repeat("time", len(times)) + strings.Repeat("groups", len(groups)); got != c.want || err != nil {
			t.Errorf("%s marks %q, want %q: %v", c.name, got, c.want, err)
		}
	}
}

func TestAColumnThatGivesTheLabelAwayIsFound(t *testing.T) {
	y := func(i int) float64 { return float64(i * 37 % 101) }
	for name, cell := range map[string]func(int) string{
		"yes: a function": func(i int) string { return fmt.Sprint(math.Exp(-y(i) / 20)) },
		"yes: its grade":  func(i int) string { return fmt.Sprint("grade ", int(y(i))/7) },
		"no: a good clue": func(i int) string { return fmt.Sprint(y(i) + float64(i*i%29)) },
	} {
		table := surveyed(t, "a", "", cell, func(i int) string { return fmt.Sprint(y(i)) })
		labels := dataset.Labels{Values: [][]float64{labelsOf(table)}}
		err := table.Survey(false, false)
		if found := table.Telltales(labels, labels.Folds(0)); err != nil || len(found) != strings.Count(name, "yes") {
			t.Errorf("%s: it finds %v and %v", name, found, err)
		}
	}
}

func TestTheColumnOfOrderKeepsAllItsDates(t *testing.T) {
	text := []byte("when,y\n")
	for i := range int64(1<<21 + 1<<19) { // The later rows replace some of those that were kept.
		text = fmt.Appendf(text, "%s,%d\n", time.Unix(i, 0).UTC().Format(time.RFC3339), i%2)
	}
	table := tableOf(t, string(text), data.Options{Roles: data.Roles{Order: "when"}})
	if err := table.Survey(false, false); err != nil || prepare.KindOf(table.Columns[0].Plain) != prepare.Dates || table.Columns[0].Why != "" {
		t.Errorf("it is a column of %s, and left out for %q: %v", prepare.KindOf(table.Columns[0].Plain).Info().Name, table.Columns[0].Why, err)
	}
	if doubt := table.Columns[0].Doubt; doubt != "" {
		t.Errorf("some of its dates are lost: %s", doubt)
	}
}
