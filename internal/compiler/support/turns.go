package support

import "math"

// turn returns exp(−2πi k/n).
func turn(k, n int64) (re, im float64) {
	im, re = math.Sincos(-2 * math.Pi * float64(k%n) / float64(n))
	return re, im
}

// PutTwiddles stores the twiddle factors of one pass of an FFT. Output k of
// group g takes exp(−2πi gk / (radix × groups)). A vector has the given lanes, in
// which so many groups share a run each.
func PutTwiddles[T Float](dst []T, radix, groups, lanes, shared, run int) {
	for g := range groups {
		for k := 1; k < radix; k++ {
			re, im := turn(int64(g*k), int64(radix*groups))
			at := (g/shared*(radix-1)+k-1)*2*lanes + g%shared*run
			for i := at; i < at+run; i++ {
				dst[i], dst[i+lanes] = T(re), T(im)
			}
		}
	}
}

// PutConvolveTable stores −(1 + exp(−2πi k/n))/4 for k up to n/2.
func PutConvolveTable[T Float](dst []T, gap, n int) {
	for k := range n/2 + 1 {
		re, im := turn(int64(k), int64(n))
		dst[k], dst[k+gap] = T(-(1+re)/4), T(-im/4)
	}
}

// PutHartleyTable stores c + s and c − s, where c + is = exp(−πi k/n), for k below n.
func PutHartleyTable[T Float](dst []T, gap, n int) {
	for k := range n {
		c, s := turn(int64(k), int64(2*n))
		dst[k], dst[k+gap] = T(c+s), T(c-s)
	}
}

// PutChirp stores exp(−πi k²/n) for k below n.
func PutChirp[T Float](dst []T, gap, n int) {
	for k := range int64(n) {
		re, im := turn(k*k, int64(2*n))
		dst[k], dst[int(k)+gap] = T(re), T(im)
	}
}

// PutChirpFilter stores exp(πi k²/n)/size for |k| below n, at k modulo size.
func PutChirpFilter[T Float](dst []T, gap, n, size int) {
	for i := range dst[:gap+size] {
		dst[i] = 0
	}
	for k := range n {
		re, im := turn(int64(k)*int64(k), int64(2*n))
		for _, at := range [2]int{k, (size - k) % size} {
			dst[at], dst[at+gap] = T(re/float64(size)), T(-im/float64(size))
		}
	}
}
