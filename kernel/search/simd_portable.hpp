// The vector operations in plain C++. This file states their contracts; the others keep them.
#pragma once

namespace orthoset::portable {

inline size_t lowest_one_or_64(u64 word) { return word ? lowest_one(word) : 64; }

// One bit for each row of a block.
struct Line {
    u64 words[kLineWords];

    template <class Word>
    static Line of(Word&& word_at) {
        Line line;
        for (size_t i = 0; i < kLineWords; ++i) line.words[i] = word_at(i);
        return line;
    }
    static Line fill(u64 word) {
        return of([=](size_t) { return word; });
    }
    static Line load(const void* from) {
        Line line;
        std::memcpy(line.words, from, sizeof line.words);
        return line;
    }
    void store(u64* to) const { std::memcpy(to, words, sizeof words); }

    Line operator&(const Line& other) const {
        return of([&](size_t i) { return words[i] & other.words[i]; });
    }
    Line operator|(const Line& other) const {
        return of([&](size_t i) { return words[i] | other.words[i]; });
    }
    Line operator^(const Line& other) const {
        return of([&](size_t i) { return words[i] ^ other.words[i]; });
    }
    Line without(const Line& other) const {
        return of([&](size_t i) { return words[i] & ~other.words[i]; });
    }
    // The bits that are set in two or three of them.
    static Line majority(const Line& a, const Line& b, const Line& c) { return (a & b) | (c & (a ^ b)); }
    bool any() const {
        u64 merged = 0;
        for (u64 word : words) merged |= word;
        return merged != 0;
    }
    // A bit for each word that is not zero.
    u32 filled_words() const {
        u32 filled = 0;
        for (size_t i = 0; i < kLineWords; ++i) filled |= u32{words[i] != 0} << i;
        return filled;
    }
    u32 count() const {
        u32 ones = 0;
        for (u64 word : words) ones += count_ones(word);
        return ones;
    }
};

// Sixteen running sums.
class ByteSums {
  public:
    void add(const std::array<u8, 16>& bytes) {
        for (size_t i = 0; i < 16; ++i) sums_[i] += bytes[i];
    }
    std::array<std::int16_t, 16> totals() const { return sums_; }

  private:
    std::array<std::int16_t, 16> sums_{};
};

// The tags that a query has.
class TagSet {
  public:
    explicit TagSet(const std::array<u64, 4>& bitmap) {
        for (size_t tag = 0; tag < lacks_.size(); ++tag) lacks_[tag] = !test_bit(bitmap.data(), tag);
    }

    // A bit for each row of a pack that has at most `spare` (below 127) other tags in these `runs`.
    u32 covers(const u8* tags, size_t stride, size_t runs, u32 spare) const {
        u32 covered = 0;
        for (size_t row = 0; row < kPackRows; ++row) {
            u32 lacking = 0;
            for (size_t run = 0; run < runs; ++run) lacking += lacks_[tags[run * stride + row]];
            covered |= u32{lacking <= spare} << row;
        }
        return covered;
    }

  private:
    std::array<u8, 256> lacks_;
};

// The top bit of each of 64 bytes.
inline u64 top_bits(const u8* bytes) {
    u64 bits = 0;
    for (size_t at = 0; at < 64; at += 8)
        bits |= ((load_word(bytes + at, 8) & 0x8080808080808080) * 0x0002040810204081 >> 56) << at;
    return bits;
}

// A bit for each of sixteen numbers that equals `number`.
inline u32 equal_of_sixteen(u32 number, const u32* numbers) {
    u32 equal = 0;
    for (size_t i = 0; i < 16; ++i) equal |= numbers[i] == number ? u32{1} << i : 0;
    return equal;
}

template <class Number>
void widen_eight(const Number* numbers, i64 base, i64* out) {
    for (size_t i = 0; i < 8; ++i) out[i] = base + numbers[i];
}

}  // namespace orthoset::portable
