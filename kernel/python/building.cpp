// The loops of building that NumPy has no fast form of. Python plans, and allocates what they fill.
#include <array>
#include <functional>

#include "arrays.hpp"
#include "table.hpp"
#include "transpose.hpp"

namespace orthoset {
namespace {

struct SparseRows {
    Span<const u32> offsets, items;

    SparseRows(nb::handle rows, Loans& loans)
        : offsets(loans.read<u32>(rows.attr("offsets"))), items(loans.read<u32>(rows.attr("items"))) {}
    size_t size() const { return offsets.size - 1; }
    Span<const u32> operator[](size_t row) const { return items.slice(offsets[row], offsets[row + 1]); }
};

struct PackedRows {
    Span<const u8> bits;
    size_t size, bytes;

    PackedRows(nb::handle array, Loans& loans)
        : bits(loans.read<u8>(array)), size(loans.last_length()), bytes(size ? bits.size / size : 0) {}
    const u8* operator[](size_t row) const { return bits.data + row * bytes; }
};

size_t sort_rows(nb::handle offset_array, nb::handle item_array) {
    Loans loans;
    const auto offsets = loans.write<u32>(offset_array), items = loans.write<u32>(item_array);
    const WithoutGil released;
    u32 *out = items.data, *first = items.data;
    for (size_t row = 1; row < offsets.size; ++row) {
        u32* const last = items.data + offsets[row];
        if (!std::is_sorted(first, last)) std::sort(first, last);
        for (const u32 *item = first, *const row_start = out; item != last; ++item) {
            if (out == row_start || out[-1] != *item) *out++ = *item;
        }
        offsets[row] = static_cast<u32>(out - items.data);
        first = last;
    }
    return out - items.data;
}

void pack_rows(nb::handle source, size_t width, nb::handle bit_array) {
    Loans loans;
    const SparseRows rows(source, loans);
    const auto bits = loans.write<u8>(bit_array);
    const size_t bytes = ceil_div(width, 8);
    require(bits.size == rows.size() * bytes, "room for each row");
    const WithoutGil released;
    for (size_t row = 0; row < rows.size(); ++row) {
        for (u32 item : rows[row]) {
            if (item < width) bits[row * bytes + item / 8] |= 1 << item % 8;
        }
    }
}

void list_columns(nb::handle bit_array, nb::handle item_array) {
    Loans loans;
    const PackedRows rows(bit_array, loans);
    const auto items = loans.write<u32>(item_array);
    const WithoutGil released;
    u32* next = items.data;
    for (size_t row = 0; row < rows.size; ++row) {
        for (size_t at = 0; at < rows.bytes; at += 8) {
            for_each_one(load_word(rows[row] + at, rows.bytes - at), 8 * at,
                         [&](u32 column) { *next++ = column; });
        }
    }
}

void count_columns(nb::handle bit_array, nb::handle count_array) {
    Loans loans;
    const PackedRows rows(bit_array, loans);
    const auto counts = loans.write<i64>(count_array);
    require(counts.size >= 8 * rows.bytes, "a count per bit");
    const WithoutGil released;
    // A word holds eight one-byte counters, which are emptied before they can overflow.
    std::array<u64, 256> spread{};
    for (size_t byte = 1; byte < 256; ++byte) spread[byte] = spread[byte / 2] << 8 | (byte & 1);
    std::vector<u64> sums(rows.bytes);
    for (size_t first = 0; first < rows.size; first += 255) {
        std::fill(sums.begin(), sums.end(), 0);
        for (size_t row = first; row < std::min(first + 255, rows.size); ++row) {
            for (size_t i = 0; i < rows.bytes; ++i) sums[i] += spread[rows[row][i]];
        }
        for (size_t bit = 0; bit < 8 * rows.bytes; ++bit) counts[bit] += sums[bit / 8] >> (bit % 8 * 8) & 255;
    }
}

void slice_rows(nb::handle bit_array, nb::handle order_array, nb::handle rank_array, nb::handle line_array,
                size_t block_stride, size_t column_stride) {
    Loans loans;
    const PackedRows rows(bit_array, loans);
    const auto order = loans.read<u32>(order_array), ranks = loans.read<u32>(rank_array);
    const auto lines = loans.write<u64>(line_array);
    const WithoutGil released;
    const size_t total = order.empty() ? rows.size : order.size;
    for (size_t first = 0; first < total; first += 64) {
        const size_t count = std::min<size_t>(64, total - first);
        u64* const out = lines.data + first / kBlockRows * block_stride + first % kBlockRows / 64;
        for (size_t bit = 0; bit < ranks.size; bit += 64) {
            std::array<u64, 64> tile{};
            for (size_t i = 0; i < count; ++i) {
                const u8* row = rows[order.empty() ? first + i : order[first + i]];
                tile[i] = load_word(row + bit / 8, rows.bytes - bit / 8);
            }
            transpose(tile);
            for (size_t i = 0; i < std::min<size_t>(64, ranks.size - bit); ++i) {
                if (ranks[bit + i] != kNone) out[ranks[bit + i] * column_stride] = tile[i];
            }
        }
    }
}

void project_rows(nb::handle bit_array, nb::handle member_array, nb::handle weight_array,
                  nb::handle out_array) {
    Loans loans;
    const PackedRows rows(bit_array, loans);
    const auto members = loans.read<u32>(member_array);
    const auto weights = loans.read<std::int16_t>(weight_array);
    const auto out = loans.write<i64>(out_array);
    require(weights.size == 8 * rows.bytes && out.size == members.size, "a weight per bit, a sum per row");
    const WithoutGil released;
    std::vector<std::array<std::int16_t, 256>> sums(rows.bytes);
    for (size_t i = 0; i < rows.bytes; ++i) {
        for (size_t bit = 0; bit < 8; ++bit) {
            const size_t known = size_t{1} << bit;
            const auto weight = weights[8 * i + bit];
            for (size_t byte = 0; byte < known; ++byte) sums[i][known + byte] = sums[i][byte] + weight;
        }
    }
    for (size_t at = 0; at < members.size; ++at) {
        if (at + 4 < members.size) prefetch(rows[members[at + 4]]);
        const u8* row = rows[members[at]];
        i64 sum = 0;
        for (size_t i = 0; i < rows.bytes; ++i) sum += sums[i][row[i]];
        out[at] = sum;
    }
}

void find_implications(nb::handle line_array, nb::handle implied_array) {
    Loans loans;
    const auto lines = loans.read<u64>(line_array);
    const size_t ranks = loans.last_length();
    const auto implied = loans.write<u64>(implied_array);
    require(ranks > 0 && 64 * (implied.size / ranks) >= ranks, "a bit for each pair of ranks");
    const WithoutGil released;
    const size_t length = lines.size / ranks, words = implied.size / ranks;
    Numbers filled;
    for (size_t rank = 1; rank < ranks; ++rank) {
        const u64* const own = &lines[rank * length];
        u64* const found = &implied[rank * words];
        filled.clear();
        for (u32 at = 0; at < length; ++at) {
            if (own[at]) filled.push_back(at);
        }
        // From the rarest, since all that it implies then follows with no look at the rows.
        for (size_t lower = rank; lower-- > 0;) {
            const auto covers = [own, other = &lines[lower * length]](u32 at) {
                return !(own[at] & ~other[at]);
            };
            if (test_bit(found, lower) || !std::all_of(filled.begin(), filled.end(), covers)) continue;
            set_bit(found, lower);
            for (size_t at = 0; at < words; ++at) found[at] |= implied[lower * words + at];
        }
    }
}

void fill_postings(nb::handle source, u32 common, nb::handle postings) {
    Loans loans;
    const SparseRows ranked(source, loans);
    const auto offsets = loans.read<u32>(postings.attr("offsets"));
    const auto rows = loans.write<u32>(postings.attr("rows"));
    const auto signatures = loans.write<u64>(postings.attr("signatures"));
    const WithoutGil released;
    std::vector<u32> next(offsets.begin(), offsets.end());
    for (size_t row = 0; row < ranked.size(); ++row) {
        u64 signature = 0;
        for (u32 rank : ranked[row]) signature |= signature_bit(rank);
        for (u32 rank : ranked[row]) {
            if (rank < common) continue;
            const u32 at = next[rank - common]++;
            rows[at] = static_cast<u32>(row);
            if (!signatures.empty()) signatures[at] = signature;
        }
    }
}

void tag_rows(nb::handle source, size_t depth, nb::handle shelf_array, nb::handle tag_array,
              nb::handle hash_array) {
    Loans loans;
    const SparseRows ranked(source, loans);
    const auto shelves = loans.write<u32>(shelf_array), hashes = loans.write<u32>(hash_array);
    const auto tags = loans.write<u8>(tag_array);
    const WithoutGil released;
    std::vector<u32> rarest(depth);
    for (size_t row = 0; row < ranked.size(); ++row) {
        const auto ranks = ranked[row];
        std::partial_sort_copy(ranks.begin(), ranks.end(), rarest.begin(), rarest.end(), std::greater<>());
        for (size_t i = 0; i < 2; ++i) shelves[i * ranked.size() + row] = i < ranks.size ? rarest[i] + 1 : 0;
        for (size_t i = 0; i < depth; ++i)
            tags[row * depth + i] = i < ranks.size ? tag_of(rarest[i]) : kFillerTag;
        u64 hash = 0;
        for (u32 rank : ranks) hash = (hash + (hash >> 29) + rank + 1) * 0x9E3779B97F4A7C15;
        hashes[row] = static_cast<u32>(hash >> 32);
    }
}

void mark_changes(nb::handle source, nb::handle order_array, nb::handle out_array) {
    Loans loans;
    const SparseRows rows(source, loans);
    const auto order = loans.read<u32>(order_array);
    const auto changed = loans.write<u8>(out_array);
    const WithoutGil released;
    for (size_t i = 1; i < order.size; ++i) {
        if (changed[i]) continue;
        const auto a = rows[order[i - 1]], b = rows[order[i]];
        changed[i] = !std::equal(a.begin(), a.end(), b.begin(), b.end());
    }
}

}  // namespace

void bind_building(nb::module_& module) {
    module.def("sort_rows", sort_rows);
    module.def("pack_rows", pack_rows);
    module.def("list_columns", list_columns);
    module.def("count_columns", count_columns);
    module.def("slice_rows", slice_rows);
    module.def("project_rows", project_rows);
    module.def("find_implications", find_implications);
    module.def("fill_postings", fill_postings);
    module.def("tag_rows", tag_rows);
    module.def("mark_changes", mark_changes);
}

}  // namespace orthoset
