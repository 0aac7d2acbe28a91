#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/inline.hpp"

namespace osier {

/// Maps a choice at run time to a compiled law. A law is a struct of its constants, of any type.
template <template <class> class... Laws>
struct LawTable {
  template <template <class> class... More>
  using With = LawTable<Laws..., More...>;

  static constexpr int size = sizeof...(Laws);
  static std::vector<std::string> names() { return {Laws<double>::name...}; }

  /// Calls `body` with the law in the given row, which takes as many constants as it has members.
  template <class Real, class Body>
  OSIER_INLINE static void visit(int row, const Real* constants, const Body& body) {
    int i = 0;
    ((i++ == row ? body(make<Laws<Real>>(
                       constants, std::make_index_sequence<sizeof(Laws<Real>) / sizeof(Real)>()))
                 : void()),
     ...);
  }

 private:
  template <class Law, class Real, std::size_t... k>
  OSIER_INLINE static Law make(const Real* constants, std::index_sequence<k...> /*members*/) {
    return {constants[k]...};
  }
};

}  // namespace osier
