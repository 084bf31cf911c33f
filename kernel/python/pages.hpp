// Fresh memory for a large result.
#pragma once

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

#include "basics.hpp"

namespace orthoset {

// Asks the system for all the pages that `values` lacks at once, which is quicker than a fault for each.
inline void map_ahead([[maybe_unused]] Span<i64> values) {
#ifdef MADV_POPULATE_WRITE
    constexpr size_t kWorthTwoCalls = 1 << 17;
    if (values.size < kWorthTwoCalls) return;
    static const std::uintptr_t page = sysconf(_SC_PAGESIZE);
    const auto page_of = [](const i64* value) {
        return reinterpret_cast<char*>(reinterpret_cast<std::uintptr_t>(value) / page * page);
    };
    char *const first = page_of(values.data), *const end = page_of(values.end());
    // Memory that is used again has its pages, and a walk over them would be wasted.
    unsigned char resident = 1;
    mincore(end - page, page, &resident);
    if (!(resident & 1)) madvise(first, end - first, MADV_POPULATE_WRITE);  // It may refuse.
#endif
}

}  // namespace orthoset
