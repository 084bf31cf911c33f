// Picks the copy that is cheapest to read, which is mostly the one whose summaries rule out the most blocks.
#pragma once

#include "counter.hpp"
#include "hits.hpp"
#include "restatement.hpp"

namespace orthoset::ORTHOSET_ISA {

constexpr size_t kFewTests = 8;

class BlockPlan : public Restatement {
  public:
    size_t stride = 0;   // How many tests are likely to empty a block.
    double matches = 0;  // How many rows are likely to pass the tests and unions.
    size_t copy = 0;
    std::vector<u64> candidates;  // The blocks of `copy` that may hold a match.
    size_t candidate_count = 0;

    // Returns the cost, which may be kNever if no copy promises less than `to_beat`.
    double make(const Table& table, const Query& query, const Hits& hits, double to_beat) {
        restate(table, query);
        matches = table.rows * estimate_share(table);
        double lines = stride, fixed = 0;
        bool has_rare = false, only_unions = true;  // Of other sums there is no telling how many rows pass.
        for (const Sum& sum : sums) {
            lines += lines_to_settle(sum.common.size(), sum.high) + 2 * sum.rare_cap();
            for (u32 rank : sum.rare) fixed += cost::kPostingScattered * table.count_of(rank);
            has_rare |= !sum.rare.empty();
            only_unions &= sum.is_union();
            if (sum.is_union()) matches *= share_holding_any(table, sum);
        }
        const double check = table.has_rows() ? cost::kRowAtRandom : cost::kRowByColumns;
        fixed += exact ? 0 : check * matches;
        const bool one_by_one = query.box.empty() && exact && !hits.takes_counts();
        const double reordering = one_by_one && only_unions ? cost::kRowReordered * matches : 0;
        if (tests.size > kFewTests) lines *= cost::kManyStreams;

        const size_t copies = has_rare ? 1 : table.copies.size();
        const auto cost_of = [&](size_t number, double blocks) {
            if (number) return blocks * (cost::kBlock + cost::kLineAtRandom * lines) + reordering;
            // In input order, a block with no admitted row is not read.
            const double read = std::min<double>(blocks, hits.admitted.at_most());
            return blocks * cost::kBlock +
                   read * lines * (sums.empty() ? cost::kLineInTurn : cost::kLineCounted);
        };

        // Estimates are hopeful, so copies are tried from the most promising until none promises much.
        std::array<std::int16_t, kMostCopies> halvings;
        sum_halvings(table, halvings);
        const auto hope_of = [&](size_t number) {
            return halvings[number] == kTried ? kNever
                                              : cost_of(number, halved(table.blocks(), halvings[number]));
        };
        double best = kNever;
        while (true) {
            size_t next = most_promising(halvings, copies);
            if (hope_of(0) <= hope_of(next)) next = 0;
            const double worthwhile = std::min(to_beat - fixed, cost::kWorthAnotherCopy * best);
            if (hope_of(next) >= (sums.empty() ? worthwhile : kNever)) return fixed + best;
            halvings[next] = kTried;
            const size_t blocks = find_candidates(table, table.copies[next]);
            if (const double found = cost_of(next, blocks); found < best) {
                candidate_count = blocks;
                best = found;
                copy = next;
                candidates.swap(trial_);
            }
            if (best < cost::kPlan || copies == 1) return fixed + best;
        }
    }

    // The list lasts until the next call.
    Span<u32> list_candidates() {
        list_filled(span_of(candidates), filled_);
        listed_.resize(candidate_count + kListSlack);
        u32* end = listed_.data();
        for (u32 at : filled_) end = list_by_steps<3>(candidates[at], 64 * at, end);
        return {listed_.data(), candidate_count};
    }

  private:
    static constexpr std::int16_t kTried = -1;
    static constexpr size_t kMostSummaries = 96;  // That go into the guess at a copy.
    static constexpr size_t kSummariesAtOnce = 16, kLinesOfABlock = 16;

    std::vector<u64> trial_;
    Numbers filled_, listed_;
    Counter counter_;

    // The share of rows that pass the tests, were columns independent. Sets `stride` on the way.
    double estimate_share(const Table& table) {
        const double least = 0.1 / table.rows;
        const float* const shares = table.shares.data();
        double share = 1;
        size_t taken = 0;
        for (; taken < tests.size && share > 0.5 / kBlockRows; ++taken) share *= shares[tests[taken].summary];
        stride = taken;
        for (; taken < tests.size && share > least; ++taken) share *= shares[tests[taken].summary];
        return share;
    }

    static double share_holding_any(const Table& table, const Sum& sum) {
        double none = 1;
        for (const auto* ranks : {&sum.common, &sum.rare}) {
            for (u32 rank : *ranks) none *= 1 - 1.0 * table.count_of(rank) / table.rows;
        }
        return 1 - none;
    }

