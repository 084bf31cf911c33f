// Views a Python `Segment` as a Table, after checking that its arrays' sizes agree.
#pragma once

#include "arrays.hpp"
#include "table.hpp"

namespace orthoset {

inline void add_copy(nb::handle source, Table& table, Loans& loans) {
    const size_t number = table.copies.size();
    const bool sorted = number > 0;
    require(number < kMostCopies, "at most sixteen copies");
    Copy& copy = table.copies.emplace_back();
    copy.order = loans.read<u32>(source.attr("order"));
    copy.lines = loans.read<u64>(source.attr("lines"));
    copy.summaries = loans.read<u64>(source.attr("summaries"));
    copy.halvings = loans.read<u8>(source.attr("halvings"));
    copy.summary_words = ceil_div(table.blocks(), 64);
    // Input order is streamed, so it is stored by column; an odd length spreads the columns over the cache.
    const size_t common = table.common(), blocks = sorted ? table.blocks() : table.blocks() | 1;
    const bool has_spare_lines = sorted && copy.lines.size > common * table.words();
    const size_t columns = common + has_spare_lines;
    copy.block_stride = kLineWords * (sorted ? columns : 1);
    copy.column_stride = kLineWords * (sorted ? 1 : blocks);
    require(copy.order.size == (sorted ? table.rows : 0), "an order for each sorted copy");
    require(copy.lines.size == columns * blocks * kLineWords, "a line per block and column");
    require(copy.summaries.size == 2 * common * copy.summary_words + kLineWords, "two summaries per column");
    require(copy.halvings.size == 2 * common, "a weight per summary");
    for (auto& ranks : copy.pruning) ranks.resize(ceil_div(common, 64));
    table.halvings.resize(2 * common);
    for (size_t i = 0; i < 2 * common; ++i) {
        table.halvings[i][number] = copy.halvings[i];
        if (copy.prunes(i)) set_bit(copy.pruning[i % 2].data(), i / 2);
    }
}

inline std::vector<float> shares_of(const Table& table) {
    std::vector<float> shares(2 * table.common_counts.size);
    const double per_row = 1.0 / table.rows;
    for (size_t rank = 0; rank < table.common(); ++rank) {
        shares[2 * rank] = per_row * (table.rows - table.common_counts[rank]);
        shares[2 * rank + 1] = per_row * table.common_counts[rank];
    }
    return shares;
}

inline Postings view_postings(nb::handle source, const Table& table, Loans& loans) {
    Postings postings{loans.read<u32>(source.attr("offsets")), loans.read<u32>(source.attr("rows")),
                      loans.read<u64>(source.attr("signatures")),
                      loans.read_if_any<u64>(source.attr("lines"))};
    postings.lists_with_lines = postings.lines.size / table.copies[0].column_stride;
    require(postings.lines.empty() || postings.lists_with_lines < postings.offsets.size,
            "lines only for lists that exist");
    require(postings.signatures.empty() || postings.signatures.size == postings.rows.size,
            "a signature per posting");
    return postings;
}

inline Shelves view_shelves(nb::handle source, const Table& table, Loans& loans) {
    Shelves shelves;
    shelves.offsets = loans.read<u32>(source.attr("offsets"));
    shelves.tags = loans.read<u8>(source.attr("tags"));
    shelves.starts = loans.read<u32>(source.attr("starts"));
    shelves.rows = loans.read<u32>(source.attr("rows"));
    shelves.second_offsets = loans.read<u32>(source.attr("second_offsets"));
    shelves.second_entries = loans.read<u32>(source.attr("second_entries"));
    shelves.pair_offsets = loans.read_if_any<u32>(source.attr("pair_offsets"));
    if (const nb::object longest = source.attr("longest_row"); !longest.is_none())
        shelves.longest_row = nb::cast<size_t>(longest);
    shelves.crowds = loans.read_if_any<u32>(source.attr("crowds"));
    shelves.crowd_bitmaps = loans.read_if_any<u64>(source.attr("crowd_bitmaps"));
    require(shelves.offsets.size == table.rank_count() + 2, "a shelf per rank");
    require(shelves.pair_offsets.empty() || shelves.pair_offsets.size == (table.rank_count() + 1) * kTags + 1,
            "a part per shelf and tag");
    require(shelves.crowd_bitmaps.size == shelves.crowds.size * table.words(), "a bitmap per crowd");
    require(shelves.second_offsets.empty() || shelves.second_offsets.size == shelves.offsets.size,
            "a second shelf per rank");
    require(shelves.starts.size > 1 && shelves.rows.size == table.rows, "every row on the shelves");
    shelves.run_bytes = ceil_div(shelves.starts.size - 1, kPackRows) * kPackRows;
    shelves.depth = shelves.tags.size / shelves.run_bytes;
    require(
        0 < shelves.depth && shelves.depth < 127 && shelves.tags.size == shelves.depth * shelves.run_bytes,
        "whole packs of tags");
    return shelves;
}

inline Sizes view_sizes(nb::handle source, const Table& table, Loans& loans) {
    Sizes sizes;
    sizes.lines = loans.read<u64>(source.attr("lines"));
    sizes.digits = table.rows ? sizes.lines.size / table.words() : 0;
    sizes.band_lines = loans.read<u64>(source.attr("band_lines"));
    sizes.band_starts = loans.read<u32>(source.attr("band_starts"));
    require(sizes.band_lines.size == kBandDigits * table.words() && sizes.band_starts.size == kBands,
            "a band for each row");
    return sizes;
}

inline void view_rows(nb::handle source, Table& table, Loans& loans) {
    if (nb::hasattr(source, "bits")) {
        table.packed = loans.read<u8>(source.attr("bits"));
        require(table.packed.size == table.rows * table.row_bytes(), "packed bits for each row");
    } else {
        table.item_offsets = loans.read<u32>(source.attr("offsets"));
        table.items = loans.read<u32>(source.attr("items"));
        require(table.item_offsets.size == table.rows + 1, "an offset per row");
    }
}

inline Table view_table(nb::handle segment, nb::handle removed, Loans& loans) {
    Table table;
    table.rows = nb::cast<u32>(segment.attr("size"));
    table.width = nb::cast<u32>(segment.attr("width"));
    table.keys = loans.read<i64>(segment.attr("keys"));
    table.axes = table.rows ? table.keys.size / table.rows : 0;
    if (const auto blobs = nb::cast<nb::tuple>(segment.attr("blobs")); blobs.size()) {
        table.blob_offsets = loans.read<i64>(blobs[0].attr("offsets"));
        table.blobs = loans.read<u8>(blobs[0].attr("data"));
    }
    if (!removed.is_none()) {
        table.removed = loans.read<u64>(removed);
        require(table.removed.size == table.blocks() * kLineWords, "a line of removals per block");
    }
    const nb::object rows = segment.attr("rows"), ranking = segment.attr("ranking");
    const nb::object postings = segment.attr("postings"), shelves = segment.attr("shelves");
    if (!rows.is_none()) view_rows(rows, table, loans);
    require(!rows.is_none() || (!ranking.is_none() && shelves.is_none()), "rows");
    if (ranking.is_none()) return table;

    table.columns = loans.read<u32>(ranking.attr("columns"));
    table.ranks = loans.read<u32>(ranking.attr("ranks"));
    table.common_counts = loans.read<u32>(ranking.attr("common_counts"));
    require(table.rows > 0 && !table.ranks.empty(), "rows and columns to rank");
    require(table.ranks.size == (table.columns.empty() ? table.width : table.columns.size),
            "a rank per column");
    table.shares = shares_of(table);
    for (nb::handle copy : segment.attr("copies")) add_copy(copy, table, loans);
    require(!table.copies.empty(), "a copy in input order");
    table.implications = loans.read_if_any<u64>(segment.attr("implications"));
    require(table.implications.empty() || table.implications.size == table.common() * table.rank_words(),
            "implications for each common column");
    if (!postings.is_none()) table.postings = view_postings(postings, table, loans);
    if (!shelves.is_none()) table.shelves = view_shelves(shelves, table, loans);
    return table;
}

}  // namespace orthoset
