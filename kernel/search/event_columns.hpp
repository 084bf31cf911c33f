// The columns that each event of a run asks for in one segment, as ranks.
#pragma once

namespace orthoset::ORTHOSET_ISA {

class EventColumns {
  public:
    // Rules get a few thousand columns at most. In a forged file that has more, a rank that is cut short is
    // still one that exists.
    using Rank = u16;

    // Without doubts, every candidate is in doubt.
    void start(const Table& table, const Rulebook& book, size_t events, bool with_doubts) {
        table_ = &table;
        book_ = &book;
        slots_.clear();
        for (u32 slot = 0; slot < book.lanes.size && !table.ranks.empty(); ++slot) {
            if (book.lanes[slot].columns) slots_.push_back(slot);
        }
        with_doubts_ = with_doubts && !slots_.empty();
        columns_.resize(events * slots_.size());
        doubts_.resize(with_doubts_ ? events * (slots_.size() + 1) : 0);
        doubt_counts_.assign(events, kNone);
    }

    // Returns the rarest, which is kNone if no rule holds it.
    ORTHOSET_INLINE u32 pick(u32 event, const u32* places) {
        Rank* const columns = columns_.data() + event * slots_.size();
        u32 rarest = 0;
        for (size_t i = 0; i < slots_.size(); ++i) {
            const Lane& lane = book_->lanes[slots_[i]];
            const u32 rank =
                table_->rank_of(lane.first_column + book_->buckets[lane.start + places[slots_[i]]]);
            columns[i] = static_cast<Rank>(rank);
            rarest = std::max(rarest, rank);
        }
        if (slots_.size() > kFewColumns) std::sort(columns, columns + slots_.size(), std::greater<>());
        if (with_doubts_) doubt_counts_[event] = pick_doubts(&doubts_[event * (slots_.size() + 1)], places);
        return rarest;
    }

    Span<const Rank> columns(u32 event) const {
        return {columns_.data() + event * slots_.size(), slots_.size()};
    }
    bool doubts_all(u32 event) const { return doubt_counts_[event] == kNone; }
    Span<const Rank> doubts(u32 event) const {
        if (doubts_all(event)) return {};
        return {&doubts_[event * (slots_.size() + 1)], doubt_counts_[event]};
    }

    // Lists each rank that these events read, unless they are too few to share lines.
    void list_wanted(Span<const u32> events) {
        wanted_.clear();
        if (events.size < kFewEvents) return;
        is_wanted_.assign(table_->common(), false);
        for (u32 event : events) {
            for (u32 rank : columns(event)) is_wanted_[rank] = true;
            for (u32 rank : doubts(event)) is_wanted_[rank] = true;
        }
        for (u32 rank = 0; rank < is_wanted_.size(); ++rank) {
            if (is_wanted_[rank]) wanted_.push_back(rank);
        }
    }
    Span<const u32> wanted() const { return span_of(wanted_); }

  private:
    static constexpr size_t kFewEvents = 64;
    static constexpr size_t kFewColumns = 12;  // Of more, the rarest come first, and may spare the rest.

    const Table* table_ = nullptr;
    const Rulebook* book_ = nullptr;
    bool with_doubts_ = false;
    std::vector<u32> slots_;  // Those that have columns.
    std::vector<Rank> columns_, doubts_;
    std::vector<u32> doubt_counts_, wanted_;
    std::vector<u8> is_wanted_;

    // Returns their number, or kNone if one is rare, and so has no lines.
    u32 pick_doubts(Rank* doubts, const u32* places) const {
        u32 count = 0;
        bool has_rare = false;
        const auto add = [&](u32 column) {
            const u32 rank = table_->rank_of(column);
            doubts[count] = static_cast<Rank>(rank);
            count += rank < table_->common();
            has_rare |= table_->common() <= rank && rank != kNone;
        };
        add(kUnscreenedColumn);
        for (u32 slot : slots_) {
            const Lane& lane = book_->lanes[slot];
            add(lane.doubt_column(book_->buckets[lane.start + places[slot]]));
        }
        return has_rare ? kNone : count;
    }
};

}  // namespace orthoset::ORTHOSET_ISA
