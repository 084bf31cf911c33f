// Writes a piece's positions into the result. With large results, this is most of a query's time.
#pragma once

#include "ones.hpp"

namespace orthoset::ORTHOSET_ISA {

class Expander {
  public:
    // Writes just `piece.count` positions, even if a damaged file made the piece hold another number.
    void run(const Piece& piece, i64* out) {
        const auto base = static_cast<i64>(piece.base);
        if (!piece.words) return expand_list<u32>(piece.rows, base, out);
        const Span<i64> positions{out, piece.count};
        const auto words = merged(piece);
        out = piece.count >= kDenseWord * words.size ? expand_dense(words, base, positions)
                                                     : expand_sparse(words, base, positions);
        std::fill(out, positions.end(), base);
    }

  private:
    static constexpr size_t kDenseWord = 9;  // From so many ones in a word, it is quicker to go by the byte.

    List<u64> merged_;
    Numbers filled_;  // The words that hold a row.

    // Writes `base` plus each of `count` numbers, rounded up to a multiple of eight.
    template <class Number>
    ORTHOSET_INLINE static void widen(const Number* numbers, size_t count, i64 base, i64* out) {
        for (size_t at = 0; at < count; at += 8) {
            prefetch_to_write(out + at);
            widen_eight(numbers + at, base, out + at);
        }
    }

    template <class Number>
    static void expand_list(Span<const Number> numbers, i64 base, i64* out) {
        const size_t whole = numbers.size / 8 * 8;
        widen(numbers.data, whole, base, out);
        for (size_t at = whole; at < numbers.size; ++at) out[at] = base + numbers[at];
    }

    Span<const u64> merged(const Piece& piece) {
        const size_t words = piece.words;
        if (piece.rows.empty() && piece.bitmaps.size == 1) return {piece.bitmaps[0], words};
        merged_.resize(words);
        u64* const merged = merged_.data();
        piece.bitmaps.empty() ? std::fill_n(merged, words, 0) : std::copy_n(piece.bitmaps[0], words, merged);
        for (size_t i = 1; i < piece.bitmaps.size; ++i) mark_too({piece.bitmaps[i], words}, merged);
        for (u32 row : piece.rows) set_bit(merged, row);
        return {merged, words};
    }

    // The rest return the end of what they wrote.

    // Short numbers first, which takes fewer stores than going straight to wide ones.
    static i64* expand_dense(Span<const u64> words, i64 base, Span<i64> positions) {
        u16 places[kBlockRows + kListSlack] = {};
        i64* out = positions.data;
        for (size_t at = 0; at < words.size; at += kLineWords, base += kBlockRows) {
            if (!Line::load(&words[at]).any()) continue;
            const size_t room = positions.end() - out;
            const size_t count =
                std::min<size_t>(room, list_by_bytes(words.slice(at, at + kLineWords), places) - places);
            count + 8 <= room ? widen(places, count, base, out)
                              : expand_list<u16>({places, count}, base, out);
            out += count;
        }
        return out;
    }

    i64* expand_sparse(Span<const u64> words, i64 base, Span<i64> positions) {
        list_filled(words, filled_);
        // So many steps that few words need more.
        const double mean = 1.0 * positions.size / std::max<size_t>(filled_.size(), 1);
        return mean < 1.5              ? expand_filled<2>(words.data, base, positions)
               : mean < 2.1            ? expand_filled<3>(words.data, base, positions)
               : mean < 2.9            ? expand_filled<4>(words.data, base, positions)
               : mean < 4.4            ? expand_filled<6>(words.data, base, positions)
               : mean < 6.4            ? expand_filled<8>(words.data, base, positions)
               : mean < 2 * kDenseWord ? expand_filled<kListSlack>(words.data, base, positions)
                                       : expand_dense(words, base, positions);
    }

    template <size_t kSteps>
    i64* expand_filled(const u64* words, i64 base, Span<i64> positions) const {
        i64* out = positions.data;
        for (u32 at : span_of(filled_)) {
            const u64 word = words[at];
            const i64 first = base + i64{64} * at;
            prefetch_to_write(out);
            const size_t room = positions.end() - out;
            if (__builtin_expect(count_ones(word) + kSteps <= room, true)) {
                out = list_by_steps<kSteps>(word, first, out);
            } else {
                for (u64 left = word; left && out != positions.end(); left &= left - 1)
                    *out++ = first + lowest_one(left);
            }
        }
        return out;
    }
};

}  // namespace orthoset::ORTHOSET_ISA
