#include "core/io/archive.hpp"

#include <fmt/format.h>
#include <sys/vfs.h>

#include <cstring>

#include "core/environment.hpp"
#include "core/io/file.hpp"
#include "core/io/hdf5_handle.hpp"

// The root lays the file out, and then each rank writes its rows in place. That needs no parallel
// HDF5, whose collective calls cannot recover from a disk that fills up under one rank.

namespace osier {
namespace {

namespace fs = std::filesystem;
using hdf5::checked;
using hdf5::Failure;
using hdf5::Handle;

Handle space_of(const std::vector<hsize_t>& sizes) {
  return {H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), nullptr), H5Sclose};
}

Handle create_group(hid_t file, const char* name) {
  return {H5Gcreate2(file, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT), H5Gclose};
}

template <class List>
void write_lists(hid_t file, const char* group_name, hid_t type,
                 const std::map<std::string, List>& lists) {
  const Handle group = create_group(file, group_name);
  for (const auto& [name, list] : lists) {
    const Handle layout(H5Pcreate(H5P_DATASET_CREATE), H5Pclose);
    if (const hsize_t chunk = std::min<hsize_t>(list.size(), 1 << 16); chunk > 0) {
      checked(H5Pset_chunk(layout, 1, &chunk));
      checked(H5Pset_fletcher32(layout));
    }
    Handle set(H5Dcreate2(group, name.c_str(), type, space_of({list.size()}), H5P_DEFAULT, layout,
                          H5P_DEFAULT),
               H5Dclose);
    if (!list.empty()) checked(H5Dwrite(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, list.data()));
    set.close();
  }
}

template <class List>
void read_lists(hid_t file, const char* group_name, hid_t type,
                std::map<std::string, List>& lists) {
  const Handle group(H5Gopen2(file, group_name, H5P_DEFAULT), H5Gclose);
  // In any other order than its own, HDF5 sorts a table, and crashes if the file is damaged.
  const auto note_name = [](hid_t, const char* name, const H5L_info_t*, void* names) -> herr_t {
    static_cast<std::vector<std::string>*>(names)->emplace_back(name);
    return 0;
  };
  std::vector<std::string> names;
  checked(H5Literate(group, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, note_name, &names));
  for (const std::string& name : names) {
    const Handle set(H5Dopen2(group, name.c_str(), H5P_DEFAULT), H5Dclose);
    List& list = lists[name];
    list.resize(checked(H5Sget_simple_extent_npoints(Handle(H5Dget_space(set), H5Sclose))));
    if (!list.empty()) checked(H5Dread(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, list.data()));
  }
}

std::vector<hsize_t> stored_sizes(std::int64_t rows, const TableShape& shape) {
  return {static_cast<hsize_t>(rows), static_cast<hsize_t>(shape.width + 1)};
}

/// Writes the notes and reserves the tables. Returns where each table begins in the file.
std::vector<std::int64_t> lay_out(const fs::path& path, const Notes& notes,
                                  const std::vector<TableSource>& tables) {
  std::vector<std::int64_t> offsets;
  Handle file = hdf5::open_file(path, true);
  write_lists(file, "numbers", H5T_NATIVE_DOUBLE, notes.numbers);
  write_lists(file, "texts", H5T_NATIVE_UCHAR, notes.texts);
  Handle group = create_group(file, "tables");
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE), H5Pclose);
  checked(H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER));
  for (const auto& [name, shape, rows] : tables) {
    const Handle set(
        H5Dcreate2(group, name.c_str(), H5T_NATIVE_DOUBLE,
                   space_of(stored_sizes(shape.rows, shape)), H5P_DEFAULT, layout, H5P_DEFAULT),
        H5Dclose);
    offsets.push_back(checked(static_cast<std::int64_t>(H5Dget_offset(set))));
  }
  group.close();
  file.close();
  return offsets;
}

/// A whole number below 2^52, and so exact as a double.
double checksum(std::int64_t row, const double* values, std::int64_t count) {
  auto hash = static_cast<std::uint64_t>(row + 1);
  for (std::int64_t i = 0; i < count; ++i) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, values + i, sizeof(bits));
    hash = (hash ^ bits) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 32;
  }
  return static_cast<double>(hash >> 12);
}

/// Calls `use` with the first and the end of each run of consecutive rows, as places in `own`.
template <class Use>
void for_each_run(const TableShape& shape, const Use& use) {
  for (size_t first = 0, end = 1; first < shape.own.size(); first = end++) {
    while (end < shape.own.size() && shape.own[end] == shape.own[end - 1] + 1) ++end;
    use(first, end);
  }
}

