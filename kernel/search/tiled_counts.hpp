// Queries that only want the number of rows that a counter passes, in the copy in input order. They wait for
// the end of their run, and then share each tile of blocks while it is in the cache.
#pragma once

#include "counter.hpp"

namespace orthoset::ORTHOSET_ISA {

class TiledCounts {
  public:
    // The queries that follow add to `total`.
    void aim_at(i64& total) { total_ = &total; }

    void add(const Table& table, const Counter& counter, const std::vector<u64>& candidates) {
        if (waiting_ == pool_.size()) pool_.emplace_back();
        Count& count = pool_[waiting_++];
        count.table = &table;
        count.counter = counter;
        count.candidates = candidates;
        count.total = total_;
    }

    void finish() {
        const Span<const Count> counts{pool_.data(), std::exchange(waiting_, 0)};
        size_t blocks = 0;
        for (const Count& count : counts) blocks = std::max(blocks, count.table->blocks());
        for (size_t first = 0; first < blocks; first += kTileBlocks) {
            for (const Count& count : counts) *count.total += count.in_tile(first);
        }
    }

  private:
    static constexpr size_t kTileBlocks = 4;

    struct Count {
        const Table* table;
        Counter counter;
        std::vector<u64> candidates;
        i64* total;

        size_t in_tile(size_t first) const {
            size_t rows = 0;
            for (size_t block = first; block < std::min(first + kTileBlocks, table->blocks()); ++block) {
                if (!test_bit(candidates.data(), block)) continue;
                const size_t offset = block * kLineWords, later = offset + kTileBlocks * kLineWords;
                const auto fetch = [=](const u64* bitmap) { prefetch_far(bitmap + later); };
                rows += counter.filter(offset, first_bits(table->rows_in(block)), fetch).count();
            }
            return rows;
        }
    };

    std::vector<Count> pool_;
    size_t waiting_ = 0;
    i64* total_ = nullptr;
};

}  // namespace orthoset::ORTHOSET_ISA
