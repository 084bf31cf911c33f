// A scan of rules, as fast as one core can: 32 rules at a time, dropped as soon as no field leaves one.

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace {

using u32 = std::uint32_t;
using Vector = u32 __attribute__((vector_size(32)));
using Flags = std::int32_t __attribute__((vector_size(32)));

constexpr size_t lanes = 8, vectors = 4, step = lanes * vectors;

// Ranges are a plane of lows and one of lengths. Lists are a plane of bit masks for each 32 values.
struct Field {
    const u32* planes;
    size_t is_list;
};

Vector load(const u32* words) {
    Vector vector;
    std::memcpy(&vector, words, sizeof vector);
    return vector;
}

u32 as_bits(Flags flags) {
#ifdef __AVX2__
    return _mm256_movemask_ps(reinterpret_cast<__m256>(flags));
#else
    u32 bits = 0;
    for (size_t lane = 0; lane < lanes; ++lane) bits |= u32{flags[lane] < 0} << lane;
    return bits;
#endif
}

// Calls `found` with each rule that passes, for as long as it returns true.
template <class Found>
void scan(const Field* fields, size_t count, size_t rules, const u32* event, Found&& found) {
    for (size_t first = 0; first < rules; first += step) {
        Flags passed[vectors] = {~Flags{}, ~Flags{}, ~Flags{}, ~Flags{}};  // In the sign bits.
        size_t field = 0;
        for (; field < count; ++field) {
            const u32 value = event[field], *const words = fields[field].planes + first;
            if (fields[field].is_list) {
                for (size_t i = 0; i < vectors; ++i)
                    passed[i] &= Flags(load(words + value / 32 * rules + i * lanes) << (31 - value % 32));
            } else {
                for (size_t i = 0; i < vectors; ++i)
                    passed[i] &= value - load(words + i * lanes) <= load(words + rules + i * lanes);
            }
            if (!as_bits(passed[0] | passed[1] | passed[2] | passed[3])) break;
        }
        for (size_t i = 0; i < vectors && field == count; ++i) {
            for (u32 bits = as_bits(passed[i]); bits; bits &= bits - 1) {
                if (!found(first + i * lanes + __builtin_ctz(bits))) return;
            }
        }
    }
}

}  // namespace

// `rules` is a multiple of 32.
extern "C" {

void first_rules(const Field* fields, size_t count, size_t rules, const u32* events, size_t event_count,
                 std::int64_t* firsts) {
    for (size_t event = 0; event < event_count; ++event) {
        firsts[event] = -1;
        scan(fields, count, rules, events + event * count,
             [&](size_t rule) { return firsts[event] = rule, false; });
    }
}

// The ids last until the next call.
const std::int64_t* all_rules(const Field* fields, size_t count, size_t rules, const u32* events,
                              size_t event_count, std::int64_t* counts) {
    static std::vector<std::int64_t> ids;
    ids.clear();
    for (size_t event = 0; event < event_count; ++event) {
        const size_t before = ids.size();
        scan(fields, count, rules, events + event * count,
             [&](size_t rule) { return ids.push_back(rule), true; });
        counts[event] = ids.size() - before;
    }
    return ids.data();
}
}
