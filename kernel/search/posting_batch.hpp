// The posting route for a run of superset queries. Each is a chain of a few cache misses and little else, so
// they take each step together, and their misses overlap.
#pragma once

#include "row_check.hpp"
#include "sifting.hpp"

namespace orthoset::ORTHOSET_ISA {

class PostingBatch {
  public:
    // Answers those that have a short posting list, and returns a bit for each of them.
    u32 run(const Table& table, const std::vector<Clause>& clauses, size_t first, Span<i64> counts,
            size_t limit, Answers* answers) {
        static_assert(kLongestRun <= 32);
        // Under a limit, the rows found must be the ones that a single query finds.
        if (!suits(table, clauses) || (answers && limit < table.rows)) return 0;
        const auto lanes = start(table, clauses[0], first, counts.size);
        for (size_t i = 0; i < lanes.size + kListsAhead; ++i) {
            if (i < lanes.size) fetch_list(table, lanes[i]);
            if (i >= kListsAhead) sift_by_signature(table, lanes[i - kListsAhead]);
        }
        for (Lane& lane : lanes) sift_by_columns(table, lane);
        for (const Lane& lane : lanes) {
            for (size_t i = 0; i < lane.rows.size && !lane.ranks.empty(); ++i)
                prefetch_row(table, lane.rows[i]);
        }
        u32 answered = 0;
        for (Lane& lane : lanes) {
            if (lane.list.size > kLongestList) continue;
            const size_t query = first + lane.number;
            auto rows = lane.list;
            if (lane.is_sifted) {
                rows = finish(table, lane);
                if (answers) rows = answers->keep(rows);
            }
            if (answers && !rows.empty()) answers->pieces.push_back({query, 0, table.base, rows.size, rows});
            counts[lane.number] = std::min(rows.size, limit);
            answered |= u32{1} << lane.number;
        }
        return answered;
    }

  private:
    // A longer list keeps the memory busy by itself, and another route may be cheaper.
    static constexpr size_t kLongestList = 1024, kListsAhead = 2, kEntriesFetched = 256;

    struct Lane {
        size_t number;  // In the run.
        u32 rarest;
        u64 wanted;                // The signature.
        bool is_sifted;            // Or else the list is the answer.
        Span<u32> ranks, columns;  // Those that `rows` are not yet known to hold; the columns may be more.
        Span<const u32> list;
        Span<u32> rows;
    };

    std::array<Lane, kLongestRun> lanes_;
    Numbers ranks_, columns_, rows_;
    u32* free_rows_ = nullptr;

    static bool suits(const Table& table, const std::vector<Clause>& clauses) {
        return table.has_rare_columns() && table.packed.empty() && clauses.size() == 1 &&
               clauses[0].scope == Scope::inside && clauses[0].low == kNone && clauses[0].high == kNone &&
               !clauses[0].offsets.empty();
    }

    // Gives a lane to each query that has a rare column.
    Span<Lane> start(const Table& table, const Clause& clause, size_t first, size_t count) {
        columns_.clear();
        columns_.append(clause.columns.slice(clause.offsets[first], clause.offsets[first + count]));
        ranks_.resize(columns_.size());
        rows_.resize(kLongestRun * kLongestList);
        free_rows_ = rows_.data();
        u32* next = ranks_.data();
        for (u32 column : columns_) *next++ = table.rank_of(column);
        Lane* lane = lanes_.data();
        next = ranks_.data();
        for (size_t number = 0; number < count; ++number) {
            const Span<u32> ranks{next, clause.list(first + number).size};
            next = ranks.end();
            u32 rarest = 0;
            u64 wanted = 0;
            for (u32 rank : ranks) {
                rarest = std::max(rarest, rank);
                wanted |= signature_bit(rank);
            }
            if (ranks.empty() || rarest < table.common() || rarest == kNone) continue;
            prefetch(&table.postings.offsets[rarest - table.common()]);
            const Span<u32> columns{&columns_[ranks.data - ranks_.data()], ranks.size};
            const bool is_sifted = ranks.size > 1 || !table.removed.empty();
            *lane++ = {number, rarest, wanted, is_sifted, ranks, columns, {}, {}};
        }
        return {lanes_.data(), static_cast<size_t>(lane - lanes_.data())};
    }

    static void fetch_list(const Table& table, Lane& lane) {
        const auto list = lane.list = table.rows_holding(lane.rarest);
        lane.is_sifted &= list.size <= kLongestList;
        if (!lane.is_sifted || table.postings.signatures.empty()) return;
        const u64* const signatures = table.postings.signatures.data + (list.data - table.postings.rows.data);
        for (size_t at = 0; at < std::min(list.size + 8, kEntriesFetched); at += 16) {
            prefetch(signatures + at);
            prefetch(signatures + at + 8);
            prefetch(list.data + at);
        }
    }

    void sift_by_signature(const Table& table, Lane& lane) {
        if (!lane.is_sifted) return;
        lane.rows = keep_signed(table.postings, lane.list, lane.wanted, free_rows_);
        free_rows_ = lane.rows.end();
    }

    static void sift_by_columns(const Table& table, Lane& lane) {
        if (lane.rows.empty()) return;
        const u32 *rank = lane.ranks.data, vouched = vouched_ranks(table);
        const auto is_open = [&, rarest = lane.rarest](u32 own) {
            return (own != rarest) & (own >= vouched);
        };
        lane.columns = keep_if(lane.columns, [&](u32) { return is_open(*rank++); });
        lane.ranks = keep_if(lane.ranks, is_open);
        lane.rows = keep_holding(table, lane.rows, lane.ranks);
        if (lane.ranks.empty() || table.item_offsets.empty()) return;
        for (u32 row : lane.rows) prefetch(&table.item_offsets[row]);
    }

    static Span<u32> finish(const Table& table, const Lane& lane) {
        Span<u32> rows = lane.rows;
        if (!table.removed.empty()) rows = keep_if(rows, [&](u32 row) { return !table.is_removed(row); });
        if (lane.ranks.empty()) return rows;
        return keep_if(rows, [&](u32 row) {
            const auto items = table.items_of(row);
            for (u32 column : lane.columns) {
                if (!is_listed(table.items, items, column)) return false;
            }
            return true;
        });
    }
};

}  // namespace orthoset::ORTHOSET_ISA
