// Finds the rules that events satisfy, earliest first, so that a limit ends an event's search.
//
// A rule holds the column of each bucket in which it may pass. So the candidates are the rules that hold all
// an event's columns, and of those only the ones that also hold one of its doubts need their tests run.
// Events go through a block together: their cache misses overlap, and they find each other's lines.
#pragma once

#include "admitted.hpp"
#include "event_columns.hpp"

namespace orthoset::ORTHOSET_ISA {

// A `Sink` takes the matches, by the event's number in the run:
//   full(event)                       whether no more are wanted
//   wants_one()                       whether that is so after the first
//   accept(event, row)
//   takes_blocks()                    whether they may come in any order, and so a block at a time
//   accept_block(event, block, rows)  returns their number
template <class Sink>
class RuleRoute {
  public:
    // Returns the number of candidates.
    size_t run(const Table& table, const Admitted& admitted, const Rulebook& book, const u32* places,
               size_t count, Sink& sink) {
        table_ = &table;
        admitted_ = &admitted;
        book_ = &book;
        places_ = places;
        sink_ = &sink;
        candidates_ = 0;
        // One run of the tests costs less than the lines that might spare it.
        events_.start(table, book, count, !sink.wants_one());
        searching_.clear();
        for (u32 event = 0; event < count; ++event) {
            if (sink.full(event)) continue;
            const u32 rarest = events_.pick(event, places_of(event));
            if (rarest < table.common() || events_.columns(event).empty()) {
                searching_.push_back(event);
            } else if (rarest != kNone && table.has_rare_columns()) {
                walk_postings(event, rarest);
            }
        }
        blocks_.resize(count);
        events_.list_wanted(span_of(searching_));
        for (size_t first = 0; first < table.blocks() && !searching_.empty(); first += 64) read_blocks(first);
        return candidates_;
    }

  private:
    // So many columns are read before a look at whether the block has any rule left.
    static constexpr size_t kLinesAtOnce = 12;
    // So many events read a block before the candidates of any are checked.
    static constexpr size_t kTogether = 32;
    // A block's lines lie far apart. They are gathered if each is to be read about so often.
    static constexpr size_t kReadsWorthGathering = 2;

    struct BlockLines {
        const u64* first;
        size_t stride;

        Line operator[](size_t rank) const { return Line::load(first + rank * stride); }
    };

    const Table* table_ = nullptr;
    const Admitted* admitted_ = nullptr;
    const Rulebook* book_ = nullptr;
    const u32* places_ = nullptr;
    Sink* sink_ = nullptr;
    size_t candidates_ = 0;
    EventColumns events_;
    std::vector<u32> searching_, visitors_;
    std::vector<u64> blocks_;  // For each event, those of the 64 under way that may hold a candidate.
    std::vector<u64> gathered_;

    const u32* places_of(u32 event) const { return places_ + event * book_->lanes.size; }

    void walk_postings(u32 event, u32 rarest) {
        for (u32 row : table_->rows_holding(rarest)) {
            bool holds_all = admitted_->has(row);
            for (u32 rank : events_.columns(event))
                holds_all =
                    holds_all && (rank >= table_->common() || test_bit(table_->copies[0].column(rank), row));
            if (holds_all && check(event, row, false) && sink_->full(event)) return;
        }
    }

    void read_blocks(size_t first) {
        u64* const blocks = blocks_.data();
        for (u32 event : searching_) {
            u64 possible = ~u64{0};
            for (u32 rank : events_.columns(event))
                possible &= table_->copies[0].blocks_holding(rank, true)[first / 64];
            blocks[event] = possible;
        }
        visitors_.resize(searching_.size());
        u32 *const visitors = visitors_.data(), *const searching = searching_.data();
        const size_t end = std::min(first + 64, table_->blocks());
        for (size_t block = first, count = searching_.size(); block < end; ++block) {
            size_t visiting = 0;
            for (size_t i = 0; i < count; ++i) {
                const u32 event = visitors[visiting] = searching[i];
                visiting += blocks[event] >> block % 64 & 1;
            }
            if (visiting) read_block(block, {visitors, visiting});
        }
        const auto is_done = [&](u32 event) { return sink_->full(event); };
        searching_.erase(std::remove_if(searching_.begin(), searching_.end(), is_done), searching_.end());
    }

