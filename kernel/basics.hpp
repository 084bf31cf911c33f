// Integer types, a view of an array, and bitmaps.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <vector>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "packed rows are read as little-endian words");

namespace orthoset {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;
using std::size_t;

// No such column or rank; as a bound, no bound.
constexpr u32 kNone = ~u32{0};

template <class T>
struct Span {
    T* data = nullptr;
    size_t size = 0;

    T& operator[](size_t i) const { return data[i]; }
    T* begin() const { return data; }
    T* end() const { return data + size; }
    bool empty() const { return size == 0; }
    template <class Const, class = std::enable_if_t<std::is_same_v<Const, const T>>>
    operator Span<Const>() const {
        return {data, size};
    }
    Span slice(size_t from, size_t to) const { return {data + from, to - from}; }
};

// Like std::vector, but it changes its size with no call, and does not clear the room that it grows by.
template <class T>
class List {
  public:
    size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }
    T* data() { return room_.data(); }
    const T* data() const { return room_.data(); }
    T* begin() { return data(); }
    T* end() { return data() + size_; }
    const T* begin() const { return data(); }
    const T* end() const { return data() + size_; }
    T& operator[](size_t i) { return room_[i]; }
    const T& operator[](size_t i) const { return room_[i]; }

    void clear() { size_ = 0; }
    void resize(size_t size) {
        if (__builtin_expect(size > room_.size(), false)) grow(size);
        size_ = size;
    }
    // Returns the first of the new entries.
    T* extend(size_t more) {
        resize(size_ + more);
        return end() - more;
    }
    void push_back(T value) { *extend(1) = value; }
    void append(Span<const T> values) {
        T* const added = extend(values.size);
        if (values.size == 1) {
            *added = values[0];  // The usual case, which is not worth a call.
        } else {
            std::copy(values.begin(), values.end(), added);
        }
    }

  private:
    std::vector<T> room_;
    size_t size_ = 0;

    __attribute__((noinline)) void grow(size_t size) {
        room_.resize(std::max(size, room_.size() + room_.size() / 2 + 16));
    }
};
using Numbers = List<u32>;

template <class Vector>
auto span_of(Vector& vector) {
    return Span<std::remove_pointer_t<decltype(vector.data())>>{vector.data(), vector.size()};
}

// The part of an ascending list from `row` on.
inline Span<const u32> from_row(Span<const u32> rows, size_t row) {
    return row ? rows.slice(std::lower_bound(rows.begin(), rows.end(), row) - rows.data, rows.size) : rows;
}

constexpr size_t ceil_div(size_t a, size_t b) { return (a + b - 1) / b; }

// These are always inlined, so that they use the instruction set of their caller.
#define ORTHOSET_INLINE inline __attribute__((always_inline))

ORTHOSET_INLINE u32 count_ones(u64 word) { return __builtin_popcountll(word); }
ORTHOSET_INLINE u32 lowest_one(u64 word) { return __builtin_ctzll(word); }
ORTHOSET_INLINE u32 bit_width(u64 word) { return word ? 64 - __builtin_clzll(word) : 0; }
ORTHOSET_INLINE bool test_bit(const u64* bitmap, size_t i) { return bitmap[i / 64] >> (i % 64) & 1; }
ORTHOSET_INLINE void set_bit(u64* bitmap, size_t i) { bitmap[i / 64] |= u64{1} << (i % 64); }

// The empty statement stops GCC from dropping calls to a function that does nothing but prefetch.
template <int kLocality = 3>
ORTHOSET_INLINE void prefetch(const void* address) {
    __builtin_prefetch(address, 0, kLocality);
    asm volatile("");
}
// Only as far as the second-level cache, which can wait for more lines at once.
ORTHOSET_INLINE void prefetch_far(const void* address) { prefetch<2>(address); }

// For results. Stores wait for their cache lines, and the processor does not fetch far enough ahead by
// itself.
ORTHOSET_INLINE void prefetch_to_write(const i64* out) { prefetch(out + 512); }

// The word that starts at `bytes`, of which only `available` may be read; the rest is zero.
ORTHOSET_INLINE u64 load_word(const u8* bytes, size_t available) {
    u64 word = 0;
    if (available >= 8) {
        std::memcpy(&word, bytes, 8);
    } else {
        for (size_t i = 0; i < available; ++i) word |= u64{bytes[i]} << (8 * i);
    }
    return word;
}

template <class Visit>
ORTHOSET_INLINE void for_each_one(u64 word, size_t base, Visit&& visit) {
    for (; word; word &= word - 1) visit(static_cast<u32>(base + lowest_one(word)));
}

}  // namespace orthoset
