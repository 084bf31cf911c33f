// A subset of the query has its rarest column in the query: look only on those columns' shelves.
#pragma once

#include "hits.hpp"
#include "restatement.hpp"

namespace orthoset::ORTHOSET_ISA {

class ShelfRoute {
  public:
    double plan(const Table& table, const Query& query) {
        const Shelves& shelves = table.shelves;
        allowed_ = nullptr;
        for (Tally& tally : query.tallies) {
            if (tally.low > 0 || tally.high >= shelves.depth) continue;
            if (tally.kind == Tally::Kind::outside) {
                allowed_ = &tally.ranks;
            } else if (!allowed_ && Complement::is_short(table, tally)) {
                // Few ones in these columns are few ones outside all the others.
                complement_.list(table, tally, 0, others_);
                allowed_ = &others_;
            } else {
                continue;
            }
            spare_ = tally.high;
        }
        if (!allowed_) return kNever;
        // A query of many columns has nearly every tag, and then each entry costs a look at its row.
        const size_t columns = allowed_->size();
        const double tagged =
            table.has_exact_tags() ? 1.0 * columns / table.rank_count() : columns / (columns + 128.0);
        double checked = 1;
        for (size_t run = 0; run < 3 * shelves.depth / 4; ++run) checked *= tagged;
        const double check = table.has_exact_tags() ? cost::kRowAtRandom : cost::kEntryChecked;
        const double each = cost::kTag * (runs_to_empty_a_pack(columns) + spare_) + check * checked;
        if (spare_ > !shelves.second_offsets.empty()) return each * shelves.starts.size;
        size_t entries = 0;
        for (u32 rank : *allowed_) entries += shelves.offsets[rank + 2] - shelves.offsets[rank + 1];
        const double share =
            spare_ || shelves.pair_offsets.empty() || columns > kMostPaired ? 1 : std::min(1.0, 2 * tagged);
        return cost::kShelf * columns + (share * each + cost::kSecondEntry * spare_) * entries;
    }

    void run(const Table& table, const Query& query, Hits& hits, Step& step) {
        const bool limited = hits.is_limited();
        const auto& offsets = table.shelves.offsets;
        auto& ranks = *allowed_;
        std::array<u64, 4> tags{};
        set_bit(tags.data(), kFillerTag);
        for (u32 rank : ranks) set_bit(tags.data(), tag_of(rank));
        Search search{table, query, TagSet(tags), hits, limited, spare_, runs_to_empty_a_pack(ranks.size())};
        // Which matches come first must not depend on the order in which the query listed its items.
        if (limited || search.spare > 0) std::sort(ranks.begin(), ranks.end());

        step = {"shelves"};
        waiting_ = 0;
        by_pairs_ = !spare_ && !table.shelves.pair_offsets.empty() && ranks.size() <= kMostPaired;
        if (by_pairs_) list_ones(span_of(tags), tags_);
        step.rows_checked = take(search, offsets[0], offsets[1]);
        for (u32 rank : ranks) step.rows_checked += take_shelf(search, rank);
        check_waiting(search);
        if (search.spare == 0 || hits.full()) return;

        // Rows on the other shelves may match too, but have used up one of their spare columns.
        --search.spare;
        if (search.spare == 0 && !table.shelves.second_offsets.empty()) {
            step.rows_checked += take_second_shelves(search, tags);
            return;
        }
        size_t first = offsets[1];
        for (u32 rank : ranks) {
            step.rows_checked += take(search, first, offsets[rank + 1]);
            first = offsets[rank + 2];
        }
        step.rows_checked += take(search, first, offsets[offsets.size - 1]);
        check_waiting(search);
    }

  private:
    struct Search {
        const Table& table;
        const Query& query;
        TagSet tags;
        Hits& hits;
        bool limited;
        u32 spare;
        size_t runs;
    };
    struct Pack {
        u32 first, entries;  // `entries` has a bit for each from the first on that may still match.
    };

    template <size_t kValue>
    using Constant = std::integral_constant<size_t, kValue>;
    static constexpr size_t kLongestSift = 6, kChecksInFlight = 32, kMostPaired = kTags / 3;
    static constexpr size_t kPacksAtOnce = 4, kShortPart = kPacksAtOnce * kPackRows;

    Numbers* allowed_ = nullptr;  // The ranks that a row may hold,
    u32 spare_ = 0;               // and how many others.
    Numbers others_;
    Complement complement_;
    std::array<Pack, 256> packs_;
    size_t waiting_ = 0;
    bool by_pairs_ = false;
    Numbers tags_;  // The query's, ascending, if it goes by pairs.
    Numbers passed_;

    static size_t runs_to_empty_a_pack(size_t tags) {
        size_t runs = 0;
        for (size_t left = 8 * kPackRows; left > 1 && runs < kLongestSift; ++runs) left = left * tags / 256;
        return runs;
    }