    void read_block(size_t block, Span<u32> visitors) {
        const Line admitted = admitted_->of_block(block);
        if (!admitted.any()) return;
        const BlockLines lines = lines_of(block, visitors.size * events_.columns(0).size);
        for (size_t at = 0; at < visitors.size; at += kTogether) {
            const auto group = visitors.slice(at, std::min(at + kTogether, visitors.size));
            Line found[kTogether], doubtful[kTogether];
            size_t finders = 0;
            for (u32 event : group) {
                const Line rows = found[finders] = holding_all(lines, events_.columns(event), admitted);
                group[finders] = event;
                finders += rows.any();
            }
            for (size_t i = 0; i < finders; ++i) {
                Line doubts = Line::fill(events_.doubts_all(group[i]) ? ~u64{0} : 0);
                for (u32 rank : events_.doubts(group[i])) doubts = doubts | lines[rank];
                doubtful[i] = doubts & found[i];
                if (doubtful[i].any()) prefetch_rule(block * kBlockRows + lowest_set(doubtful[i]));
            }
            for (size_t i = 0; i < finders; ++i) settle(group[i], block, found[i], doubtful[i]);
        }
    }

    BlockLines lines_of(size_t block, size_t reads) {
        if (!reads) return {nullptr, 0};
        const BlockLines lines{table_->copies[0].lines.data + block * kLineWords,
                               table_->copies[0].column_stride};
        const auto wanted = events_.wanted();
        if (wanted.empty() || reads < kReadsWorthGathering * wanted.size) return lines;
        gathered_.resize((table_->common() + 1) * kLineWords);
        u64* const first = gathered_.data() + -reinterpret_cast<std::uintptr_t>(gathered_.data()) % 64 / 8;
        for (u32 rank : wanted) lines[rank].store(first + rank * kLineWords);
        return {first, kLineWords};
    }

    static ORTHOSET_INLINE Line holding_all(BlockLines lines, Span<const EventColumns::Rank> ranks,
                                            Line rows) {
        for (size_t at = 0; at < ranks.size && (at == 0 || rows.any()); at += kLinesAtOnce) {
            for (u32 rank : ranks.slice(at, std::min(at + kLinesAtOnce, ranks.size)))
                rows = rows & lines[rank];
        }
        return rows;
    }

    ORTHOSET_INLINE void settle(u32 event, size_t block, Line rows, const Line& doubtful) {
        if (sink_->takes_blocks()) {
            candidates_ += sink_->accept_block(event, block, rows.without(doubtful));
            rows = doubtful;
        }
        u64 words[kLineWords], doubts[kLineWords];
        rows.store(words);
        doubtful.store(doubts);
        // One loop over all the words mispredicts once, where a loop for each would many times.
        for (u32 filled = rows.filled_words(); filled;) {
            const size_t at = lowest_one(filled), bit = lowest_one(words[at]);
            filled &= filled - ((words[at] &= words[at] - 1) == 0);
            if (check(event, block * kBlockRows + 64 * at + bit, !(doubts[at] >> bit & 1)) &&
                sink_->full(event)) {
                blocks_[event] = 0;
                return;
            }
        }
    }

    ORTHOSET_INLINE bool check(u32 event, u32 row, bool sure) {
        ++candidates_;
        if (!sure && !book_->passes(*reinterpret_cast<const Node*>(blob_of(row)), places_of(event)))
            return false;
        sink_->accept(event, row);
        return true;
    }

    const u8* blob_of(size_t row) const { return table_->blobs.data + table_->blob_offsets[row]; }

    ORTHOSET_INLINE void prefetch_rule(size_t row) const {
        const u8 *const first = blob_of(row), *const last = blob_of(row + 1) - 1;
        prefetch(first);
        prefetch(first + (last - first) / 2);
        prefetch(last);
    }

    static ORTHOSET_INLINE size_t lowest_set(const Line& rows) {
        u64 words[kLineWords];
        rows.store(words);
        const size_t at = lowest_one(rows.filled_words());
        return 64 * at + lowest_one(words[at]);
    }
};

}  // namespace orthoset::ORTHOSET_ISA