    // How often the summaries would halve each copy's blocks, were they independent; in sixteenths.
    void sum_halvings(const Table& table, std::array<std::int16_t, kMostCopies>& sums_by_copy) const {
        static_assert(kMostSummaries * 255 <= INT16_MAX);
        ByteSums sums_so_far;
        const auto* const halvings = table.halvings.data();
#pragma GCC unroll 4
        for (Test test : tests.slice(0, std::min(tests.size, kMostSummaries)))
            sums_so_far.add(halvings[test.summary]);
        sums_by_copy = sums_so_far.totals();
    }

    // Of the sorted copies, if there are any.
    static size_t most_promising(const std::array<std::int16_t, kMostCopies>& halvings, u32 copies) {
        constexpr int kLeast = std::numeric_limits<int>::min();
        int best = kLeast;
#pragma GCC unroll 1
        for (u32 number = 0; number < kMostCopies; ++number) {
            const int key = halvings[number] * int{kMostCopies} + int(kMostCopies - 1 - number);
            best = std::max(best, number - 1 < copies - 1 ? key : kLeast);
        }
        return copies == 1 ? 0 : kMostCopies - 1 - (best & (kMostCopies - 1));
    }

    // Roughly, and never below one.
    static double halved(size_t blocks, u32 sixteenths) {
        return 1 + static_cast<i64>(blocks * (32 - sixteenths % 16) >> std::min(sixteenths / 16, 40u)) / 32.0;
    }

    // Leaves the blocks in `trial_`, and returns how many they are.
    size_t find_candidates(const Table& table, const Copy& from) {
        const size_t blocks = table.blocks(), words = bitmap_words(blocks);
        trial_.resize(words);
        for (size_t at = 0; at < words; at += kLineWords) first_bits(blocks - 64 * at).store(&trial_[at]);
        size_t count = blocks;
        for (const bool value : {true, false}) count = keep_blocks_passing(from, value, count);
        if (sums.empty()) return count;
        for (const Sum& sum : sums) {
            keep_blocks_with(from, sum, true, sum.low);
            keep_blocks_with(from, sum, false, sum.size() - sum.high);
        }
        return count_ones_in(span_of(trial_));
    }

    // Reads the summaries of the tests for one value, from the test that the fewest rows pass, for as long as
    // they rule out enough of the `count` blocks.
    size_t keep_blocks_passing(const Copy& from, bool value, size_t count) {
        const u64 *const wanted = must_be[value].data(), *const pruning = from.pruning[value].data();
        const size_t words = must_be[value].size();
        std::array<u32, kSummariesAtOnce + 64> summaries;
        size_t listed = 0;
        for (size_t i = 0; i < words; ++i) {
            const size_t at = value ? words - 1 - i : i;
            for_each_one(wanted[at] & pruning[at], 64 * at,
                         [&](u32 rank) { summaries[listed++] = 2 * rank + value; });
            if (listed < (i + 1 < words ? kSummariesAtOnce : 1)) continue;
            const size_t lines = listed * trial_.size() / kLineWords;
            const size_t before =
                std::exchange(count, keep_blocks_in(from, {summaries.data(), std::exchange(listed, 0)}));
            if ((before - count) * kLinesOfABlock < lines) break;
        }
        return count;
    }

    // Keeps the blocks that all these summaries mark, and returns how many they are.
    size_t keep_blocks_in(const Copy& from, Span<const u32> summaries) {
        const size_t length = from.summary_words;
        size_t count = 0;
        for (size_t at = 0; at < trial_.size(); at += kLineWords) {
            const u64* const words = from.summaries.data + at;
            Line kept = Line::load(&trial_[at]);
#pragma GCC unroll 2
            for (u32 summary : summaries) kept = kept & Line::load(words + summary * length);
            kept.store(&trial_[at]);
            count += kept.count();
        }
        return count;
    }

    // Keeps the blocks in which `value` occurs in at least `needed` of the sum's columns.
    void keep_blocks_with(const Copy& from, const Sum& sum, bool value, size_t needed) {
        counter_.bitmaps.clear();
        for (u32 rank : sum.common) {
            if (from.prunes(rank, value)) counter_.bitmaps.push_back(from.blocks_holding(rank, value));
        }
        const size_t granted = sum.size() - counter_.bitmaps.size();
        if (needed <= granted) return;
        counter_.low = needed - granted;
        counter_.high = counter_.bitmaps.size();
        for (size_t at = 0; at < trial_.size(); at += kLineWords) {
            counter_.filter(at, Line::load(&trial_[at]), [](const u64*) {}).store(&trial_[at]);
        }
    }
};

}  // namespace orthoset::ORTHOSET_ISA
