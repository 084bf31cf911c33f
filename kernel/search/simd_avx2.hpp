// The vector operations in AVX2. simd_portable.hpp states their contracts.
#pragma once

namespace orthoset::avx2 {

inline __m256i load_vector(const void* from) { return _mm256_loadu_si256(static_cast<const __m256i*>(from)); }
inline void store_vector(void* to, __m256i vector) { _mm256_storeu_si256(static_cast<__m256i*>(to), vector); }

// GCC would clear the result's register first, which only older processors gain by.
inline size_t lowest_one_or_64(u64 word) {
    size_t place;
    asm("tzcnt %1, %0" : "=r"(place) : "r"(word) : "cc");
    return place;
}

// A bit for each of eight words that equals `wanted`.
inline u32 equal_words(__m256i front, __m256i back, __m256i wanted) {
    return _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(front, wanted))) |
           _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(back, wanted))) << 4;
}

struct alignas(32) Line {
    __m256i front, back;

    Line() = default;
    Line(__m256i first, __m256i second) : front(first), back(second) {}
    // GCC's own copy moves 16 bytes at a time, which stalls the wide load that follows.
    Line(const Line& other) : front(other.front), back(other.back) {}
    Line& operator=(const Line& other) {
        front = other.front;
        back = other.back;
        return *this;
    }

    static Line fill(u64 word) {
        const __m256i half = _mm256_set1_epi64x(static_cast<i64>(word));
        return {half, half};
    }
    static Line load(const void* from) {
        return {load_vector(from), load_vector(static_cast<const u8*>(from) + 32)};
    }
    void store(u64* to) const {
        store_vector(to, front);
        store_vector(to + 4, back);
    }

    Line operator&(const Line& other) const { return {front & other.front, back & other.back}; }
    Line operator|(const Line& other) const { return {front | other.front, back | other.back}; }
    Line operator^(const Line& other) const { return {front ^ other.front, back ^ other.back}; }
    Line without(const Line& other) const { return {front & ~other.front, back & ~other.back}; }
    static Line majority(const Line& a, const Line& b, const Line& c) { return (a & b) | (c & (a ^ b)); }
    bool any() const { return !_mm256_testz_si256(front | back, front | back); }
    u32 filled_words() const { return equal_words(front, back, _mm256_setzero_si256()) ^ 255; }
    u32 count() const {
        const __m256i sums = _mm256_sad_epu8(_mm256_add_epi8(count_by_byte(front), count_by_byte(back)),
                                             _mm256_setzero_si256());
        const __m128i halves = _mm256_castsi256_si128(sums) + _mm256_extracti128_si256(sums, 1);
        return static_cast<u32>(halves[0] + halves[1]);
    }

    static __m256i count_by_byte(__m256i bits) {
        const __m256i nibble = _mm256_set1_epi8(15);
        const __m256i ones =
            _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
        return _mm256_add_epi8(_mm256_shuffle_epi8(ones, bits & nibble),
                               _mm256_shuffle_epi8(ones, _mm256_srli_epi16(bits, 4) & nibble));
    }
};

class ByteSums {
  public:
    void add(const std::array<u8, 16>& bytes) {
        sums_ = _mm256_add_epi16(
            sums_, _mm256_cvtepu8_epi16(_mm_loadu_si128(reinterpret_cast<const __m128i*>(&bytes))));
    }
    std::array<std::int16_t, 16> totals() const {
        std::array<std::int16_t, 16> totals;
        store_vector(&totals, sums_);
        return totals;
    }

  private:
    __m256i sums_{};
};

class TagSet {
  public:
    // A tag's low four bits pick a byte, the next three a bit of it, and the top one the table.
    explicit TagSet(const std::array<u64, 4>& bitmap) {
        alignas(16) u8 tables[2][16] = {};
        for (size_t word = 0; word < bitmap.size(); ++word) {
            for (u64 ones = bitmap[word]; ones; ones &= ones - 1) {
                const size_t tag = 64 * word + lowest_one(ones);
                tables[tag / 128][tag % 16] |= 1 << (tag / 16 % 8);
            }
        }
        low_ = _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(tables[0])));
        high_ = _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(tables[1])));
    }

    u32 covers(const u8* tags, size_t stride, size_t runs, u32 spare) const {
        const __m256i top = _mm256_set1_epi8(-128), nibble = _mm256_set1_epi8(15);
        const __m256i bits = _mm256_set1_epi64x(static_cast<i64>(0x8040201008040201));
        __m256i left = _mm256_set1_epi8(static_cast<char>(spare));
        for (size_t run = 0; run < runs; ++run) {
            const __m256i tag = load_vector(tags + run * stride);
            const __m256i byte = _mm256_shuffle_epi8(low_, tag) | _mm256_shuffle_epi8(high_, tag ^ top);
            const __m256i bit = _mm256_shuffle_epi8(bits, _mm256_srli_epi16(tag, 4) & nibble);
            left = _mm256_add_epi8(left, _mm256_cmpeq_epi8(byte & bit, _mm256_setzero_si256()));
        }
        return ~static_cast<u32>(_mm256_movemask_epi8(left));
    }

  private:
    __m256i low_, high_;
};

inline u64 top_bits(const u8* bytes) {
    const auto half = [](const u8* from) -> u64 {
        return static_cast<u32>(_mm256_movemask_epi8(load_vector(from)));
    };
    return half(bytes) | half(bytes + 32) << 32;
}

inline u32 equal_of_sixteen(u32 number, const u32* numbers) {
    const __m256i wanted = _mm256_set1_epi32(static_cast<int>(number));
    const auto eight = [&](const u32* from) -> u32 {
        return _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(wanted, load_vector(from))));
    };
    return eight(numbers) | eight(numbers + 8) << 8;
}

inline __m256i widen_four(const u16* numbers) { return _mm256_cvtepu16_epi64(_mm_loadu_si64(numbers)); }
inline __m256i widen_four(const u32* numbers) {
    return _mm256_cvtepu32_epi64(_mm_loadu_si128(reinterpret_cast<const __m128i*>(numbers)));
}

template <class Number>
void widen_eight(const Number* numbers, i64 base, i64* out) {
    store_vector(out, _mm256_set1_epi64x(base) + widen_four(numbers));
    store_vector(out + 4, _mm256_set1_epi64x(base) + widen_four(numbers + 4));
}

}  // namespace orthoset::avx2
