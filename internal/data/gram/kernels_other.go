//go:build !amd64 || !gc || purego

package gram

var (
	float32Kernels []kernel[float32]
	float64Kernels []kernel[float64]
)
