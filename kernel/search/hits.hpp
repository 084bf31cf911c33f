// Takes what a route finds in one segment, in any order: finishes checking it, counts it, and keeps it.
#pragma once

#include "admitted.hpp"
#include "kept_rows.hpp"
#include "row_check.hpp"
#include "sifting.hpp"

namespace orthoset::ORTHOSET_ISA {

class Hits {
  public:
    Admitted admitted;  // Whoever starts a search sets this first.

    // The rows go to `answers`, or to a bitmap of `marks` that need not be clear. With neither they are
    // counted.
    void start(const Table& table, const Query& query, size_t limit, Answers* answers, u64* marks = nullptr) {
        table_ = &table;
        query_ = &query;
        limit_ = limit;
        keeps_rows_ = answers || marks;
        wants_bitmap_ = marks;
        count_ = placed_ = 0;
        if (keeps_rows_) kept_.start(table, answers, marks);
    }

    bool full() const { return count_ >= limit_; }
    size_t count() const { return std::min(count_, limit_); }
    bool is_limited() const { return limit_ < table_->rows; }
    bool wants_bitmap() const { return wants_bitmap_; }
    bool wants_only_one() const { return !keeps_rows_ && limit_ == 1; }
    // May a route give the number of rows that meet the tallies, in place of the rows?
    bool takes_counts() const { return !keeps_rows_ && admitted.everyone() && query_->box.empty(); }
    void add_count(size_t count) { count_ += count; }

    // A row that may match, or, if `sure`, one that is known to meet the tallies.
    void add(u32 row, bool sure) {
        if (!admitted.has(row)) return;
        if (sure && query_->box.empty()) return accept(row);
        (sure ? unboxed_ : unchecked_).push_back(row);
        if (are_due()) check_waiting();
    }

    // A row that is admitted, and known to match.
    void accept(u32 row) {
        if (full()) return;
        ++count_;
        if (keeps_rows_) kept_.add(row);
    }

    // The same as `add` for each. Returns how many it took before the limit was reached.
    size_t add_rows(Span<const u32> rows, bool sure) {
        if (sure && admitted.everyone() && query_->box.empty()) {
            accept_all(rows);
            return rows.size;
        }
        Numbers& queue = sure ? unboxed_ : unchecked_;
        size_t at = 0;
        while (at < rows.size && !full()) {
            const size_t end =
                std::min(rows.size, at + std::clamp(limit_ - count_, kFewestAtOnce, kMostWaiting));
            const size_t waiting = queue.size();
            queue.append(rows.slice(at, end));
            if (!admitted.everyone()) {
                const auto added = span_of(queue).slice(waiting, queue.size());
                queue.resize(waiting + keep_if(added, [&](u32 row) { return admitted.has(row); }).size);
            }
            at = end;
            if (are_due()) check_waiting();
        }
        return at;
    }

    // Rows that meet the tallies, and that are also marked in a bitmap.
    void add_crowd(Span<const u32> rows, const u64* bitmap) {
        if (!keeps_rows_ || !takes_all(rows.size) || !admitted.everyone()) {
            add_rows(rows, true);
            return;
        }
        kept_.add_bitmap(bitmap);
        add_count(rows.size);
    }

    // For the copy in input order, `rows` must all be admitted.
    void add_block(const Copy& copy, size_t block, Line rows, bool sure) {
        if (sure && takes_counts()) return add_count(rows.count());
        if (sure && copy.order.empty() && takes_all(kBlockRows)) {
            count_ += rows.count();
            if (keeps_rows_) kept_.add_block(block, rows);
            return;
        }
        if (!copy.order.empty()) {
            // Their rows' numbers are cache misses, which overlap while the route goes on.
            if (placed_ && sure != placed_are_sure_) add_placed();
            placed_are_sure_ = sure;
            for_each_set(rows, block * kBlockRows,
                         [&](u32 position) { prefetch(places_[placed_++] = &copy.order[position]); });
            if (placed_ >= kPlacedAtOnce || are_due(placed_)) add_placed();
            return;
        }
        std::array<u32, kBlockRows> found;
        size_t count = 0;
        for_each_set(rows, block * kBlockRows, [&](u32 row) { found[count++] = row; });
        add_rows({found.data(), count}, sure);
    }

    // For a route that expects many matches: a bitmap to write in full, with `add_count`. May be null.
    u64* take_bitmap() { return keeps_rows_ && takes_all(table_->rows) ? kept_.take_bitmap() : nullptr; }

    // Rows wait in queues so that their cache misses overlap. A route's last call must be this one.
    void settle() {
        if (placed_) add_placed();
        if (!unchecked_.empty() || !unboxed_.empty()) check_waiting();
    }

    // Moves the rows into the marks, and returns their number.
    size_t finish_marks() {
        kept_.move_to_marks();
        return count_;
    }

    // Moves the rows into the answers, and fills in the piece's content.
    void finish(Piece& piece) { kept_.move_to(piece); }

  private:
    static constexpr size_t kPlacedAtOnce = 64, kFewestAtOnce = 8, kMostWaiting = 512;
    static constexpr size_t kRowsAhead = 8, kKeysAhead = 24;

    const Table* table_ = nullptr;
    const Query* query_ = nullptr;
    bool keeps_rows_ = false, wants_bitmap_ = false;
    KeptRows kept_;
    size_t limit_ = 0, count_ = 0;

    // Rows on their way: in the order of a sorted copy, then before the tallies, then before the box.
    std::array<const u32*, kPlacedAtOnce + kBlockRows> places_;
    size_t placed_ = 0;
    bool placed_are_sure_ = false;
    Numbers unchecked_, unboxed_;

    void add_placed() {
        std::array<u32, kPlacedAtOnce + kBlockRows> rows;
        for (size_t i = 0; i < placed_; ++i) rows[i] = *places_[i];
        add_rows({rows.data(), std::exchange(placed_, 0)}, placed_are_sure_);
    }

    // Whether the rows that wait, and so many `more`, are many or may reach the limit.
    bool are_due(size_t more = 0) const {
        const size_t waiting = unchecked_.size() + unboxed_.size() + more;
        return waiting >= kMostWaiting || count_ + waiting >= limit_;
    }

    void check_waiting() {
        const Table& table = *table_;
        const Query& query = *query_;
        if (!table.item_offsets.empty()) {
            for (u32 row : unchecked_) prefetch(&table.item_offsets[row]);
        }
        const auto met = keep_if(
            span_of(unchecked_), kRowsAhead, [&](u32 row) { prefetch_row(table, row); },
            [&](u32 row) { return meets_tallies(table, query, row); });
        accept_all(in_box(met));
        accept_all(in_box(span_of(unboxed_)));
        unchecked_.clear();
        unboxed_.clear();
    }

    Span<u32> in_box(Span<u32> rows) const {
        const Table& table = *table_;
        const Query& query = *query_;
        if (query.box.empty()) return rows;
        const auto fetch = [&](u32 row) { prefetch_keys(table, query, row); };
        return keep_if(rows, kKeysAhead, fetch, [&](u32 row) { return meets_box(table, query, row); });
    }

    void accept_all(Span<const u32> rows) {
        rows.size = std::min(rows.size, limit_ - count());
        count_ += rows.size;
        if (keeps_rows_) kept_.add(rows);
    }

    // Could this many rows that meet the tallies go in without a look at each?
    bool takes_all(size_t rows) const { return query_->box.empty() && count_ + rows <= limit_; }
};

}  // namespace orthoset::ORTHOSET_ISA
