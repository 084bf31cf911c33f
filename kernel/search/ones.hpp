// Lists the places of a bitmap's ones, with next to no branch that could mispredict.
#pragma once

#include "lines.hpp"

namespace orthoset::ORTHOSET_ISA {

// Listing may scribble on this many entries past the last.
constexpr size_t kListSlack = 12;

// For each byte, the places of its ones.
template <class Number>
alignas(64) constexpr auto kPlaces = [] {
    std::array<std::array<Number, 8>, 256> places{};
    for (size_t byte = 0; byte < 256; ++byte) {
        for (u8 place = 0, found = 0; place < 8; ++place) {
            if (byte >> place & 1) places[byte][found++] = place;
        }
    }
    return places;
}();

using EightShort = u16 __attribute__((vector_size(16)));
using EightLong = u32 __attribute__((vector_size(32)));
template <class Number>
using Eight = std::conditional_t<std::is_same_v<Number, u16>, EightShort, EightLong>;

// These write `base` plus each place, and return the end of what they wrote.

template <class Number>
ORTHOSET_INLINE Number* list_byte(u8 byte, const Eight<Number>& base, Number* out) {
    Eight<Number> places;
    std::memcpy(&places, &kPlaces<Number>[byte], sizeof places);
    places += base;
    std::memcpy(out, &places, sizeof places);
    return out + count_ones(byte);
}

template <class Number>
ORTHOSET_INLINE Number* list_by_bytes(Span<const u64> words, Number* out) {
    Eight<Number> base{};
    for (const u64& word : words) {
        for (size_t at = 0; at < 8; ++at, base += 8)
            out = list_byte(reinterpret_cast<const u8*>(&word)[at], base, out);
    }
    return out;
}

// Takes `kSteps` ones whether the word has them or not, which should be enough for nearly every word.
template <size_t kSteps, class Number>
ORTHOSET_INLINE Number* list_by_steps(u64 word, Number base, Number* out) {
    static_assert(kSteps <= kListSlack);
    Number* const end = out + count_ones(word);
    do {
        for (size_t step = 0; step < kSteps; ++step, word &= word - 1) {
            Number place = base + lowest_one_or_64(word);
            asm("" : "+r"(place));  // Or GCC gathers the places in a vector, which is slower.
            *out++ = place;
        }
    } while (__builtin_expect(word != 0, false));
    return end;
}

inline size_t count_ones_in(Span<const u64> words) {
    size_t count = 0;
    for (u64 word : words) count += count_ones(word);
    return count;
}

// Lists the words that are not zero. The bitmap must be of whole lines.
inline void list_filled(Span<const u64> words, Numbers& filled) {
    filled.resize(words.size + kListSlack);
    u32* end = filled.data();
    Eight<u32> first{};
    for (size_t at = 0; at < words.size; at += kLineWords, first += kLineWords)
        end = list_byte(Line::load(&words[at]).filled_words(), first, end);
    filled.resize(end - filled.data());
}

inline void list_ones(Span<const u64> words, Numbers& places) {
    const size_t count = count_ones_in(words);
    places.resize(count + kListSlack);
    u32* out = places.data();
    if (count > 3 * words.size) {
        list_by_bytes(words, out);
    } else if (4 * count > words.size) {
        for (u32 at = 0; at < words.size; ++at) out = list_by_steps<4>(words[at], 64 * at, out);
    } else {
        for (u32 at = 0; at < words.size && count; ++at)
            for_each_one(words[at], 64 * at, [&](u32 place) { *out++ = place; });
    }
    places.resize(count);
}

}  // namespace orthoset::ORTHOSET_ISA
