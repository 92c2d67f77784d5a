package main

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
)

// An answer is the JSON for one customer.
type answer struct {
	Risk float32 `json:"risk"`
	// Reasons has what each column adds to the risk, beside a typical customer's value.
	Reasons map[string]float32 `json:"reasons"`
	// Doubts says how the customer is unlike those that the model was trained on.
	Doubts []string `json:"doubts,omitempty"`
}

// service is safe for concurrent use, as its model is.
type service struct {
	model   *Churn
	leaving int // the place of that class
}

func newService() http.Handler {
	model := NewChurn()
	classes := model.Classes()
	mux := http.NewServeMux()
	mux.Handle("POST /churn", service{model, slices.Index(classes[:], "yes")})
	return mux
}

func (s service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var row ChurnRow
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 1<<16))
	if err == nil {
		err = json.Unmarshal(body, &row)
	}
	switch tooLarge := new(http.MaxBytesError); {
	case errors.As(err, &tooLarge):
		reply(w, http.StatusRequestEntityTooLarge, map[string]string{"error": err.Error()})
	case err != nil:
		reply(w, http.StatusBadRequest, map[string]string{"error": err.Error()})
	default:
		reply(w, http.StatusOK, s.judge(&row))
	}
}

// judge answers an odd row too, and says that it is one. A service that must not guess would refuse it.
func (s service) judge(row *ChurnRow) answer {
	var probabilities [ChurnTargets]float32
	var parts [ChurnColumns]float32
	s.model.ProbabilitiesRow(&probabilities, row)
	s.model.Explain(&parts, row, s.leaving)

	a := answer{Risk: probabilities[s.leaving], Reasons: map[string]float32{}}
	for i, column := range s.model.Columns() {
		if parts[i] != 0 {
			a.Reasons[column] = parts[i]
		}
	}
	if err := s.model.Check(row); err != nil {
		a.Doubts = strings.Split(err.Error(), "\n")
	}
	return a
}

func reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // Only a client that has gone can make it fail.
}
