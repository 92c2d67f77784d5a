package spec

import (
	"fmt"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

func tablesFit(s Spec) string {
	if s.nested { // It counts as a part of its parent.
		return ""
	}
	size := s.Tree().TableBytes()
	if size <= maxTables {
		return ""
	}
	sizes := fmt.Sprintf("input %d and output %d", s.InputDim(), s.Output)
	if s.Degree > 0 {
		sizes = fmt.Sprintf("degree %d with %s", s.Degree, sizes)
	} else {
		sizes = fmt.Sprintf("method %s with %s", s.Method, sizes)
	}
	return fmt.Sprintf("%s needs %.2f GiB of tables, above the limit of 2 GiB: lower a size%s%s", sizes, float64(size)/(1<<30),
		when(s.Hash == TableHash && s.Compat == "", ", or use hash: polynomial"),
		when(s.definition().Matrix, fmt.Sprintf(", or use method: %s, which keeps no matrix", sketch.ForPolynomials)))
}
