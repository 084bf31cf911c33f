// A set of rows that is read out in order, in time that follows its size. It is empty between uses.
#pragma once

#include "lines.hpp"

namespace orthoset::ORTHOSET_ISA {

class RowSet {
  public:
    // Reading out may scribble on this many entries past the last row.
    static constexpr size_t kSlack = 2;

    void reserve(size_t blocks) {
        words_used_ = blocks * kLineWords;
        if (words_.size() < words_used_) words_.resize(words_used_);
        if (filled_.size() * 64 < words_used_) filled_.resize(ceil_div(words_used_, 64));
    }
    size_t words() const { return words_used_; }

    void insert(Span<const u32> rows) {
        u64 *const words = words_.data(), *const filled = filled_.data();
        for (u32 row : rows) set_bit(words, row);
        if (8 * rows.size < words_used_) {
            for (u32 row : rows) set_bit(filled, row / 64);
        } else {
            for (size_t block = 0; block * kLineWords < words_used_; ++block)
                mark(block, Line::load(words + block * kLineWords));
        }
    }
    void insert_block(size_t block, const Line& rows) {
        rows.store(&words_[block * kLineWords]);
        mark(block, rows);
    }

    // Returns the number of rows.
    size_t drain_to_list(u32* const rows) {
        u32* out = rows;
        for (size_t group = 0; group * 64 < words_used_; ++group) {
            for (u64 filled = std::exchange(filled_[group], 0); filled; filled &= filled - 1) {
                const size_t at = 64 * group + lowest_one(filled);
                u64 word = std::exchange(words_[at], 0);
                u32* const end = out + count_ones(word);
                // Most words hold a row or two, and a loop over those would mispredict.
                for (size_t i = 0; i < kSlack; ++i, word &= word - 1) {
                    *out++ = 64 * at + lowest_one_or_64(word);
                }
                for (; word; word &= word - 1) *out++ = 64 * at + lowest_one(word);
                out = end;
            }
        }
        return out - rows;
    }
    void drain_to_bitmap(u64* bitmap) {
        std::copy_n(words_.begin(), words_used_, bitmap);
        std::fill_n(words_.begin(), words_used_, 0);
        std::fill_n(filled_.begin(), ceil_div(words_used_, 64), 0);
    }

  private:
    std::vector<u64> words_, filled_;  // `filled_` marks at least the words that hold a row.
    size_t words_used_ = 0;

    void mark(size_t block, const Line& rows) {
        reinterpret_cast<u8*>(filled_.data())[block] = rows.filled_words();
    }
};

}  // namespace orthoset::ORTHOSET_ISA