    // Queues a range of entries, and returns how many it took before the limit was reached.
    size_t take(const Search& search, size_t first, size_t end) {
        size_t at = first;
        while (at < end && !search.hits.full()) {
            const size_t number = at / kPackRows;
            const size_t packs = std::min(ceil_div(end, kPackRows) - number, packs_.size() - waiting_);
            Pack* const queued = &packs_[waiting_];
            for (size_t i = 0; i < packs; ++i)
                queued[i] = {static_cast<u32>((number + i) * kPackRows), ~u32{0}};
            queued[0].entries <<= at % kPackRows;
            at = std::min(end, (number + packs) * kPackRows);
            queued[packs - 1].entries &= ~u32{0} >> (-at % kPackRows);
            waiting_ += packs;
            if (waiting_ == packs_.size() || search.limited) check_waiting(search);
        }
        return at - first;
    }

    // A long shelf is divided by its entries' second tags, and only the parts of the query's own are taken.
    size_t take_shelf(const Search& search, u32 rank) {
        const Shelves& shelves = search.table.shelves;
        if (!by_pairs_) return take(search, shelves.offsets[rank + 1], shelves.offsets[rank + 2]);
        const u32* const parts = &shelves.pair_offsets[(rank + 1) * kTags];
        size_t taken = take(search, parts[kFillerTag], parts[kTags]), waiting = waiting_;
        const size_t readable = shelves.run_bytes;
        for (u32 tag : tags_) {
            if (tag >= std::min<u32>(rank, kFillerTag)) break;  // The second rarest column has a lower rank.
            const u32 first = parts[tag], end = parts[tag + 1];
            if (end - first <= kShortPart && waiting + kPacksAtOnce < packs_.size() &&
                end + kPackRows <= readable) {
                waiting += queue_short(first, end, &packs_[waiting]);
                taken += end - first;
            } else {
                waiting_ = waiting;
                taken += take(search, first, end);
                waiting = waiting_;
            }
        }
        waiting_ = waiting;
        if (search.limited) check_waiting(search);
        return taken;
    }

    // With no branch on its length. Returns the number of packs.
    static size_t queue_short(u32 first, u32 end, Pack* queued) {
        static_assert(sizeof(Eight<u32>) == kPacksAtOnce * sizeof(Pack));
        constexpr u32 kAll = ~u32{0}, kRows = kPackRows;
        const auto packs = Eight<u32>{0, kAll, kRows, kAll, 2 * kRows, kAll, 3 * kRows, kAll} +
                           (Eight<u32>{kAll, 0, kAll, 0, kAll, 0, kAll, 0} & first);
        std::memcpy(queued, &packs, sizeof packs);
        const u32 count = ceil_div(end - first, kPackRows);
        queued[(count - 1) % kPacksAtOnce].entries = kAll >> (first - end) % kPackRows;
        return count;
    }

    // The rows that lack only their rarest column have the next rarest, or no other.
    size_t take_second_shelves(const Search& search, const std::array<u64, 4>& tags) {
        const Shelves& shelves = search.table.shelves;
        const auto& ranks = *allowed_;
        size_t taken = 0;
        passed_.clear();
        for (size_t i = 0; i <= ranks.size(); ++i) {
            const u32* offset = &shelves.second_offsets[i ? ranks[i - 1] + 1 : 0];
            const auto entries = shelves.second_entries.slice(offset[0], offset[1]);
            passed_.append(entries);
            taken += entries.size;
        }
        for (size_t run = 2; run < std::min(2 + search.runs, shelves.depth); ++run) {
            const u8* tag = &shelves.tags[run * shelves.run_bytes];
            size_t kept = 0;
            for (u32 entry : passed_) {
                passed_[kept] = entry;
                kept += test_bit(tags.data(), tag[entry]);
            }
            passed_.resize(kept);
        }
        const auto was_taken = [&](u32 entry) {
            if (entry < shelves.offsets[1]) return true;
            if (!test_bit(tags.data(), shelves.tags[entry])) return false;
            const auto own = std::partition_point(
                ranks.begin(), ranks.end(), [&](u32 rank) { return shelves.offsets[rank + 2] <= entry; });
            return own != ranks.end() && shelves.offsets[*own + 1] <= entry;
        };
        passed_.resize(std::remove_if(passed_.begin(), passed_.end(), was_taken) - passed_.begin());
        check_passed(search, 2);
        return taken;
    }

