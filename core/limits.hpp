#pragma once

#include <cstddef>
#include <cstdint>

// What Osier accepts as input. docs/running.md lists the same figures.

namespace osier::limits {

inline constexpr std::uint64_t case_file_bytes = std::uint64_t{16} << 20;
inline constexpr std::uint64_t table_file_bytes = std::uint64_t{256} << 20;
inline constexpr std::uint64_t mesh_file_bytes = std::uint64_t{32} << 30;

/// Both keep a mesh's indices within 32 bits. Cells are counted after splitting.
inline constexpr std::uint64_t mesh_nodes = 1'000'000'000;
inline constexpr std::uint64_t mesh_cells = 70'000'000;

inline constexpr std::size_t groups_of_element = 1000;

/// Of a case file: brackets within brackets or parts of a dotted key, and the entries of a table.
inline constexpr int nesting = 32;
inline constexpr std::size_t table_entries = 10'000;
/// muParser's own limit is just above it.
inline constexpr std::size_t formula_length = 19'999;

}  // namespace osier::limits
