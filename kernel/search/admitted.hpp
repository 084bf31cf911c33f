// The rows of one segment that a query may return at all: those that are not removed, and that meet the
// conditions which are about no column.
#pragma once

#include "query.hpp"

namespace orthoset::ORTHOSET_ISA {

class Admitted {
  public:
    void start(const Table& table, const Query& query) {
        table_ = &table;
        first_ = std::min(table.rows, query.first_position - std::min(query.first_position, table.base));
        least_size_ = query.least_size;
        most_size_ = query.most_size;
        by_size_ = least_size_ > 0 || most_size_ < table.width;
        within_ = nullptr;
        at_most_ = table.rows - first_;
        everyone_ = table.removed.empty() && !by_size_ && first_ == 0;
        if (query.within) narrow_to(own_part(query.within->bitmap), query.within->low);
    }

    // To at most `count` rows, marked in a bitmap that admits none that was not admitted before.
    void narrow_to(const u64* rows, size_t count) {
        within_ = rows;
        at_most_ = std::min(at_most_, count);
        everyone_ = false;
    }

    bool everyone() const { return everyone_; }
    size_t first() const { return first_; }
    size_t at_most() const { return at_most_; }

    bool has(size_t row) const {
        if (everyone_) return true;
        if (row < first_ || (within_ && !test_bit(within_, row))) return false;
        if (table_->is_removed(row)) return false;
        const size_t size = by_size_ ? table_->sizes.of_row(row) : least_size_;
        return least_size_ <= size && size <= most_size_;
    }

    // For a block of the copy in input order.
    Line of_block(size_t block) const {
        const size_t start = block * kBlockRows;
        Line rows = first_bits(table_->rows - start);
        if (everyone_) return rows;
        if (within_) rows = rows & Line::load(within_ + block * kLineWords);
        if (!table_->removed.empty()) rows = rows.without(Line::load(&table_->removed[block * kLineWords]));
        if (first_ > start) rows = rows.without(first_bits(first_ - start));
        if (by_size_ && rows.any()) {
            rows = (rows & reaching(block, least_size_)).without(reaching(block, size_t{most_size_} + 1));
        }
        return rows;
    }

    // In ascending order, for as long as `visit` returns true. Returns the number of calls.
    template <class Visit>
    size_t for_each(Visit&& visit) const {
        size_t calls = 0;
        bool goes_on = true;
        for (size_t block = first_ / kBlockRows; block < table_->blocks() && goes_on; ++block) {
            const Line rows = of_block(block);
            if (!rows.any()) continue;
            for_each_set(rows, block * kBlockRows, [&](u32 row) {
                calls += goes_on;
                goes_on = goes_on && visit(row);
            });
        }
        return calls;
    }

  private:
    const Table* table_ = nullptr;
    const u64* within_ = nullptr;
    size_t first_ = 0, at_most_ = 0;
    u32 least_size_ = 0, most_size_ = 0;
    bool by_size_ = false, everyone_ = true;
    std::vector<u64> shifted_;

    // Later segments start at any bit of a bitmap over positions.
    const u64* own_part(Span<const u64> positions) {
        if (table_->base == 0) return positions.data;
        const size_t first = table_->base / 64, shift = table_->base % 64;
        const auto word = [&](size_t at) { return first + at < positions.size ? positions[first + at] : 0; };
        shifted_.resize(table_->words());
        for (size_t at = 0; at < shifted_.size(); ++at)
            shifted_[at] = word(at) >> shift | word(at + 1) << 1 << (63 - shift);
        return shifted_.data();
    }

    Line reaching(size_t block, size_t size) const {
        const Sizes& sizes = table_->sizes;
        if (bit_width(size) > sizes.digits) return Line::fill(0);
        const u64* const lines = sizes.of_block(block);
        return at_least(size, sizes.digits,
                        [&](size_t digit) { return Line::load(lines + digit * kLineWords); });
    }
};

}  // namespace orthoset::ORTHOSET_ISA
