package runner

// Invert calls the generated method.
func (r Remote[T]) Invert(x, z []T) error { return r.do("Invert", memory(x), memory(z)) }

// Encode calls the generated method.
func (r Remote[T]) Encode(dst []byte, x []T) error { return r.do("Encode", dst, memory(x)) }

// EncodeBatch calls the generated method.
func (r Remote[T]) EncodeBatch(dst []byte, x []T) error { return r.do("EncodeBatch", dst, memory(x)) }

// Decode calls the generated method.
func (r Remote[T]) Decode(dst []T, code []byte) error { return r.do("Decode", memory(dst), code) }

// CodeDistance calls the generated method.
func (r Remote[T]) CodeDistance(a, b []byte) (float64, error) { return r.number("CodeDistance", a, b) }

// Query calls the generated method. The process keeps the query for the three
// methods below, until it is asked for another sketcher.
func (r Remote[T]) Query(y []T) error { return r.do("Query", nil, memory(y)) }

// Distance calls the method of the last query.
func (r Remote[T]) Distance(code []byte) (float64, error) { return r.number("Distance", code) }

// Distances calls the method of the last query.
func (r Remote[T]) Distances(dst []float32, codes []byte) error {
	return r.do("Distances", memory(dst), codes)
}

// Nearest calls the method of the last query.
func (r Remote[T]) Nearest(rows []int, distances []float32, codes []byte) (int, error) {
	n, err := r.number("Nearest", memory(rows), memory(distances), codes)
	return int(n), err
}
