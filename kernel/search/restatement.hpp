// A query's tallies, restated over a table's ranks as tests of single columns and sums of several.
#pragma once

#include "query.hpp"
#include "sifting.hpp"

namespace orthoset::ORTHOSET_ISA {

// Lists the ranks that a tally lacks, ascending, in time that follows the table's ranks.
class Complement {
  public:
    void list(const Table& table, const Tally& tally, size_t first, Numbers& ranks) {
        marked_.assign(ceil_div(table.rank_count(), 64), 0);
        for (u32 rank : tally.ranks) set_bit(marked_.data(), rank);
        ranks.clear();
        for (size_t at = first / 64; at < marked_.size(); ++at) {
            for_each_one(~marked_[at], 64 * at, [&](u32 rank) {
                if (first <= rank && rank < table.rank_count()) ranks.push_back(rank);
            });
        }
    }

    // Whether listing them takes not much longer than reading the tally did.
    static bool is_short(const Table& table, const Tally& tally) {
        return table.rank_count() <= 4 * tally.ranks.size();
    }

  private:
    std::vector<u64> marked_;
};

class Restatement {
  public:
    // A common column that must have one value.
    struct Test {
        u32 summary;  // Twice the rank, plus the value.

        u32 rank() const { return summary / 2; }
        bool value() const { return summary % 2; }
    };
    // Columns of which from `low` to `high` must be ones.
    struct Sum {
        Numbers common, rare;
        size_t low = 0, high = 0;

        size_t size() const { return common.size() + rare.size(); }
        bool is_union() const { return low == 1 && high == size(); }
        // Beyond this many ones among the rare columns, more make no difference.
        size_t rare_cap() const { return std::min(rare.size(), high < size() ? high + 1 : low); }
    };

    std::vector<u64> must_be[2];  // For each value, a bit for each rank that has a test for it.
    Span<Test> tests;             // Those that the fewest rows pass come first.
    Span<Sum> sums;
    bool exact = true;  // Do the tests and sums say all that the tallies do?

    void restate(const Table& table, const Query& query) {
        for (auto* ranks : {&must_be[0], &must_be[1], &marked_}) ranks->resize(ceil_div(table.common(), 64));
        for (auto& ranks : must_be) std::fill(ranks.begin(), ranks.end(), 0);
        if (pool_.size() < query.tallies.size) pool_.resize(query.tallies.size);
        sums = {pool_.data(), 0};
        exact = true;
        for (const Tally& tally : query.tallies) restate(table, tally);
        order_tests(table);
    }

    // Drops each test for a one that is passed by all rows that pass another.
    void drop_implied(const Table& table) {
        implied_.assign(table.rank_words(), 0);
        const auto is_needed = [implied = implied_.data()](Test test) {
            const bool is_implied = test_bit(implied, test.rank());
            return !(is_implied & test.value());
        };
        // A few at a time, so that their bitmaps are fetched together. One can imply only those after it.
        Test* end = tests.data;
        for (size_t first = 0; first < tests.size; first += kImpliersAtOnce) {
            const auto some =
                keep_if(tests.slice(first, std::min(first + kImpliersAtOnce, tests.size)), is_needed);
            for (Test test : some) {
                if (test.value()) mark_too(table.implied_by(test.rank()), implied_.data());
            }
            for (Test test : keep_if(some, is_needed)) *end++ = test;
        }
        tests.size = end - tests.data;
    }

  private:
    static constexpr size_t kMostRareCap = 16;  // Each costs a bitmap over all rows.
    static constexpr size_t kImpliersAtOnce = 16;

    std::vector<Sum> pool_;
    std::vector<u64> marked_, implied_;
    std::vector<Test> listed_, merged_;
    std::vector<u8> bytes_;
    Numbers ranks_;
    Complement complement_;

    void restate(const Table& table, const Tally& tally) {
        Sum& sum = pool_[sums.size];
        sum.common.clear();
        sum.rare.clear();
        sum.low = tally.low;
        const u32 common = table.common();
        mark_common(table, tally);
        for (size_t i = 0; i < tally.ranks.size() && table.has_rare_columns(); ++i) {
            if (tally.ranks[i] >= common) sum.rare.push_back(tally.ranks[i]);
        }

        if (tally.kind == Tally::Kind::outside) {
            for (u64& word : marked_) word = ~word;
            if (common % 64) marked_.back() &= (u64{1} << common % 64) - 1;
            sum.rare.clear();
            if (table.has_rare_columns() && Complement::is_short(table, tally)) {
                complement_.list(table, tally, common, sum.rare);
            } else {
                // With no rows to check, the router has already admitted only those that meet this tally.
                exact &= !table.has_rare_columns() || !table.has_rows();
            }
        }
        const bool all = tally.kind == Tally::Kind::all;
        if (all || tally.high == 0) {
            for (size_t i = 0; i < marked_.size(); ++i) must_be[all][i] |= marked_[i];
        } else {
            list_ones(span_of(marked_), sum.common);
        }
        sum.high = std::min<size_t>(tally.high, sum.size());
        if (all || sum.rare_cap() > kMostRareCap) {
            exact &= sum.rare.empty();
        } else if (sum.low > 0 || sum.high < sum.size()) {
            ++sums.size;
        }
    }

    // Marks many by the byte, since each bit that is set in a word waits for the one before.
    void mark_common(const Table& table, const Tally& tally) {
        const u32 common = table.common();
        if (tally.ranks.size() < 24 + 4 * marked_.size()) {
            std::fill(marked_.begin(), marked_.end(), 0);
            for (u32 rank : tally.ranks) {
                if (rank < common) set_bit(marked_.data(), rank);
            }
            return;
        }
        bytes_.assign(64 * marked_.size() + 1, 0);
        u8* const bytes = bytes_.data();
#pragma GCC unroll 4
        for (u32 rank : tally.ranks) bytes[std::min(rank, common)] = 255;
        bytes[common] = 0;
        for (size_t at = 0; at < marked_.size(); ++at) marked_[at] = top_bits(bytes + 64 * at);
    }

    // Ranks are in order of count, so this merges the ones from the rarest with the zeros from the commonest.
    void order_tests(const Table& table) {
        if (listed_.size() < 2 * size_t{table.common()}) {
            listed_.resize(2 * size_t{table.common()});
            merged_.resize(listed_.size());
        }
        Test *const first = listed_.data(), *end = first;
        list_ones(span_of(must_be[1]), ranks_);
        for (size_t i = ranks_.size(); i-- > 0;) *end++ = {2 * ranks_[i] + 1};
        Test* const zeros = end;
        list_ones(span_of(must_be[0]), ranks_);
        for (u32 rank : ranks_) *end++ = {2 * rank};
        tests = {first, static_cast<size_t>(end - first)};
        if (zeros == first || zeros == end) return;
        std::merge(first, zeros, zeros, end, tests.data = merged_.data(),
                   [&](Test a, Test b) { return table.shares[a.summary] < table.shares[b.summary]; });
    }
};

}  // namespace orthoset::ORTHOSET_ISA
