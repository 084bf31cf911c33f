// The search for processors with AVX2. Shared headers come before the pragma, not under a compiler flag,
// so that the linker can never hand the portable search an AVX2 build of an inline function.
#ifdef __x86_64__
#include <immintrin.h>

#include <array>
#include <functional>
#include <utility>

#include "transpose.hpp"
#include "worker.hpp"

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,bmi,bmi2,popcnt"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,bmi,bmi2,popcnt")
#endif

#define ORTHOSET_ISA avx2
#include "simd_avx2.hpp"
// The rest builds on the vector types.
#include "search_worker.hpp"
#include "tile_ranker.hpp"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif
#endif