void write_rows(const OpenFile& file, std::int64_t offset, const TableShape& shape,
                const std::vector<double>& values) {
  const auto row_bytes = static_cast<std::int64_t>(sizeof(double)) * (shape.width + 1);
  for_each_run(shape, [&](size_t first, size_t end) {
    std::vector<double> rows;
    for (size_t i = first; i < end; ++i) {
      const double* const row = &values[i * shape.width];
      rows.insert(rows.end(), row, row + shape.width);
      rows.push_back(checksum(shape.own[i], row, shape.width));
    }
    file.write_at(offset + shape.own[first] * row_bytes, rows.data(), rows.size() * sizeof(double));
  });
}

/// NFS caches whole pages on each machine, and may write one back over another machine's rows. It
/// promises only that a file which is opened shows all that was written before it was closed.
bool must_take_turns(const Communicator& ranks, const fs::path& path) {
  constexpr long nfs = 0x6969;
  bool must = false;
  ranks.share_errors([&] {
    struct statfs system {};
    const bool is_nfs =
        statfs(fs::absolute(path).parent_path().c_str(), &system) == 0 && system.f_type == nfs;
    must = environment_switch("OSIER_WRITE_IN_TURN").value_or(is_nfs);
  });
  return ranks.max(must ? 1 : 0) > 0;
}

void read_file_with(const Communicator& ranks, const fs::path& path,
                    const std::function<void(hid_t)>& read) {
  int damaged = 0;
  try {
    read(hdf5::open_file(path, false));
  } catch (const Failure&) {
    damaged = 1;
  }
  if (ranks.max(damaged) > 0) throw DamagedFile(path.string() + " is damaged or cannot be read");
}

}  // namespace

void write_archive(const Communicator& ranks, const fs::path& path, const Notes& notes,
                   const std::vector<TableSource>& tables) try {
  std::vector<std::int64_t> offsets(tables.size());
  ranks.share_errors([&] {
    try {
      if (ranks.is_root()) offsets = lay_out(path, notes, tables);
    } catch (const Failure& failure) {
      throw cannot_write(path, failure.number);
    }
  });
  ranks.broadcast(offsets.data(), offsets.size());
  const int turns = must_take_turns(ranks, path) ? ranks.size() : 1;
  for (size_t i = 0; i < tables.size(); ++i) {
    const std::vector<double> values = tables[i].rows();
    for (int turn = 0; turn < turns; ++turn) {
      ranks.share_errors([&] {
        if (ranks.rank() % turns != turn) return;
        const OpenFile file(path);
        write_rows(file, offsets[i], tables[i].shape, values);
        if (turns > 1 || i + 1 == tables.size()) file.sync();
      });
    }
  }
} catch (const Error&) {
  std::error_code ignored;
  if (ranks.is_root()) fs::remove(path, ignored);
  throw;
}

Notes read_notes(const Communicator& ranks, const fs::path& path) {
  Notes notes;
  read_file_with(ranks, path, [&](hid_t file) {
    read_lists(file, "numbers", H5T_NATIVE_DOUBLE, notes.numbers);
    read_lists(file, "texts", H5T_NATIVE_UCHAR, notes.texts);
  });
  return notes;
}

std::vector<double> read_table(const Communicator& ranks, const fs::path& path,
                               const TableShape& shape, const std::string& name) {
  std::vector<double> values;
  read_file_with(ranks, path, [&](hid_t file) {
    const Handle set(H5Dopen2(file, ("tables/" + name).c_str(), H5P_DEFAULT), H5Dclose);
    const Handle in_file(H5Dget_space(set), H5Sclose);
    if (H5Sget_simple_extent_ndims(in_file) != 2) throw Failure{};
    for_each_run(shape, [&](size_t first, size_t end) {
      const hsize_t start[] = {static_cast<hsize_t>(shape.own[first]), 0};
      const auto sizes = stored_sizes(static_cast<std::int64_t>(end - first), shape);
      std::vector<double> rows(sizes[0] * sizes[1]);
      checked(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, nullptr, sizes.data(), nullptr));
      checked(H5Dread(set, H5T_NATIVE_DOUBLE, space_of(sizes), in_file, H5P_DEFAULT, rows.data()));
      for (size_t i = first; i < end; ++i) {
        const double* const row = &rows[(i - first) * sizes[1]];
        if (row[shape.width] != checksum(shape.own[i], row, shape.width)) throw Failure{};
        values.insert(values.end(), row, row + shape.width);
      }
    });
  });
  return values;
}

}  // namespace osier
