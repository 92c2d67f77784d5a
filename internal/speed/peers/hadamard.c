// Prints the nanoseconds of a Hadamard transform of 1024 floats, in the vectors of -mavx2 or -mavx512f.
#include <stdio.h>
#include <time.h>

#ifdef __AVX512F__
enum { lanes = 16, radix = 16 };
#else
enum { lanes = 8, radix = 8 };
#endif
enum { vectors = 1024 / lanes };
typedef float floats __attribute__((vector_size(4 * lanes)));
typedef int ints __attribute__((vector_size(4 * lanes)));
#define unrolled _Pragma("GCC unroll 16") for

// A pass takes count vectors at a time, which lie stride apart. The first also works within each vector.
static inline __attribute__((always_inline)) void pass(floats *to, const floats *from, int count, int stride) {
	ints lane;
	unrolled (int i = 0; i < lanes; i++) lane[i] = i;
	for (int span = 0; span < vectors; span += count * stride)
		for (int at = span; at < span + stride; at++) {
			floats v[radix];
			unrolled (int k = 0; k < count; k++) {
				v[k] = from[at + k * stride];
				unrolled (int bit = 1; bit < (stride == 1 ? lanes : 0); bit *= 2)
					v[k] = __builtin_shuffle(v[k], lane ^ bit) + v[k] * __builtin_convertvector((lane & bit) != 0 | 1, floats);
			}
			unrolled (int bit = 1; bit < count; bit *= 2)
				unrolled (int k = 0; k < count; k++)
					if (k & bit) {
						floats upper = v[k];
						v[k] = v[k - bit] - upper;
						v[k - bit] += upper;
					}
			unrolled (int k = 0; k < count; k++) to[at + k * stride] = v[k];
		}
}

static __attribute__((noipa)) void transform(floats *to, const floats *from) {
	pass(to, from, radix, 1);
	pass(to, to, lanes == 16 ? 4 : 8, radix);
	if (lanes == 8) pass(to, to, 2, 64);
}

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return 1e9 * t.tv_sec + t.tv_nsec;
}

int main(void) {
	enum { calls = 200, rounds = 5000 };
	static floats x[vectors], z[vectors];
	x[0][1] = 1;
	double least = 1e30;
	for (int round = 0; round < rounds; round++) {
		double start = now();
		for (int call = 0; call < calls; call++) transform(z, x);
		double taken = (now() - start) / calls;
		if (taken < least) least = taken;
	}
	for (int i = 0; i < 1024; i++)
		if (z[i / lanes][i % lanes] != 1 - i % 2 * 2) return 1;
	printf("%.1f\n", least);
}
