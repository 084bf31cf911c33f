// Hamming distances of narrow rows: counts the columns in which each row differs from the query.
//
// That needs no sizes, so a sorted copy can serve. Its summaries show differences without a line being read.
#pragma once

#include "counter.hpp"
#include "scoreboard.hpp"

namespace orthoset::ORTHOSET_ISA {

class DistanceRoute {
  public:
    double plan(const Scoreboard& board) {
        const Table& table = board.table;
        if (board.scoring.measure.metric != Metric::hamming || table.has_rare_columns()) return kNever;
        if (table.copies.size() < 2 || table.common() > kWidest) return kNever;
        ones_.fill(0);
        for (u32 rank : board.scoring.tally.ranks) set_bit(ones_.data(), rank);
        unheld_ = board.scoring.size - board.scoring.tally.ranks.size();
        const i64 room = room_for(board);
        if (room < 0) return 0;
        size_t fewest = table.blocks();
        copy_ = nullptr;
        for (size_t number = 1; number < table.copies.size(); ++number) {
            if (const size_t blocks = find_candidates(table, table.copies[number], room); blocks < fewest) {
                fewest = blocks;
                copy_ = &table.copies[number];
                candidates_.swap(trial_);
            }
        }
        return copy_ ? fewest * (cost::kBlockScored +
                                 cost::kLineScored * lines_to_settle(table.common(), room / 4))
                     : kNever;
    }

    void run(const Scoreboard& board, Step& step) {
        const Table& table = board.table;
        step = {"distances"};
        if (room_for(board) < 0) return;
        step.copy = copy_ - table.copies.data();
        sorted_on_.clear();
        others_.clear();
        for (u32 rank = 0; rank < table.common(); ++rank) {
            const bool value = test_bit(ones_.data(), rank);
            const Column column{copy_->column(rank), value ? ~u64{0} : 0, copy_->blocks_holding(rank, value)};
            (copy_->prunes(rank, value) ? sorted_on_ : others_).push_back(column);
        }
        list_ones(span_of(candidates_), blocks_);
        for (size_t i = 0; i < blocks_.size() && !board.full(); ++i) {
            score_block(board, blocks_[i], blocks_[std::min(i + kBlocksAhead, blocks_.size() - 1)]);
            step.rows_checked += table.rows_in(blocks_[i]);
        }
    }

  private:
    static constexpr size_t kWidest = 256, kBlocksAhead = 2;

    struct Column {
        const u64* lines;
        u64 flip;               // Turns the rows that differ into ones.
        const u64* some_agree;  // A bit for each block.
    };

    std::array<u64, kWidest / 64> ones_;
    size_t unheld_ = 0;  // The query's columns that no row holds, in which all differ.
    const Copy* copy_ = nullptr;
    std::vector<Column> sorted_on_, others_;
    std::vector<u64> candidates_, trial_;
    Numbers blocks_;
    Counter counter_;

    // In how many of the table's columns a row may differ.
    i64 room_for(const Scoreboard& board) const {
        return std::floor(std::clamp<double>(-board.bar_in_any_order() - unheld_, -1, board.table.common()));
    }

    // Leaves the blocks in `trial_`, and returns how many they are.
    size_t find_candidates(const Table& table, const Copy& copy, size_t room) {
        counter_.bitmaps.clear();
        for (u32 rank = 0; rank < table.common(); ++rank) {
            const bool value = test_bit(ones_.data(), rank);
            if (copy.prunes(rank, value)) counter_.bitmaps.push_back(copy.blocks_holding(rank, value));
        }
        counter_.high = counter_.bitmaps.size();
        if (counter_.high <= room) return table.blocks();
        counter_.low = counter_.high - room;
        trial_.resize(bitmap_words(table.blocks()));
        size_t count = 0;
        for (size_t at = 0; at < trial_.size(); at += kLineWords) {
            const Line kept = counter_.filter(at, first_bits(table.blocks() - 64 * at), [](const u64*) {});
            kept.store(&trial_[at]);
            count += kept.count();
        }
        return count;
    }

    __attribute__((flatten)) void score_block(const Scoreboard& board, size_t block, size_t upcoming) {
        const i64 allowed = room_for(board);
        i64 room = allowed;
        std::array<Column, kWidest> unsettled;
        size_t count = 0;
        for (const Column& column : sorted_on_) {
            const bool some_agree = test_bit(column.some_agree, block);
            unsettled[count] = column;
            count += some_agree;
            room -= !some_agree;
        }
        if (room < 0) return;
        const size_t offset = block * copy_->block_stride, ahead = upcoming * copy_->block_stride;
        const Column* next = others_.data();
        const auto read = [&] {
            const Column& column = *next++;
            prefetch(column.lines + ahead);
            return Line::load(column.lines + offset) ^ Line::fill(column.flip);
        };
        Counts counts;
        counts.start_with_room(room);
        Line rows =
            counts.add_lines<8>(others_.size(), first_bits(board.table.rows - block * kBlockRows), read);
        next = unsettled.data();
        if (rows.any()) rows = counts.add_lines<8>(count, rows, read);
        for_each_set(rows, 0, [&](u32 place) {
            const u32 row = copy_->order[block * kBlockRows + place];
            const i64 distance = unheld_ + allowed - counts.room_at(place);
            if (board.admitted.has(row)) board.offer(row, -distance);
        });
    }
};

}  // namespace orthoset::ORTHOSET_ISA
