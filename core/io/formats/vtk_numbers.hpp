#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace osier {

/// How a VTK file stores the numbers of an array.
struct VtkNumber {
  enum Kind : std::uint8_t { is_signed, is_unsigned, is_real };

  /// By its name in XML files or, in lower case, in legacy ones. Null if it is no number.
  static const VtkNumber* called(std::string_view name);

  Kind kind;
  size_t bytes;
};

/// The storage of `values` opens with as many numbers in the file's form; this converts them. T is
/// double or std::int64_t, for which a number that is not one becomes -1.
template <class T>
void convert_in_place(std::vector<T>& values, const VtkNumber& form, bool big_endian);

/// -1 if it is not whole, or too large.
std::int64_t to_index(double value);

}  // namespace osier
