// The rows that have matched in one segment, in whatever form the route had them.
#pragma once

#include "row_set.hpp"

namespace orthoset::ORTHOSET_ISA {

class KeptRows {
  public:
    // They will go to `answers`, or else to a bitmap of `marks` that need not be clear.
    void start(const Table& table, Answers* answers, u64* marks) {
        answers_ = answers;
        marks_ = marks;
        whole_ = nullptr;
        has_blocks_ = false;
        list_.clear();
        bitmaps_.clear();
        set_.reserve(table.blocks());
    }

    // No row may be added twice.
    void add(u32 row) { list_.push_back(row); }
    void add(Span<const u32> rows) { list_.append(rows); }
    void add_bitmap(const u64* bitmap) { bitmaps_.push_back(bitmap); }  // It must outlast the answers.
    void add_block(size_t block, const Line& rows) {
        has_blocks_ = true;
        set_.insert_block(block, rows);
    }

    // In place of all those: a bitmap for the route to write in full.
    u64* take_bitmap() { return whole_ = marks_ ? marks_ : answers_->allocate<u64>(set_.words()); }

    void move_to_marks() {
        if (!whole_) mark_all(marks_);
    }

    // Fills in the content of a piece that has its count.
    void move_to(Piece& piece) {
        const size_t count = piece.count, words = set_.words();
        // Sorting a few rows is cheaper than a walk over the set, which grows with the table.
        const bool all_listed = list_.size() == count, few = count <= 12 + words / 512;
        if (all_listed && few) std::sort(list_.begin(), list_.end());
        if (all_listed && (few || std::is_sorted(list_.begin(), list_.end()))) {
            piece.rows = answers_->keep<u32>(span_of(list_));
        } else if (!whole_ && bitmaps_.empty() &&
                   count < (has_blocks_ ? words : words / kWordsPerSparseRow)) {
            set_.insert(span_of(list_));
            u32* const rows = answers_->allocate<u32>(count + RowSet::kSlack);
            piece.count = set_.drain_to_list(rows);
            piece.rows = {rows, piece.count};
        } else {
            move_unsorted(piece);
        }
    }

  private:
    static constexpr size_t kWordsPerSparseRow = 16;

    Answers* answers_ = nullptr;
    u64 *marks_ = nullptr, *whole_ = nullptr;
    Numbers list_;
    List<const u64*> bitmaps_;
    RowSet set_;
    bool has_blocks_ = false;  // In the set.

    void mark_all(u64* marks) {
        has_blocks_ ? set_.drain_to_bitmap(marks) : void(std::fill_n(marks, set_.words(), 0));
        for (const u64* bitmap : bitmaps_) mark_too({bitmap, set_.words()}, marks);
        for (u32 row : list_) set_bit(marks, row);
        list_.clear();
        bitmaps_.clear();
    }

    // Leaves the sorting to the expander, unless a bitmap of the rows is the smaller thing to keep.
    void move_unsorted(Piece& piece) {
        piece.words = set_.words();
        if (has_blocks_ || list_.size() * sizeof(u32) > piece.words * sizeof(u64)) mark_all(take_bitmap());
        if (whole_) bitmaps_.push_back(whole_);
        piece.rows = answers_->keep<u32>(span_of(list_));
        piece.bitmaps = answers_->keep<const u64*>(span_of(bitmaps_));
    }
};

}  // namespace orthoset::ORTHOSET_ISA
