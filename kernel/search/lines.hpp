// Operations on lines that need no instruction set of their own.
#pragma once

namespace orthoset::ORTHOSET_ISA {

// The first `count` bits of a line.
inline Line first_bits(size_t count) {
    if (count >= kBlockRows) return Line::fill(~u64{0});
    u64 words[kLineWords] = {};
    std::fill_n(words, count / 64, ~u64{0});
    words[count / 64] = (u64{1} << count % 64) - 1;
    return Line::load(words);
}

// Adds a bitmap of whole lines to `marks`.
inline void mark_too(Span<const u64> bitmap, u64* marks) {
    for (size_t at = 0; at < bitmap.size; at += kLineWords)
        (Line::load(marks + at) | Line::load(&bitmap[at])).store(marks + at);
}

// The rows whose bit-sliced number is `least` or more.
template <class Digit>
ORTHOSET_INLINE Line at_least(size_t least, size_t digits, Digit&& digit_at) {
    Line enough = Line::fill(~u64{0});
    for (size_t digit = 0; digit < digits; ++digit) {
        enough = least >> digit & 1 ? enough & digit_at(digit) : enough | digit_at(digit);
    }
    return enough;
}

template <class Visit>
ORTHOSET_INLINE void for_each_set(const Line& line, size_t base, Visit&& visit) {
    u64 words[kLineWords];
    line.store(words);
    for (u32 filled = line.filled_words(); filled; filled &= filled - 1) {
        const size_t i = lowest_one(filled);
        for (u64 word = words[i]; word; word &= word - 1) {
            visit(static_cast<u32>(base + 64 * i + lowest_one(word)));
        }
    }
}

}  // namespace orthoset::ORTHOSET_ISA
