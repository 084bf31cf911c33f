// Matches, held compactly until their total is known and one array can be made for them all.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "basics.hpp"

namespace orthoset {

// The matches of one query in one segment.
struct Piece {
    size_t query;
    size_t skip;  // The query's matches in earlier segments.
    size_t base;  // The position of the segment's first row.
    size_t count;
    Span<const u32> rows;
    // If `words` is 0, the rows are all and ascend. If not, they are in any order, and the others are marked
    // in bitmaps of that length.
    size_t words = 0;
    Span<const u64* const> bitmaps = {};
};

class Answers {
  public:
    std::vector<Piece> pieces;

    // Room that stays in place as more is handed out.
    template <class T>
    T* allocate(size_t count) {
        const size_t bytes = ceil_div(count * sizeof(T), 8) * 8;
        for (; current_ < chunks_.size() && used_ + bytes > chunks_[current_].size; ++current_) used_ = 0;
        if (current_ == chunks_.size()) {
            const size_t size = std::max(bytes, kChunkBytes);
            chunks_.push_back({std::unique_ptr<u8[]>(new u8[size]), size});
        }
        used_ += bytes;
        return reinterpret_cast<T*>(chunks_[current_].bytes.get() + used_ - bytes);
    }

    template <class T>
    Span<const T> keep(Span<const T> values) {
        T* const kept = allocate<T>(values.size);
        std::copy(values.begin(), values.end(), kept);
        return {kept, values.size};
    }

    // Keeps a few chunks, because fresh pages are slow.
    void clear() {
        pieces.clear();
        if (pieces.capacity() * sizeof(Piece) > kChunkBytes) pieces.shrink_to_fit();
        current_ = used_ = 0;
        size_t kept = 0;
        while (kept < std::min(chunks_.size(), kChunksKept) && chunks_[kept].size == kChunkBytes) ++kept;
        chunks_.resize(kept);
    }

  private:
    struct Chunk {
        std::unique_ptr<u8[]> bytes;
        size_t size;
    };

    static constexpr size_t kChunkBytes = 1 << 21, kChunksKept = 8;
    std::vector<Chunk> chunks_;
    size_t current_ = 0, used_ = 0;
};

}  // namespace orthoset
