#include "core/io/formats/vtk_numbers.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <type_traits>

namespace osier {
namespace {

template <class Stored, class T>
void widen_from(std::vector<T>& values, bool swaps) {
  static_assert(sizeof(Stored) <= sizeof(T));
  const char* const bytes = reinterpret_cast<const char*>(values.data());
  // From the end, so that nothing is overwritten before it is read.
  for (size_t i = values.size(); i-- > 0;) {
    char item[sizeof(Stored)];
    std::memcpy(item, bytes + i * sizeof(Stored), sizeof(Stored));
    if (swaps) std::reverse(item, item + sizeof(Stored));
    Stored value{};
    std::memcpy(&value, item, sizeof(Stored));
    if constexpr (std::is_integral_v<T> && !std::is_integral_v<Stored>) {
      values[i] = to_index(value);
    } else {
      values[i] = static_cast<T>(+value);
    }
  }
}

template <class Signed, class T>
void widen_integers(std::vector<T>& values, bool is_signed, bool swaps) {
  is_signed ? widen_from<Signed>(values, swaps)
            : widen_from<std::make_unsigned_t<Signed>>(values, swaps);
}

}  // namespace

const VtkNumber* VtkNumber::called(std::string_view name) {
  // Legacy files hold vtkIdType in 32 bits, whatever the writer had.
  static const std::map<std::string_view, VtkNumber> forms = {
      {"Int8", {is_signed, 1}},         {"UInt8", {is_unsigned, 1}},
      {"Int16", {is_signed, 2}},        {"UInt16", {is_unsigned, 2}},
      {"Int32", {is_signed, 4}},        {"UInt32", {is_unsigned, 4}},
      {"Int64", {is_signed, 8}},        {"UInt64", {is_unsigned, 8}},
      {"Float32", {is_real, 4}},        {"Float64", {is_real, 8}},
      {"char", {is_signed, 1}},         {"unsigned_char", {is_unsigned, 1}},
      {"short", {is_signed, 2}},        {"unsigned_short", {is_unsigned, 2}},
      {"int", {is_signed, 4}},          {"unsigned_int", {is_unsigned, 4}},
      {"long", {is_signed, 8}},         {"unsigned_long", {is_unsigned, 8}},
      {"float", {is_real, 4}},          {"double", {is_real, 8}},
      {"signed_char", {is_signed, 1}},  {"vtkidtype", {is_signed, 4}},
      {"vtktypeint8", {is_signed, 1}},  {"vtktypeuint8", {is_unsigned, 1}},
      {"vtktypeint16", {is_signed, 2}}, {"vtktypeuint16", {is_unsigned, 2}},
      {"vtktypeint32", {is_signed, 4}}, {"vtktypeuint32", {is_unsigned, 4}},
      {"vtktypeint64", {is_signed, 8}}, {"vtktypeuint64", {is_unsigned, 8}}};
  const auto found = forms.find(name);
  return found == forms.end() ? nullptr : &found->second;
}

template <class T>
void convert_in_place(std::vector<T>& values, const VtkNumber& form, bool big_endian) {
  const bool swaps = big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
  const bool is_signed = form.kind == VtkNumber::is_signed;
  if (form.kind == VtkNumber::is_real)
    return form.bytes == 4 ? widen_from<float>(values, swaps) : widen_from<double>(values, swaps);
  if (form.bytes == 1) return widen_integers<std::int8_t>(values, is_signed, swaps);
  if (form.bytes == 2) return widen_integers<std::int16_t>(values, is_signed, swaps);
  if (form.bytes == 4) return widen_integers<std::int32_t>(values, is_signed, swaps);
  widen_integers<std::int64_t>(values, is_signed, swaps);
}

template void convert_in_place(std::vector<double>&, const VtkNumber&, bool);
template void convert_in_place(std::vector<std::int64_t>&, const VtkNumber&, bool);

std::int64_t to_index(double value) {
  return value == std::floor(value) && std::abs(value) < 1e18 ? static_cast<std::int64_t>(value)
                                                              : -1;
}

}  // namespace osier
