// The operations on lines in AVX-512, where a line is one register. simd_portable.hpp states their contracts.
#pragma once

namespace orthoset::avx512 {

inline size_t lowest_one_or_64(u64 word) { return _tzcnt_u64(word); }

struct Line {
    __m512i bits;

    static Line fill(u64 word) { return {_mm512_set1_epi64(static_cast<i64>(word))}; }
    static Line load(const void* from) { return {_mm512_loadu_si512(from)}; }
    void store(u64* to) const { _mm512_storeu_si512(to, bits); }

    Line operator&(const Line& other) const { return {bits & other.bits}; }
    Line operator|(const Line& other) const { return {bits | other.bits}; }
    Line operator^(const Line& other) const { return {bits ^ other.bits}; }
    Line without(const Line& other) const { return {bits & ~other.bits}; }
    static Line majority(const Line& a, const Line& b, const Line& c) {
        return {_mm512_ternarylogic_epi64(a.bits, b.bits, c.bits, 0b11101000)};
    }
    bool any() const { return filled_words() != 0; }
    u32 filled_words() const { return _mm512_test_epi64_mask(bits, bits); }
    u32 count() const {
        const __m512i nibble = _mm512_set1_epi8(15),
                      ones = _mm512_set4_epi64(0x0403030203020201, 0x0302020102010100, 0x0403030203020201,
                                               0x0302020102010100);
        const __m512i by_byte =
            _mm512_add_epi8(_mm512_shuffle_epi8(ones, bits & nibble),
                            _mm512_shuffle_epi8(ones, _mm512_srli_epi16(bits, 4) & nibble));
        const __m128i by_word =
            _mm512_maskz_cvtepi64_epi8(255, _mm512_sad_epu8(by_byte, _mm512_setzero_si512()));
        return _mm_cvtsi128_si32(_mm_sad_epu8(by_word, _mm_setzero_si128()));
    }
};

inline u32 equal_of_sixteen(u32 number, const u32* numbers) {
    return _mm512_cmpeq_epi32_mask(_mm512_set1_epi32(static_cast<int>(number)), _mm512_loadu_si512(numbers));
}

}  // namespace orthoset::avx512
