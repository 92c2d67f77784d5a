package spec

import (
	"fmt"
	"math/bits"
)

func tablesFit(s Spec) string {
	if s.nested { // It counts as a part of its parent.
		return ""
	}
	size := s.tableBytes()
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
		when(s.Method == Dense || s.Method == Orthogonal, ", or use method: srht, which keeps no matrix"))
}

// tableBytes bounds the size of the tables, apart from padding.
func (s Spec) tableBytes() int64 {
	if parts, counts := s.Parts(); parts != nil {
		var bytes int64
		for i, part := range parts {
			size := part.tableBytes()
			if len(part.Input) == 2 && len(s.Input) == 1 && part.Hash != "" && part.Field.IsComplex() {
				size *= 2 // A join hashes real and imaginary parts.
			}
			bytes += int64(counts[i]) * size
		}
		return bytes
	}
	float := int64(4)
	if s.Precision == Float64 {
		float = 8
	}
	parts := int64(1)
	if s.Field.IsComplex() {
		parts = 2
	}
	factors := int64(max(1, s.Degree/len(s.Input))) // of each vector
	inputs, products := int64(s.InputDim())*factors, int64(s.Products())
	var padded int64 // inputs, with the constant, at the lengths of their transforms
	for _, n := range s.Input {
		if s.Coef0 > 0 {
			n++
		}
		padded += factors << bits.Len(uint(n-1))
	}
	switch {
	case s.Method == Exact: // a weight and the inputs of each monomial
		return products * (float + 4*int64(s.Degree))
	case s.Method == Dense || s.Method == Orthogonal || s.Method == Anchors: // Panels have 32 columns, and a row for a constant.
		return (inputs + int64(max(1, s.Degree))) * ((products*parts + 31) / 32 * 32) * float
	case s.Method == SRHT && s.Kernel != Polynomial: // signs for each block, a length and a phase
		return ((products+padded)*int64(s.Blocks) + 3*products) * float
	case s.Method == SRHT: // a sign for each input of each block, and a row for each factor of a product
		return (inputs+int64(s.Blocks-1)*padded)*parts*float + int64(s.Degree)*products*4 + min(1, int64(s.Blocks-1))*padded/factors*float
	}

	var bytes int64
	if s.Hash == TableHash { // a place and a sign for each input
		bytes = inputs * (4 + float)
	}
	// Twiddle factors take up to 8 floats for each point of a transform. A length
	// with a prime factor above 5 is padded, and in the frequency domain has a chirp too.
	rough := products
	for _, prime := range []int64{2, 3, 5} {
		for rough%prime == 0 {
			rough /= prime
		}
	}
	switch transform := 8 * products * float; {
	case rough > 1 && s.Domain == Frequency:
		bytes += 5 * transform
	case rough > 1 && s.Degree > 1:
		bytes += 2 * transform
	case s.Degree > 1 || s.Domain == Frequency:
		bytes += transform
	}
	return bytes
}
