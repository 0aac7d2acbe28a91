#pragma once

#include <HYPRE_utilities.h>

#include <memory>

namespace osier {

/// Keeps hypre initialised while any copy of the result lives.
inline std::shared_ptr<void> use_hypre() {
  static std::weak_ptr<void> current;
  auto session = current.lock();
  if (current.expired()) {
    HYPRE_Init();
    HYPRE_SetMemoryLocation(HYPRE_MEMORY_HOST);
    HYPRE_SetExecutionPolicy(HYPRE_EXEC_HOST);
    current = session = std::shared_ptr<void>(nullptr, [](void*) { HYPRE_Finalize(); });
  }
  return session;
}

template <class Handle>
using Owner = std::unique_ptr<std::remove_pointer_t<Handle>, HYPRE_Int (*)(Handle)>;

}  // namespace osier
