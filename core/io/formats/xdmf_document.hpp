#pragma once

#include <filesystem>
#include <map>

#include "core/io/formats/hdf5_file.hpp"
#include "core/io/xml_file.hpp"

namespace osier {

template <class T>
struct XdmfValues {
  std::vector<T> values;
  bool are_whole;
};

/// The elements of an XDMF file with its references followed, and the numbers that they stand for.
class XdmfDocument {
 public:
  explicit XdmfDocument(const std::filesystem::path& path);

  /// Those of that name, with what is included or referred to in their place.
  std::vector<pugi::xml_node> children(pugi::xml_node parent, std::string_view name);
  /// The first of them, which must be there.
  pugi::xml_node child(pugi::xml_node parent, const char* name);

  /// An attribute in lower case, under either of its names.
  static std::string word(pugi::xml_node node, const char* name, const char* other_name = "");
  /// Whether a DataItem lists its values, and is no function or selection of others.
  static bool is_plain(pugi::xml_node item);

  std::vector<std::uint64_t> dimensions(pugi::xml_node item) const;
  /// Those of a DataItem. `T` is double or std::int64_t.
  template <class T>
  XdmfValues<T> read(pugi::xml_node item);

  const XmlFile xml;

 private:
  const std::vector<pugi::xml_node>& select(pugi::xml_node origin, const std::string& xpath);
  const std::vector<pugi::xml_node>& included_by(pugi::xml_node include);
  pugi::xml_node referred_to(pugi::xml_node node);

  template <class T>
  XdmfValues<T> from_text(pugi::xml_node item, const std::string& text);
  template <class T>
  XdmfValues<T> from_binary(pugi::xml_node item, const std::string& name, std::uint64_t count);
  template <class T>
  XdmfValues<T> from_hdf5(pugi::xml_node item, const std::string& address);
  std::filesystem::path locate(const std::string& name) const;

  std::filesystem::path folder_;
  /// References let a small file list the same things many times.
  Allowance allowance_;
  std::map<std::string, std::vector<pugi::xml_node>> selections_;
  std::map<std::filesystem::path, Hdf5File> hdf5_files_;
  std::map<std::filesystem::path, Allowance> binary_files_;
};

}  // namespace osier
