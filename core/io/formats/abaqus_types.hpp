#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/io/node_order.hpp"

namespace osier {

struct AbaqusType {
  /// By a name such as "c3d10mh". None for what has no shape in a mesh, such as a spring.
  static std::optional<AbaqusType> called(const std::string& name);

  /// The corners of a side such as "s2" or "spos". Empty if there is none.
  std::string_view side(const std::string& label) const;

  NodeOrder order;
  const char* sides;
  bool is_shell;
};

}  // namespace osier
