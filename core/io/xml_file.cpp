#include "core/io/xml_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <new>

#include "core/error.hpp"
#include "core/io/scanner.hpp"
#include "core/limits.hpp"

namespace osier {
namespace {

struct DepthCheck : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& /*node*/) override { return depth() <= limits::nesting; }
};

template <class T>
T attribute_of(const XmlFile& file, pugi::xml_node node, const char* name, const char* kind) {
  const pugi::xml_attribute attribute = node.attribute(name);
  if (attribute.empty()) file.fail(node, fmt::format("the attribute {} is missing.", name));
  // VTK pads its numbers with blanks.
  std::string_view text = attribute.value();
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  text = text.substr(0, text.find_last_not_of(' ') + 1);
  if (const std::optional<T> value = to_number<T>(text)) return *value;
  file.fail(node, fmt::format("{} must be {}, and is {}.", name, kind, Scanner::quote(text)));
}

}  // namespace

XmlFile::XmlFile(std::string text, std::string name)
    : text_(std::move(text)), name_(std::move(name)) {
  const auto refusal = [&](const std::string& cause) {
    return input_error(fmt::format("{}: {}", name_, cause));
  };
  const bool is_cut = text_.find_last_of('>') != text_.find_last_not_of(" \t\r\n");
  const pugi::xml_parse_result result = document_.load_buffer_inplace(
      text_.data(), text_.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  for (const pugi::xml_node node : document_.children()) {
    if (node.type() == pugi::node_doctype &&
        std::string_view(node.value()).find("<!ENTITY") != std::string_view::npos) {
      throw refusal("its DOCTYPE declares XML entities, which Osier does not expand.");
    }
  }
  if (DepthCheck check; !document_.traverse(check))
    throw refusal(fmt::format("its XML elements are nested more than {} deep.", limits::nesting));
  if (result) return;
  if (is_cut || static_cast<size_t>(result.offset) + 2 >= text_.size())
    throw refusal("the file ends too early, inside its XML. It may be truncated.");
  throw refusal(fmt::format("bad XML at byte {}: {}.", result.offset, result.description()));
}

void XmlFile::fail(pugi::xml_node node, const std::string& cause) const {
  const pugi::xml_attribute label = node.attribute("Name");
  const std::string element = Scanner::quote(node.name());
  throw input_error(fmt::format("{}: <{}{}>: {}", name_, element.substr(1, element.size() - 2),
                                label.empty() ? "" : " Name=" + Scanner::quote(label.value()),
                                cause));
}

pugi::xml_node XmlFile::child(pugi::xml_node parent, const char* name) const {
  const pugi::xml_node found = parent.child(name);
  if (found.empty()) fail(parent, fmt::format("the element <{}> is missing.", name));
  return found;
}

std::uint64_t XmlFile::count(pugi::xml_node node, const char* attribute) const {
  return attribute_of<std::uint64_t>(*this, node, attribute, "a whole number, not negative");
}

double XmlFile::number(pugi::xml_node node, const char* attribute) const {
  return attribute_of<double>(*this, node, attribute, "a number");
}

std::string_view xml_root_name(std::string_view head) {
  constexpr size_t none = std::string_view::npos;
  size_t at = head.find_first_not_of(" \t\r\n\xEF\xBB\xBF");
  if (at == none || head[at] != '<') return {};
  for (; at != none; at = head.find('<', at + 1)) {
    std::string_view rest = head.substr(at + 1);
    if (rest.substr(0, 3) == "!--") at = std::min(head.find("-->", at), head.size());
    if (rest.substr(0, 9) == "!DOCTYPE ") rest.remove_prefix(9);
    if (!rest.empty() && std::isalpha(static_cast<unsigned char>(rest[0])) != 0)
      return rest.substr(0, rest.find_first_of(" \t\r\n/>["));
  }
  return {};
}

}  // namespace osier
