#include "apps/case/elasticity.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

using Key = StiffeningModel::Key;

/// A solid's constants as its table gives them. It outlives the table.
class GivenConstants {
 public:
  GivenConstants(const Section& section, const std::string& model)
      : origin_(section.origin()),
        is_mooney_rivlin_(model == "mooney-rivlin"),
        stiffening_(find_stiffening_model(model)) {
    std::vector<std::string> keys = elasticity_keys(model);
    keys.emplace_back("density");
    for (const std::string& key : keys) {
      if (!section.has(key)) continue;
      const bool is_field = section.varies(key);
      varies = varies || is_field;
      given_[key] = {section.origin(key), is_field ? 0 : section.number(key),
                     is_field ? section.function_of_place(key) : ScalarField()};
    }
  }

  SolidRegion::Local operator()(const Point& position) const {
    SolidRegion::Local local;
    local.density = value({"density", 0, HUGE_VAL, true, false}, position);
    local.poisson_ratio = value({"poisson_ratio", -1, 0.5, false, false}, position);
    if (stiffening_ != nullptr) {
      for (size_t k = 0; k < stiffening_->keys.size(); ++k) {
        const Key& key = stiffening_->keys[k];
        local.constants[k] =
            key.name == "shear_modulus" ? shear_modulus(local, position) : value(key, position);
      }
      local.shear_modulus = stiffening_->shear_modulus(local);
      if (local.shear_modulus <= 0)
        fail(origin_, "has no positive shear modulus", varies, position);
    } else if (is_mooney_rivlin_) {
      read_mooney_rivlin(position, local);
    } else {
      local.shear_modulus = shear_modulus(local, position);
    }
    return local;
  }

  bool varies = false;

 private:
  struct Given {
    std::string origin;
    double number;
    /// In its place, if it varies.
    ScalarField field;
  };

  [[noreturn]] static void fail(const std::string& origin, const std::string& cause,
                                bool with_place, const Point& position) {
    throw input_error(
        fmt::format("{} {}{}.", origin, cause, with_place ? ", at " + to_text(position, 3) : ""));
  }

  bool has(const char* key) const { return given_.count(key) > 0; }

  double value(const Key& key, const Point& position) const {
    const auto found = given_.find(key.name);
    if (found == given_.end()) {
      if (key.is_optional) return 0;
      fail(origin_, fmt::format(R"(needs the key "{}")", key.name), false, position);
    }
    const auto& [origin, number, field] = found->second;
    double result = field ? field(position, 0) : number;
    // An array in single precision cannot hold every bound.
    if (field && result > key.most && result - key.most < 1e-7) result = key.most;
    if (result <= key.most && (key.may_be_least ? result >= key.least : result > key.least))
      return result;
    const std::string range =
        std::isfinite(key.most)
            ? fmt::format("must be {} {:g} and at most {:g}",
                          key.may_be_least ? "at least" : "above", key.least, key.most)
        : key.may_be_least ? "must be at least 0"
                           : "must be positive";
    fail(origin, fmt::format("{}, not {:g}", range, result), field != nullptr, position);
  }

  double shear_modulus(const Elasticity& local, const Point& position) const {
    const auto positive = [&](const char* key) {
      return value({key, 0, HUGE_VAL, false, false}, position);
    };
    if (has("shear_modulus")) return positive("shear_modulus");
    if (has("youngs_modulus")) return positive("youngs_modulus") / (2 * (1 + local.poisson_ratio));
    fail(origin_, R"(needs the key "shear_modulus" or "youngs_modulus")", false, position);
  }

  void read_mooney_rivlin(const Point& position, Elasticity& local) const {
    const auto any = [&](const char* key) {
      return value({key, -HUGE_VAL, HUGE_VAL, true, false}, position);
    };
    local.c2 = any("c2");
    local.shear_modulus = 2 * (any("c1") + local.c2);
    if (local.shear_modulus <= 0)
      fail(given_.at("c1").origin, "plus c2 must be positive", varies, position);
    if (!has("shear_modulus") && !has("youngs_modulus")) return;
    const double modulus = shear_modulus(local, position);
    if (std::abs(modulus / local.shear_modulus - 1) <= 1e-6) return;
    fail(origin_,
         fmt::format("has a shear modulus of {:g}, but 2 (c1 + c2) is {:g}. Give only c1 and c2",
                     modulus, local.shear_modulus),
         false, position);
  }

  std::string origin_;
  bool is_mooney_rivlin_;
  const StiffeningModel* stiffening_;
  std::map<std::string, Given> given_;
};

}  // namespace

std::vector<std::string> elasticity_keys(const std::string& model) {
  const StiffeningModel* const stiffening = find_stiffening_model(model);
  if (stiffening == nullptr)
    return {"shear_modulus", "youngs_modulus", "poisson_ratio", "c1", "c2"};
  std::vector<std::string> keys;
  for (const Key& key : stiffening->keys) {
    keys.push_back(key.name);
    if (key.name == "shear_modulus") keys.emplace_back("youngs_modulus");
  }
  keys.emplace_back("poisson_ratio");
  return keys;
}

void read_elasticity(const Section& section, SolidRegion& solid) {
  if (solid.model == "mooney-rivlin" || find_stiffening_model(solid.model) != nullptr) {
    section.set_default("poisson_ratio", 0.5);
  } else {
    for (const char* key : {"c1", "c2"}) {
      if (section.has(key))
        section.fail(key, R"(belongs to the models "mooney-rivlin" and "yeoh" only.)");
    }
  }
  if (section.has("shear_modulus") && section.has("youngs_modulus"))
    section.fail("youngs_modulus", "and shear_modulus both set the stiffness. Give only one.");
  const GivenConstants given(section, solid.model);
  if (given.varies) {
    solid.local = given;
    return;
  }
  const SolidRegion::Local local = given({});
  static_cast<Elasticity&>(solid) = local;
  solid.density = local.density;
}

}  // namespace osier
