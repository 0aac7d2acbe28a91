#pragma once

#include <vector>

#include "core/io/compression.hpp"
#include "core/io/formats/vtk_numbers.hpp"
#include "core/io/xml_file.hpp"

namespace osier {

/// Decodes the DataArray elements of one of VTK's XML files.
class VtkXmlData {
 public:
  /// `appended` is what follows the underscore in AppendedData. All must outlive it.
  VtkXmlData(const XmlFile& xml, std::string_view appended, Allowance& allowance);

  /// It must hold exactly `count` numbers. T is double or std::int64_t.
  template <class T>
  std::vector<T> read(pugi::xml_node array, std::uint64_t count) const;

 private:
  class Bytes;

  template <class T>
  std::vector<T> read_text(pugi::xml_node array, std::uint64_t count) const;
  template <class T>
  std::vector<T> read_binary(Bytes&& bytes, const VtkNumber& form, std::uint64_t count) const;
  std::vector<std::int64_t> read_header(Bytes& bytes, std::uint64_t words) const;

  const XmlFile& xml_;
  std::string_view appended_;
  Allowance& allowance_;
  bool big_endian_;
  VtkNumber header_word_{VtkNumber::is_unsigned, 4};
  /// Null without compression.
  bool (*unpack_)(std::string_view packed, char* bytes, size_t size) = nullptr;
};

}  // namespace osier
