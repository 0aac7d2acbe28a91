#pragma once

#include <memory>
#include <utility>

#include "solvers/multigrid/coupled_preconditioner.hpp"

namespace osier {

/// Leaves to another preconditioner all that a subclass does not override.
class WrappedPreconditioner : public CoupledPreconditioner {
 public:
  explicit WrappedPreconditioner(std::unique_ptr<CoupledPreconditioner> inner)
      : inner_(std::move(inner)) {}

  void attach(const CoupledSystem& system) override {
    CoupledPreconditioner::attach(system);
    inner_->attach(system);
  }
  void update() override { inner_->update(); }
  int update_cost() const override { return inner_->update_cost(); }
  bool is_cheap_to_update() const override { return inner_->is_cheap_to_update(); }
  void refresh() override { inner_->refresh(); }
  std::optional<std::string> strengthen(Need need) override { return inner_->strengthen(need); }
  void apply(const Vector& r, const Vector& z) override { inner_->apply(r, z); }
  bool is_exact() const override { return inner_->is_exact(); }
  bool gauges_errors() const override { return inner_->gauges_errors(); }

 protected:
  std::unique_ptr<CoupledPreconditioner> inner_;
};

}  // namespace osier
