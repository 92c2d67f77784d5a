// Prints the nanoseconds a row of a TensorSketch on FFTW: fftw INPUT OUTPUT DEGREE.
#include <complex.h>
#include <fftw3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return 1e9 * t.tv_sec + t.tv_nsec;
}

int main(int argc, char **argv) {
	if (argc != 4) return 2;
	enum { rows = 32, rounds = 400 };
	int d = atoi(argv[1]), m = atoi(argv[2]), degree = atoi(argv[3]), bins = m / 2 + 1;
	float *x = fftwf_alloc_real(d), *signs = fftwf_alloc_real(degree * d), *z = fftwf_alloc_real(m);
	fftwf_complex *product = fftwf_alloc_complex(bins), *factor = fftwf_alloc_complex(bins);
	int *buckets = malloc(degree * d * sizeof *buckets);
	fftwf_plan forward = fftwf_plan_dft_r2c_1d(m, z, factor, FFTW_PATIENT | FFTW_DESTROY_INPUT);
	fftwf_plan back = fftwf_plan_dft_c2r_1d(m, product, z, FFTW_PATIENT);
	for (int i = 0; i < degree * d; i++) {
		x[i % d] = drand48();
		buckets[i] = lrand48() % m;
		signs[i] = lrand48() % 2 ? 1 : -1;
	}

	double least = 1e30;
	for (int round = 0; round < rounds; round++) {
		double start = now();
		for (int row = 0; row < rows; row++) {
			for (int f = 0; f < degree; f++) {
				memset(z, 0, m * sizeof *z);
				for (int i = 0; i < d; i++) z[buckets[f * d + i]] += signs[f * d + i] * x[i];
				fftwf_execute_dft_r2c(forward, z, f ? factor : product);
				if (f)
					for (int k = 0; k < bins; k++) product[k] *= factor[k];
			}
			fftwf_execute(back);
		}
		double taken = (now() - start) / rows;
		if (taken < least) least = taken;
	}
	printf("%.0f\n", least);
}
