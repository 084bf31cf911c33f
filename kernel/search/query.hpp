// A query: bounds on how many ones a row has inside, or outside, sets of columns; and maybe a box,
// scores to reach, and limits on which rows count at all.
#pragma once

#include "ones.hpp"

namespace orthoset::ORTHOSET_ISA {

// One condition of one query.
struct Tally {
    enum class Kind { all, none, some, outside } kind = Kind::some;
    u32 low = 0, high = 0;
    size_t width = 0;       // The columns are below it.
    Numbers columns;        // Each once.
    std::vector<u64> mask;  // The same columns, as a bitmap.
    Numbers ranks;          // Those that the segment under search holds.

    // False if the operand names a column beyond `widest`, which no row holds.
    bool load(const Clause& clause, size_t query, size_t widest) {
        const size_t words_used = ceil_div(std::exchange(width, widest), 64);
        if (words_used < 4 * columns.size()) {
            std::fill_n(mask.begin(), words_used, 0);
        } else {
            for (u32 column : columns) mask[column / 64] = 0;
        }
        if (mask.size() * 64 < width) mask.resize(ceil_div(width, 64));
        return clause.stride ? load_packed(clause.bits(query)) : load_list(clause.list(query));
    }

  private:
    bool load_list(Span<const u32> listed) {
        columns.resize(listed.size);
        u64* const marked = mask.data();
        u32* out = columns.data();
        const size_t end = width;
        bool known = true;
        for (u32 column : listed) {
            if (column >= end) {
                known = false;
            } else if (!test_bit(marked, column)) {
                *out++ = column;
                set_bit(marked, column);
            }
        }
        columns.resize(out - columns.data());
        return known;
    }

    bool load_packed(Span<const u8> bytes) {
        bool known = true;
        for (size_t first = 0; first < 8 * bytes.size; first += 64) {
            const u64 word = load_word(&bytes[first / 8], bytes.size - first / 8);
            const size_t room = width - std::min(width, first);
            const u64 kept = room < 64 ? word & ((u64{1} << room) - 1) : word;
            known &= kept == word;
            if (room) mask[first / 64] = kept;
        }
        list_ones({mask.data(), ceil_div(width, 64)}, columns);
        return known;
    }
};

// A query that rows are scored against.
struct Scoring {
    Tally tally;
    size_t size = 0;  // Counts the columns beyond `width` too.
    Measure measure;

    void load(const Clause& clause, size_t query, size_t width) {
        measure = clause.measure;
        const bool known = tally.load(clause, query, width);
        size = tally.columns.size() + (known ? 0 : count_beyond(clause, query, width));
    }

    double score(size_t shared, size_t row_size) const { return measure.score(shared, size, row_size); }

  private:
    static size_t count_beyond(const Clause& clause, size_t query, size_t width) {
        std::vector<u32> beyond;
        for (size_t column = width; column < 8 * clause.stride; ++column) {
            if (clause.bits(query)[column / 8] >> column % 8 & 1) beyond.push_back(column);
        }
        for (u32 column : clause.list(query)) {
            if (column >= width) beyond.push_back(column);
        }
        std::sort(beyond.begin(), beyond.end());
        return std::unique(beyond.begin(), beyond.end()) - beyond.begin();
    }
};

struct Bounds {
    size_t axis;
    u64 low, length;

    // Keys below `low` wrap around to large numbers, so one comparison does for both sides.
    bool hold(const i64* keys) const { return static_cast<u64>(keys[axis]) - low <= length; }
};

// Reused from query to query, so that none allocates.
class Query {
  public:
    Span<Tally> tallies;
    std::vector<Bounds> box;  // Only the axes that it limits.
    Span<Scoring> scorings;
    const Clause* within = nullptr;
    const Rulebook* rulebook = nullptr;
    const u32* event = nullptr;
    size_t first_position = 0;
    u32 least_size = 0, most_size = kNone;

    // False if no row can match.
    bool load(const std::vector<Clause>& clauses, size_t query, size_t width) {
        if (pool_.size() < clauses.size()) {
            pool_.resize(clauses.size());
            scoring_pool_.resize(clauses.size());
        }
        tallies = {pool_.data(), 0};
        scorings = {scoring_pool_.data(), 0};
        box.clear();
        within = nullptr;
        rulebook = nullptr;
        first_position = least_size = 0;
        most_size = kNone;
        for (const Clause& clause : clauses) {
            if (!add(clause, query, width)) return false;
        }
        return true;
    }

  private:
    std::vector<Tally> pool_;
    std::vector<Scoring> scoring_pool_;

    bool add(const Clause& clause, size_t query, size_t width) {
        switch (clause.scope) {
            case Scope::box:
                return add_box(clause, query);
            case Scope::similar:
                scoring_pool_[scorings.size++].load(clause, query, width);
                return true;
            case Scope::size:
                least_size = clause.stride ? clause.numbers[2 * query] : clause.low;
                most_size = clause.stride ? clause.numbers[2 * query + 1] : clause.high;
                return least_size <= most_size;
            case Scope::within:
                within = &clause;
                return clause.low > 0;
            case Scope::after:
                first_position = clause.numbers[query] + 1;
                return true;
            case Scope::rules:
                rulebook = &clause.rulebook;
                event = clause.columns.data + query * rulebook->lanes.size;
                return true;
            default:
                return add_tally(clause, query, width);
        }
    }

    bool add_box(const Clause& clause, size_t query) {
        const size_t axes = clause.stride / 2;
        const i64* corners = clause.numbers.data + query * clause.stride;
        for (size_t axis = 0; axis < axes; ++axis) {
            const i64 low = corners[axis], high = corners[axes + axis];
            if (low > high) return false;
            const u64 length = static_cast<u64>(high) - static_cast<u64>(low);
            if (length != ~u64{0}) box.push_back({axis, static_cast<u64>(low), length});
        }
        return true;
    }

    bool add_tally(const Clause& clause, size_t query, size_t width) {
        Tally& tally = pool_[tallies.size];
        const bool known = tally.load(clause, query, width);
        const bool outside = clause.scope == Scope::outside, every = clause.low == kNone;
        const auto most = static_cast<u32>(outside ? width - tally.columns.size() : tally.columns.size());
        tally.low = every ? most : clause.low;
        tally.high = std::min(clause.high, most);
        if ((every && !known) || tally.low > tally.high) return false;
        if (tally.low == 0 && tally.high == most) return true;
        tally.kind = outside             ? Tally::Kind::outside
                     : tally.low == most ? Tally::Kind::all
                     : tally.high == 0   ? Tally::Kind::none
                                         : Tally::Kind::some;
        ++tallies.size;
        return true;
    }
};

}  // namespace orthoset::ORTHOSET_ISA
