package stage

import "math/bits"

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func roundUp(a, b int) int { return ceilDiv(a, b) * b }

func log2(n int) int { return bits.Len(uint(n)) - 1 }

// twice doubles n for complex numbers.
func twice(n int, complex bool) int {
	if complex {
		return 2 * n
	}
	return n
}

// withOne counts n inputs, and the constant if there is one.
func withOne(n int, one bool) int {
	if one {
		return n + 1
	}
	return n
}
