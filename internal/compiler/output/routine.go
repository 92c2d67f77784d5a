package output

import (
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/portable"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

// routineSource returns a routine in Go: whole for the Go back end, and otherwise what its assembly needs.
func routineSource(t machine.Target, r stage.Routine) (string, error) {
	var params [][2]string
	for _, p := range r.Params {
		params = append(params, [2]string{p.Name, p.GoType()})
	}
	doc, signature := r.Name+" "+r.Stage.String()+".", funcSignature("func "+r.Name, params)
	if t.Lanes > 1 {
		return fmt.Sprintf("%s\n//\n//go:noescape\n%s\n", comment(doc+spans(r.Params)), signature), nil
	}

	body, err := portable.Body(t, r.Stage)
	formula := "//\t" + strings.ReplaceAll(r.Stage.Formula(), "\n", "\n//\t")
	return fmt.Sprintf("%s\n//\n%s\n%s {\n%s%s\n}\n", comment(doc), formula, signature, fixLengths(r.Params), strings.TrimSpace(body)), err
}

// spans says how much memory a routine may touch, which pointers to elements do not show.
func spans(params []machine.Param) string {
	var clauses []string
	verbs := map[machine.Access]string{
		machine.Read: "reads", machine.Write: "writes", machine.Rework: "writes", machine.Update: "updates", machine.Scratch: "works in",
	}
	for _, verb := range []string{"reads", "writes", "updates", "works in"} {
		var names []string
		for _, p := range params {
			if verbs[p.Access] == verb {
				names = append(names, fmt.Sprintf("%s[:%d]", p.Name, p.Len))
			}
		}
		if names != nil {
			clauses = append(clauses, verb+" "+strings.Join(names, ", "))
		}
	}
	if clauses == nil {
		return ""
	}
	return " It " + strings.Join(clauses, "; ") + "."
}

// fixLengths gives each slice a constant length, which lets the compiler drop the bounds checks of the body.
func fixLengths(params []machine.Param) string {
	const perLine = 3
	var text string
	for start := 0; start < len(params); start += perLine {
		var names, values []string
		for _, p := range params[start:min(start+perLine, len(params))] {
			names, values = append(names, p.Name), append(values, fmt.Sprintf("%s[:%d]", p.Name, p.Len))
		}
		text += strings.Join(names, ", ") + " = " + strings.Join(values, ", ") + "\n"
	}
	return text
}
