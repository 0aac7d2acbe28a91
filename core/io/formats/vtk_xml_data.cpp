#include "core/io/formats/vtk_xml_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "core/io/encoding.hpp"
#include "core/io/scanner.hpp"

namespace osier {

/// The bytes of one array, raw or in base64, from its start to the end of all that is there.
class VtkXmlData::Bytes {
 public:
  Bytes(const XmlFile& xml, pugi::xml_node array, std::string_view data, bool is_base64)
      : xml_(xml), array_(array), rest_(data), is_base64_(is_base64) {}

  [[noreturn]] void fail(const std::string& cause) const { xml_.fail(array_, cause); }

  /// Valid until the next call.
  std::string_view take(std::uint64_t count, size_t bytes_each = 1) {
    decoded_.erase(0, taken_);
    if (count > (rest_.size() + decoded_.size()) / bytes_each) fail_short();
    const size_t size = count * bytes_each;
    if (!is_base64_) return std::exchange(rest_, rest_.substr(size)).substr(0, size);
    if (!from_base64(rest_, size, decoded_)) {
      if (rest_.empty() || rest_[0] == '<') fail_short();
      fail(fmt::format("its base64 data hold the character {}.",
                       Scanner::quote(rest_.substr(0, 1))));
    }
    taken_ = size;
    return std::string_view(decoded_).substr(0, size);
  }

 private:
  [[noreturn]] void fail_short() const {
    fail("its data end too early, before the size that they announce. The file may be truncated.");
  }

  const XmlFile& xml_;
  pugi::xml_node array_;
  std::string_view rest_;
  bool is_base64_;
  std::string decoded_;
  size_t taken_ = 0;
};

VtkXmlData::VtkXmlData(const XmlFile& xml, std::string_view appended, Allowance& allowance)
    : xml_(xml), appended_(appended), allowance_(allowance) {
  const auto choice = [&](const char* attribute, std::initializer_list<std::string_view> known) {
    const std::string_view value = xml.root().attribute(attribute).value();
    const auto found =
        std::find(known.begin(), known.end(), value.empty() ? *known.begin() : value);
    if (found == known.end())
      xml.fail(xml.root(), fmt::format("the {} {} is unknown.", attribute, Scanner::quote(value)));
    return found - known.begin();
  };
  big_endian_ = choice("byte_order", {"LittleEndian", "BigEndian"}) == 1;
  if (choice("header_type", {"UInt32", "UInt64"}) == 1) header_word_.bytes = 8;
  const std::array<decltype(unpack_), 4> unpackers{nullptr, unpack_zlib, unpack_lz4, unpack_xz};
  unpack_ = unpackers.at(choice("compressor", {"", "vtkZLibDataCompressor", "vtkLZ4DataCompressor",
                                               "vtkLZMADataCompressor"}));
}

std::vector<std::int64_t> VtkXmlData::read_header(Bytes& bytes, std::uint64_t words) const {
  const std::string_view stored = bytes.take(words, header_word_.bytes);
  std::vector<std::int64_t> header(words);
  std::copy(stored.begin(), stored.end(), reinterpret_cast<char*>(header.data()));
  convert_in_place(header, header_word_, big_endian_);
  return header;
}

template <class T>
std::vector<T> VtkXmlData::read_text(pugi::xml_node array, std::uint64_t count) const {
  std::vector<T> values;
  for (Scanner words(array.child_value(), ""); !words.at_end();) {
    const std::string_view word = words.word();
    const std::optional<double> value = to_number<double>(word);
    if (!value) xml_.fail(array, fmt::format("expected a number, found {}.", Scanner::quote(word)));
    if constexpr (std::is_integral_v<T>) {
      values.push_back(to_index(*value));
    } else {
      values.push_back(*value);
    }
  }
  if (values.size() == count) return values;
  xml_.fail(array, fmt::format("its size is wrong: it holds {} numbers, and should hold {}.",
                               values.size(), count));
}

template <class T>
std::vector<T> VtkXmlData::read_binary(Bytes&& bytes, const VtkNumber& form,
                                       std::uint64_t count) const {
  std::vector<T> values;
  // In floating point, since a file's sizes may be anything.
  const auto check_size = [&](double size) {
    if (size == static_cast<double>(count) * static_cast<double>(form.bytes)) return;
    bytes.fail(fmt::format(
        "its size is wrong: it {} {:.0f} bytes, and should hold {} numbers of {} bytes.",
        unpack_ != nullptr ? "would decompress to" : "announces", size, count, form.bytes));
  };
  const auto storage = [&] {
    allowance_.spend(count, sizeof(T));
    values.resize(count);
    return reinterpret_cast<char*>(values.data());
  };
  const std::uint64_t first_word = read_header(bytes, 1)[0];
  if (unpack_ == nullptr) {
    check_size(static_cast<double>(first_word));
    const std::string_view stored = bytes.take(count, form.bytes);
    std::copy(stored.begin(), stored.end(), storage());
  } else {
    // The number of blocks, the size of one, that of the last unless it is full, and each as
    // packed.
    const std::uint64_t blocks = first_word;
    const std::vector<std::int64_t> sizes = read_header(bytes, 2);
    const std::uint64_t full = sizes[0];
    const std::uint64_t last = sizes[1] == 0 ? full : sizes[1];
    const std::vector<std::int64_t> packed_sizes = read_header(bytes, blocks);
    check_size(blocks == 0 ? 0
                           : static_cast<double>(blocks - 1) * static_cast<double>(full) +
                                 static_cast<double>(last));
    char* const unpacked = storage();
    for (std::uint64_t k = 0; k < blocks; ++k) {
      if (unpack_(bytes.take(packed_sizes[k]), unpacked + k * full, k + 1 < blocks ? full : last))
        continue;
      bytes.fail(fmt::format(
          "its compressed block {} is damaged, or does not unpack to the size announced.", k));
    }
  }
  convert_in_place(values, form, big_endian_);
  return values;
}

template <class T>
std::vector<T> VtkXmlData::read(pugi::xml_node array, std::uint64_t count) const {
  const std::string_view type = array.attribute("type").value();
  const VtkNumber* const form = VtkNumber::called(type);
  if (form == nullptr)
    xml_.fail(array, fmt::format("the type {} is no number.", Scanner::quote(type)));
  const std::string_view format = array.attribute("format").as_string("ascii");
  if (format == "ascii") return read_text<T>(array, count);
  if (count == 0) return {};
  if (format == "binary")
    return read_binary<T>(Bytes(xml_, array, array.child_value(), true), *form, count);
  if (format != "appended")
    xml_.fail(array, fmt::format("the format {} is unknown.", Scanner::quote(format)));
  const std::string_view encoding =
      xml_.child(xml_.root(), "AppendedData").attribute("encoding").value();
  const std::uint64_t offset = xml_.count(array, "offset");
  if (offset > appended_.size())
    xml_.fail(array, fmt::format("its offset {} lies beyond the end of the file.", offset));
  return read_binary<T>(Bytes(xml_, array, appended_.substr(offset), encoding != "raw"), *form,
                        count);
}

template std::vector<double> VtkXmlData::read(pugi::xml_node, std::uint64_t) const;
template std::vector<std::int64_t> VtkXmlData::read(pugi::xml_node, std::uint64_t) const;

}  // namespace osier
