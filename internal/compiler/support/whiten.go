package support

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"
)

// A Cholesky is the rows of a lower triangular matrix C. The last entry of each, which is
// on the diagonal, is inverted. That of a landmark whose kernel values are all 0 is 0.
type Cholesky [][]float64

// A Quartet is four vectors, entry by entry. They share each load of a row of C.
type Quartet [][4]float64

// Factorize returns the C for which C Cᵀ = K + jitter × diag(K), where K has the kernel of
// each pair of rows. The bits of the result depend only on those of the kernel's values.
func Factorize(rows [][]float64, kernel func(x, y []float64) float64, jitter float64) Cholesky {
	const block = 64 // rows, which need only the earlier blocks for their first entries
	c := make(Cholesky, len(rows))
	for start := 0; start < len(c); start += block {
		quartets := make([]Quartet, block/4)
		inParallel(len(quartets), func(n int) {
			first := start + 4*n
			quartets[n] = make(Quartet, first+4)
			for i := first; i < first+4 && i < len(c); i++ {
				for j := range i + 1 {
					quartets[n][j][i-first] = kernel(rows[i], rows[j])
				}
			}
			c.substitute(quartets[n], 0, 0, start)
		})
		for i := start; i < start+block && i < len(c); i++ {
			q, solved := quartets[(i-start)/4], i-1
			if i%4 == 0 {
				solved = start
			}
			c.substitute(q, 0, solved, i)
			c.finishRow(q, i, jitter)
		}
	}
	return c
}

// finishRow sets row i from its quartet, in which all but the diagonal entry is solved for.
func (c Cholesky) finishRow(q Quartet, i int, jitter float64) {
	c[i] = make([]float64, i+1)
	least := float64(jitter * q[i][i%4]) // Only rounding could take the pivot below this.
	pivot := q[i][i%4] + least
	for j := range i {
		c[i][j] = q[j][i%4]
		pivot -= float64(c[i][j] * c[i][j])
	}
	if least > 0 {
		c[i][i] = 1 / math.Sqrt(math.Max(pivot, least))
	}
}

// substitute takes C⁻¹q forward from one entry up to another. The entries before zeros are 0.
func (c Cholesky) substitute(q Quartet, zeros, from, to int) {
	const negligible = 1e-150 // The product of two smaller numbers could be subnormal, and so very slow.
	for j := from; j < to; j++ {
		row, known := c[j][zeros:j], q[zeros:j]
		var s0, s1, s2, s3 float64
		for k, v := range row {
			entry := &known[k]
			s0 += float64(v * entry[0])
			s1 += float64(v * entry[1])
			s2 += float64(v * entry[2])
			s3 += float64(v * entry[3])
		}
		for n, sum := range [4]float64{s0, s1, s2, s3} {
			if q[j][n] = (q[j][n] - sum) * c[j][j]; math.Abs(q[j][n]) < negligible {
				q[j][n] = 0
			}
		}
	}
}

// PutWhitening stores C⁻¹ in bands of so many rows. A band is a matrix in panels of the given
// width, as PutMatrix would store it, and has the columns up to its own last row.
func PutWhitening[T Float](dst []T, width, band int, c Cholesky) {
	m := len(c)
	inParallel((m+3)/4, func(n int) {
		first, columns := 4*n, make(Quartet, m+3)
		for k := range 4 {
			columns[first+k][k] = 1
		}
		c.substitute(columns, first, first, m)
		for j := first; j < m; j++ {
			start := j / band * band
			steps := start + band
			if steps > m {
				steps = m
			}
			panel := dst[start*(start+band)/2+(j-start)/width*width*steps+j%width:]
			for i := first; i < first+4 && i <= j; i++ {
				// A weight that cannot matter beside its column's first could be slow to multiply by.
				if weight := columns[j][i-first]; math.Abs(weight) > 0x1p-60*c[i][i] {
					panel[i*width] = T(weight)
				}
			}
		}
	})
}

// inParallel calls work for each number below n, on all processors.
func inParallel(n int, work func(int)) {
	var taken atomic.Int64
	var wg sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		wg.Add(1)
		go func() {
			defer wg.Done()
			for i := int(taken.Add(1)); i <= n; i = int(taken.Add(1)) {
				work(i - 1)
			}
		}()
	}
	wg.Wait()
}
