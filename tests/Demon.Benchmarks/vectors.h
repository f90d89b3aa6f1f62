// What the native yardsticks share: vectors as wide as the processor has, and normal numbers on them.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#ifdef __AVX512F__
#include <immintrin.h>
constexpr int Width = 16;
#elif defined(__AVX__)
#include <immintrin.h>
constexpr int Width = 8;
#else
constexpr int Width = 4;
#endif
constexpr int Groups = 4;
typedef float Floats __attribute__((vector_size(4 * Width)));
typedef uint32_t Bits __attribute__((vector_size(4 * Width)));
typedef int32_t Ints __attribute__((vector_size(4 * Width)));

static inline Floats root(Floats x) {
#ifdef __AVX512F__
    return _mm512_sqrt_ps(x);
#elif defined(__AVX__)
    return _mm256_sqrt_ps(x);
#else
    for (int i = 0; i < Width; i++) x[i] = std::sqrt(x[i]);
    return x;
#endif
}

struct Noise {  // xoshiro128++ in each lane, then Box-Muller with polynomial log, sin and cos
    Bits a, b, c, d;
    Noise() {
        for (int i = 0; i < Width; i++) a[i] = mrand48(), b[i] = mrand48(), c[i] = mrand48(), d[i] = mrand48();
    }
    Bits next() {
        Bits sum = a + d, out = (sum << 7 | sum >> 25) + a, t = b << 9;
        c ^= a, d ^= b, b ^= c, a ^= d, c ^= t, d = d << 11 | d >> 21;
        return out;
    }
    void pair(Floats& first, Floats& second) {
        Ints u = (Ints)__builtin_convertvector((Ints)(next() >> 1 | 1), Floats);
        Ints exponent = (u - 0x3f3504f3) >> 23;
        Floats m = (Floats)(u - (exponent << 23)), r = (m - 1) / (m + 1), s = r * r;
        Floats log = __builtin_convertvector(exponent - 31, Floats) * 0.69314718f +
                     2 * r * (1 + s * (1.f / 3 + s * (1.f / 5 + s * (1.f / 7))));
        Floats radius = root(-2 * log);
        Floats h = __builtin_convertvector((Ints)next(), Floats) * float(M_PI / 4294967296.0), q = h * h;
        Floats sin = h * (1 + q * (-1.f / 6 + q * (1.f / 120 + q * (-1.f / 5040 + q * (1.f / 362880)))));
        Floats cos = 1 + q * (-.5f + q * (1.f / 24 + q * (-1.f / 720 + q * (1.f / 40320 + q * (-1.f / 3628800)))));
        first = radius * (cos * cos - sin * sin), second = radius * 2 * sin * cos;
    }
};
