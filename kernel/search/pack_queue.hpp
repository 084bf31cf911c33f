// Entries on the shelves that wait to have their tags tested, a pack at a time.
#pragma once

#include "ones.hpp"

namespace orthoset::ORTHOSET_ISA {

struct Pack {
    u32 first, entries;  // `entries` has a bit for each from the first on that may still match.
};

class PackQueue {
  public:
    static constexpr size_t kLongestSift = 6;

    size_t size() const { return size_; }
    bool full() const { return size_ == packs_.size(); }
    Span<const Pack> drain() { return {packs_.data(), std::exchange(size_, 0)}; }

    // Takes as many of the entries from `first` to `end` as there is room for, and returns where it stopped.
    size_t add(size_t first, size_t end) {
        const size_t number = first / kPackRows;
        const size_t count = std::min(ceil_div(end, kPackRows) - number, packs_.size() - size_);
        Pack* const added = &packs_[size_];
        for (size_t i = 0; i < count; ++i) added[i] = {static_cast<u32>((number + i) * kPackRows), kAll};
        end = std::min(end, (number + count) * kPackRows);
        added[0].entries <<= first % kPackRows;
        added[count - 1].entries &= kAll >> -end % kPackRows;
        size_ += count;
        return end;
    }

    // The same for a few entries, with no branch on their number. False, with none taken, if they do not
    // suit.
    bool add_few(const Shelves& shelves, u32 first, u32 end) {
        constexpr u32 kPacks = sizeof(Eight<u32>) / sizeof(Pack), kRows = kPackRows;
        if (end - first > kPacks * kRows || size_ + kPacks >= packs_.size() ||
            end + kPackRows > shelves.run_bytes)
            return false;
        const auto packs = Eight<u32>{0, kAll, kRows, kAll, 2 * kRows, kAll, 3 * kRows, kAll} +
                           (Eight<u32>{kAll, 0, kAll, 0, kAll, 0, kAll, 0} & first);
        const size_t count = ceil_div(end - first, kPackRows);
        Pack* const added = &packs_[std::exchange(size_, size_ + count)];
        std::memcpy(added, &packs, sizeof packs);
        added[(count - 1) % kPacks].entries = kAll >> (first - end) % kPackRows;
        return true;
    }

    // Drops the entries with over `spare` foreign tags in these runs, without a branch that could mispredict.
    void sift(const Shelves& shelves, const TagSet& known, u32 spare, size_t first_run, size_t end_run) {
        end_run = std::min(end_run, shelves.depth);
        if (first_run >= end_run) return;
        const size_t stride = shelves.run_bytes;
        const u8* const tags = shelves.tags.data + first_run * stride;
        const auto sift_all = [&, own = known](auto runs) {
            size_t kept = 0;
            for (const Pack pack : drain()) {
                const u32 entries = pack.entries & own.covers(tags + pack.first, stride, runs, spare);
                packs_[kept] = {pack.first, entries};
                kept += entries != 0;
            }
            size_ = kept;
        };
        // The usual counts are constants, so that their loops unroll.
        switch (end_run - first_run) {
            case 1:
                return sift_all(Constant<1>());
            case 2:
                return sift_all(Constant<2>());
            case kLongestSift:
                return sift_all(Constant<kLongestSift>());
            default:
                return sift_all(end_run - first_run);
        }
    }

  private:
    template <size_t kValue>
    using Constant = std::integral_constant<size_t, kValue>;
    static constexpr u32 kAll = ~u32{0};

    std::array<Pack, 256> packs_;
    size_t size_ = 0;
};

}  // namespace orthoset::ORTHOSET_ISA
