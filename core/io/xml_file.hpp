#pragma once

#include <cstdint>
#include <pugixml.hpp>
#include <string>
#include <string_view>

namespace osier {

/// A user's XML document. One that is malformed, declares entities or nests deeply is bad input.
class XmlFile {
 public:
  /// Messages call the file `name`.
  XmlFile(std::string text, std::string name);

  pugi::xml_node root() const { return document_.document_element(); }

  /// "mesh.vtu: <DataArray Name="offsets">: cause"
  [[noreturn]] void fail(pugi::xml_node node, const std::string& cause) const;

  /// These three must be there.
  pugi::xml_node child(pugi::xml_node parent, const char* name) const;
  /// An attribute that is a whole number, not negative.
  std::uint64_t count(pugi::xml_node node, const char* attribute) const;
  double number(pugi::xml_node node, const char* attribute) const;

 private:
  /// Parsed in place.
  std::string text_;
  std::string name_;
  pugi::xml_document document_;
};

/// The name of the first element in the opening bytes of a document; empty if they are not XML.
std::string_view xml_root_name(std::string_view head);

}  // namespace osier