    // Drops the entries with too many foreign tags in these runs, without a branch that could mispredict.
    void sift(const Search& search, size_t first_run, size_t end_run) {
        const Shelves& shelves = search.table.shelves;
        end_run = std::min(end_run, shelves.depth);
        if (first_run >= end_run) return;
        const size_t stride = shelves.run_bytes, runs = end_run - first_run, waiting = waiting_;
        const u8* tags = shelves.tags.data + first_run * stride;
        const u32 spare = search.spare;
        const TagSet known = search.tags;
        Pack* const packs = packs_.data();
        size_t kept = 0;
        const auto sift_all = [&](auto count) {
            for (const Pack pack : Span<Pack>{packs, waiting}) {
                const u32 entries = pack.entries & known.covers(tags + pack.first, stride, count, spare);
                packs[kept] = {pack.first, entries};
                kept += entries != 0;
            }
        };
        // The usual counts are constants, so that their loops unroll.
        switch (runs) {
            case 1:
                sift_all(Constant<1>());
                break;
            case 2:
                sift_all(Constant<2>());
                break;
            case kLongestSift:
                sift_all(Constant<kLongestSift>());
                break;
            default:
                sift_all(runs);
        }
        waiting_ = kept;
    }

    void check_waiting(const Search& search) {
        const Shelves& shelves = search.table.shelves;
        // Run 0 is the shelf's own column. Long shelves are sorted by run 1, so it alone empties many packs.
        const bool long_shelves = shelves.starts.size > 4 * kPackRows * shelves.offsets.size;
        size_t done = by_pairs_ ? 2 : 1;
        if (long_shelves && !by_pairs_ && search.spare == 0) sift(search, 1, ++done);
        for (size_t runs = search.runs; done < shelves.depth && waiting_; done += runs, runs = 2) {
            // Foreign tags add up, so with any to spare each sift must count from the start.
            const size_t before = waiting_;
            sift(search, search.spare ? 1 : done, done + runs + search.spare);
            // What is left is likely to match, and only exact tags could spare the look at its rows.
            if (!search.table.has_exact_tags() && 4 * waiting_ > 3 * before && done > 2) break;
        }
        if (!shelves.repeated.empty() && search.table.has_exact_tags() &&
            shelves.longest_row <= shelves.depth && search.query.tallies.size == 1 &&
            search.hits.takes_counts())
            return count_waiting(search);
        passed_.clear();
        for (size_t i = 0; i < waiting_; ++i) {
            for_each_one(packs_[i].entries, packs_[i].first, [&](u32 entry) { passed_.push_back(entry); });
        }
        waiting_ = 0;
        // Exact tags that end before the last run have said all there is to say.
        check_passed(search, !search.table.has_exact_tags()
                                 ? 1 + search.spare
                                 : shelves.depth - (shelves.longest_row > shelves.depth));
    }

    // For entries that are all known to match.
    void count_waiting(const Search& search) {
        const Shelves& shelves = search.table.shelves;
        size_t count = 0;
        for (const Pack pack : Span<Pack>{packs_.data(), std::exchange(waiting_, 0)}) {
            count += count_ones(pack.entries);
            const u64 repeated = load_word(&shelves.repeated[pack.first / 8], 8) >> pack.first % 8;
            for_each_one(pack.entries & repeated, pack.first,
                         [&](u32 entry) { count += shelves.starts[entry + 1] - shelves.starts[entry] - 1; });
        }
        search.hits.add_count(count);
    }

    // Rows of at most `sure_length` columns are known to be subsets. The others get the exact check.
    void check_passed(const Search& search, size_t sure_length) const {
        const Table& table = search.table;
        const Shelves& shelves = table.shelves;
        const bool all_sure = search.query.tallies.size == 1 && shelves.longest_row <= sure_length;
        const bool length_tells = search.query.tallies.size == 1 && sure_length < shelves.depth;
        const auto is_sure = [&](u32 entry) {
            return all_sure ||
                   (length_tells && shelves.tags[sure_length * shelves.run_bytes + entry] == kFillerTag);
        };
        const Span<const u32> passed{passed_.data(), passed_.size()};
        for (size_t first = 0; first < passed.size && !search.hits.full(); first += kChecksInFlight) {
            const auto entries = passed.slice(first, std::min(first + kChecksInFlight, passed.size));
            for (u32 entry : entries) prefetch(&shelves.starts[entry]);
            if (!search.hits.takes_counts()) {
                for (u32 entry : entries) prefetch(&shelves.rows[shelves.starts[entry]]);
            }
            for (u32 entry : entries) {
                if (!is_sure(entry)) prefetch_row(table, shelves.rows[shelves.starts[entry]]);
            }
            for (u32 entry : entries) {
                const auto equals = shelves.rows.slice(shelves.starts[entry], shelves.starts[entry + 1]);
                if (!is_sure(entry) && !meets_tallies(table, search.query, equals[0])) continue;
                const u64* const bitmap =
                    equals.size > table.blocks() ? table.bitmap_of_entry(entry) : nullptr;
                if (bitmap) {
                    search.hits.add_crowd(equals, bitmap);
                } else {
                    search.hits.add_rows(equals, true);
                }
            }
        }
    }
};

}  // namespace orthoset::ORTHOSET_ISA
