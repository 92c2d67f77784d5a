package main

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

type response struct {
	answer
	Error  string
	status int
}

// client returns a function that posts to a new service, over loopback.
func client(t *testing.T) func(body string) response {
	server := httptest.NewServer(newService())
	t.Cleanup(server.Close)
	return func(body string) (r response) {
		t.Helper()
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, server.URL+"/churn", strings.NewReader(body))
		if err != nil {
			t.Fatal(err)
		}
		got, err := server.Client().Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = got.Body.Close() }()
		if err := json.NewDecoder(got.Body).Decode(&r); err != nil {
			t.Fatalf("%.80s: %v", body, err)
		}
		r.status = got.StatusCode
		return r
	}
}

// customer returns the JSON of one who spends far too much for the plan, with more keys, which override those.
func customer(more string) string {
	return `{"id": "C1", "age": 45, "region": "north", "plan": "basic", "monthly spend": 150, "support calls": 1, "autopay": false, "shoe size": 41` + more + `}`
}

func TestAnswersAreThoseOfTheModel(t *testing.T) {
	post, model := client(t), NewChurn()
	var x [ChurnInputDim]float32
	var p [ChurnTargets]float32
	model.Prepare(&x, &ChurnRow{Age: 45, Region: "north", Plan: "basic", MonthlySpend: 150, SupportCalls: 1, ShoeSize: 41})
	model.Probabilities(&p, &x)
	for _, body := range []string{
		customer(""),
		`{"Age": 45, "Region": "north", "Plan": "basic", "MonthlySpend": 150, "SupportCalls": 1, "Autopay": 0, "ShoeSize": 41}`,
		`{"AGE": "45", "plan": " basic ", "monthlyspend": 1.5e2, "Support Calls": "1.0", "autopay": "FALSE", "region": "north", "shoe size": 41}`,
	} {
		if r := post(body); r.status != http.StatusOK || r.Risk != p[1] || r.Risk < 0.9 || r.Doubts != nil || r.Reasons["monthly spend"] < 0.5 {
			t.Errorf("%s: the answer is %+v, want the risk %v", body, r, p[1])
		}
	}
}

func TestNullAndAbsentAreGaps(t *testing.T) {
	post := client(t)
	var p [ChurnTargets]float32
	NewChurn().ProbabilitiesRow(&p, &ChurnRow{Age: float32(math.NaN()), Plan: "pro", MonthlySpend: 80, ShoeSize: 41})
	for _, age := range []string{``, `"age": null,`, `"age": "",`, `"age": "NA",`} {
		r := post(`{` + age + `"plan": "pro", "monthly spend": 80, "support calls": 0, "autopay": false, "shoe size": 41}`)
		if r.Risk != p[1] || r.Doubts != nil {
			t.Errorf("with %s the answer is %+v, want the risk %v", age, r, p[1])
		}
	}
}

func TestOddRowsAreAnsweredWithDoubts(t *testing.T) {
	post := client(t)
	for more, want := range map[string]string{
		`, "plan": "gold"`:                     `[plan: "gold" is none of the model's categories]`,
		`, "support calls": null`:              `[support calls: it is missing, but no training row lacked it]`,
		`, "age": 450, "plan": null`:           `[age: 450 is far outside the model's range of 18 to 77 plan: it is missing, but no training row lacked it]`,
		`, "age": 80, "monthly spend": "-Inf"`: `[monthly spend: -Inf is far outside`,
	} {
		if r := post(customer(more)); r.status != http.StatusOK || !strings.HasPrefix(fmt.Sprint(r.Doubts), want) || !(0 <= r.Risk && r.Risk <= 1) {
			t.Errorf("with %s the answer is %+v, want the doubts %s", more, r, want)
		}
	}
	high, huge := post(customer(`, "monthly spend": 9000`)), post(customer(`, "monthly spend": 900000`))
	if huge.Risk < high.Risk || huge.Risk < 0.9 {
		t.Errorf("the risk falls from %v to %v as the spending rises", high.Risk, huge.Risk)
	}
}

func TestBadJSONIsRefused(t *testing.T) {
	post := client(t)
	for body, want := range map[string]string{
		``:                                  "unexpected end",
		`{"age": 45`:                        "unexpected end",
		customer("") + "{}":                 "after top-level value",
		`[45, "north"]`:                     "a row is a JSON object",
		customer(`, "age": "old"`):          `age: "old" is not a number`,
		customer(`, "age": 1e60`):           "that float32 can hold",
		customer(`, "plan": ["pro"]`):       "plan: " + `"[\"pro\"]" is not a single value`,
		`{"AGE": 20, "aGe": 70}`:            "age: several keys stand for it",
		strings.Repeat(" ", 1<<17) + "null": "too large",
	} {
		if r := post(body); r.status/100 != 4 || !strings.Contains(r.Error, want) {
			t.Errorf("%.80s: the answer is %+v, want an error with %q", body, r, want)
		}
	}
}
