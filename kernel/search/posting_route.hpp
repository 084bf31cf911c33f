// A row that needs k of s columns holds one of the s - k + 1 rarest: walk those columns' posting lists.
#pragma once

#include "hits.hpp"
#include "sifting.hpp"

namespace orthoset::ORTHOSET_ISA {

// The rows on some posting lists, ascending and each once.
class Union {
  public:
    Span<const u32> of(const Table& table, Span<const u32> ranks) {
        if (ranks.size == 1) return table.rows_holding(ranks[0]);
        set_.reserve(table.blocks());
        size_t most = RowSet::kSlack;
        for (u32 rank : ranks) most += table.count_of(rank);
        rows_.resize(most);
        for (u32 rank : ranks) set_.insert(table.rows_holding(rank));
        return {rows_.data(), set_.drain_to_list(rows_.data())};
    }

  private:
    RowSet set_;
    Numbers rows_;
};

class PostingRoute {
  public:
    double plan(const Table& table, const Query& query) {
        double best = kNever;
        if (!table.has_rare_columns()) return best;
        for (Tally& tally : query.tallies) {
            if (tally.low == 0) continue;
            auto& ranks = tally.ranks;
            const size_t lists = ranks.size() - tally.low + 1;
            if (lists == 1) {
                std::swap(ranks[0], *std::max_element(ranks.begin(), ranks.end()));
            } else {
                std::nth_element(ranks.begin(), ranks.begin() + lists - 1, ranks.end(), std::greater<>());
            }
            if (ranks[lists - 1] < table.common()) continue;

            const bool sure = query.tallies.size == 1 && tally.low == 1 && tally.high >= ranks.size();
            const double sift =
                table.postings.signatures.empty() ? cost::kPostingProbed : cost::kPostingSifted;
            const double check = table.has_rows() ? cost::kRowAtRandom : cost::kRowByColumns;
            const bool sifted =
                lists == 1 && (tally.kind == Tally::Kind::all || !table.postings.signatures.empty());
            size_t entries = 0;
            for (size_t i = 0; i < lists; ++i) entries += table.count_of(ranks[i]);
            const double total = entries * (lists > 1 ? cost::kPostingMerged + (sure ? 0 : check)
                                            : sure    ? cost::kPostingSifted
                                            : sifted  ? sift
                                                      : check);
            if (total < best) {
                best = total;
                lists_ = {ranks.data(), lists};
                sure_ = sure;
            }
        }
        return best;
    }

    void run(const Table& table, const Query& query, Hits& hits, Step& step) {
        const Span<const u32> rows = union_.of(table, lists_);
        step = {"postings", 0, rows.size};
        if (lists_.size == 1 && !sure_) return filter(table, query, rows, hits, step);
        step.rows_checked = hits.add_rows(rows, sure_);
    }

  private:
    Span<const u32> lists_;
    bool sure_ = false;  // Does every row on the lists meet the tallies?
    Union union_;
    Numbers others_;  // The ranks that a row must hold, of which neither the list nor a signature tells.

    // Sifts one list by signature, and then by the other columns.
    void filter(const Table& table, const Query& query, Span<const u32> rows, Hits& hits, Step& step) {
        u64 wanted = 0;
        bool only_all = true;
        others_.clear();
        for (const Tally& tally : query.tallies) {
            only_all &= tally.kind == Tally::Kind::all;
            if (tally.kind != Tally::Kind::all) continue;
            for (u32 rank : tally.ranks) {
                wanted |= signature_bit(rank);
                if (rank != lists_[0] && rank >= vouched_ranks(table)) others_.push_back(rank);
            }
        }
        std::array<u32, 256> room;
        size_t at = 0;
        for (; at < rows.size && !hits.full(); at += room.size()) {
            const auto some = rows.slice(at, std::min(rows.size, at + room.size()));
            auto unchecked = span_of(others_);
            const auto passed =
                keep_holding(table, keep_signed(table.postings, some, wanted, room.data()), unchecked);
            hits.add_rows(passed, only_all && unchecked.empty());
        }
        step.rows_checked = std::min(at, rows.size);
    }
};

}  // namespace orthoset::ORTHOSET_ISA
