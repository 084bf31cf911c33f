// A subset of the query has its rarest column in the query: look only on those columns' shelves.
#pragma once

#include "hits.hpp"
#include "pack_queue.hpp"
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

    static constexpr size_t kChecksInFlight = 32, kMostPaired = kTags / 3;

    Numbers* allowed_ = nullptr;  // The ranks that a row may hold,
    u32 spare_ = 0;               // and how many others.
    Numbers others_;
    Complement complement_;
    PackQueue queue_;
    bool by_pairs_ = false;
    Numbers tags_;  // The query's, ascending, if it goes by pairs.
    Numbers passed_;

    static size_t runs_to_empty_a_pack(size_t tags) {
        size_t runs = 0;
        for (size_t left = 8 * kPackRows; left > 1 && runs < PackQueue::kLongestSift; ++runs)
            left = left * tags / 256;
        return runs;
    }

    // Queues a range of entries, and returns how many it took before the limit was reached.
    size_t take(const Search& search, size_t first, size_t end) {
        size_t at = first;
        while (at < end && !search.hits.full()) {
            at = queue_.add(at, end);
            if (queue_.full() || search.limited) check_waiting(search);
        }
        return at - first;
    }

    // A long shelf is divided by its entries' second tags, and only the parts of the query's own are taken.
    size_t take_shelf(const Search& search, u32 rank) {
        const Shelves& shelves = search.table.shelves;
        if (!by_pairs_) return take(search, shelves.offsets[rank + 1], shelves.offsets[rank + 2]);
        const u32* const parts = &shelves.pair_offsets[(rank + 1) * kTags];
        size_t taken = take(search, parts[kFillerTag], parts[kTags]);
        for (u32 tag : span_of(tags_)) {
            if (tag >= std::min<u32>(rank, kFillerTag)) break;  // The second rarest column has a lower rank.
            const u32 first = parts[tag], end = parts[tag + 1];
            taken += queue_.add_few(shelves, first, end) ? end - first : take(search, first, end);
        }
        if (search.limited) check_waiting(search);
        return taken;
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
            passed_.resize(
                keep_if(span_of(passed_), [&](u32 entry) { return test_bit(tags.data(), tag[entry]); }).size);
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

    void sift(const Search& search) {
        const Shelves& shelves = search.table.shelves;
        const u32 spare = search.spare;
        // Run 0 is the shelf's own column. Long shelves are sorted by run 1, so it alone empties many packs.
        const bool long_shelves = shelves.starts.size > 4 * kPackRows * shelves.offsets.size;
        size_t done = by_pairs_ ? 2 : 1;
        if (long_shelves && !by_pairs_ && spare == 0) queue_.sift(shelves, search.tags, 0, 1, ++done);
        for (size_t runs = search.runs; done < shelves.depth && queue_.size(); done += runs, runs = 2) {
            const size_t before = queue_.size();
            // Foreign tags add up, so with any to spare each sift must count from the start.
            queue_.sift(shelves, search.tags, spare, spare ? 1 : done, done + runs + spare);
            // What is left is likely to match, and only exact tags could spare the look at its rows.
            if (!search.table.has_exact_tags() && 4 * queue_.size() > 3 * before && done > 2) break;
        }
    }

    void check_waiting(const Search& search) {
        const Shelves& shelves = search.table.shelves;
        sift(search);
        const bool tags_say_all = search.table.has_exact_tags() && shelves.longest_row <= shelves.depth &&
                                  search.query.tallies.size == 1;
        if (tags_say_all && search.hits.takes_counts() && !shelves.repeated.empty())
            return count_waiting(search);
        passed_.clear();
        for (const Pack pack : queue_.drain())
            for_each_one(pack.entries, pack.first, [&](u32 entry) { passed_.push_back(entry); });
        // Exact tags that end before the last run have said all there is to say.
        check_passed(search, !search.table.has_exact_tags()
                                 ? 1 + search.spare
                                 : shelves.depth - (shelves.longest_row > shelves.depth));
    }

    // For entries that are all known to match.
    void count_waiting(const Search& search) {
        const Shelves& shelves = search.table.shelves;
        size_t count = 0;
        for (const Pack pack : queue_.drain()) {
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
        const auto passed = span_of(passed_);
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
