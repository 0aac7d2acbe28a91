#include "solvers/fsi/driving_speeds.hpp"

#include <algorithm>
#include <map>

namespace osier {

std::vector<Signal> driving_speeds(const Domain& domain) {
  constexpr size_t places_sampled = 3;
  std::map<const Boundary*, std::vector<Point>> places;
  domain.for_each_face([&](int cell, int face) {
    const Boundary* const entry = domain.conditions[cell][face].boundary;
    if (entry != nullptr) places[entry].push_back(domain.mesh.face_centre(cell, face));
  });
  const double instant = domain.problem.time.value().step / 32;
  // No step needs a value at t = 0, where a formula may have none.
  const double first = 1e-9 * instant;
  std::vector<Signal> signals;
  for (const auto& [entry, all] : places) {
    if (const ScalarField* rate = &entry->flow_rate; *rate)
      signals.emplace_back([=](double time) { return (*rate)({}, std::max(time, first)); });
    for (size_t k = 0; k < places_sampled; ++k) {
      const Point at = all[(2 * k + 1) * all.size() / (2 * places_sampled)];
      for (const VectorField* vector : {&entry->velocity, &entry->displacement, &entry->motion}) {
        for (const ScalarField& component : *vector) {
          if (!component) continue;
          const Signal value = [field = &component, at, first](double time) {
            return (*field)(at, std::max(time, first));
          };
          const Signal rate = [value, instant](double time) {
            return (value(time) - value(time - instant)) / instant;
          };
          signals.push_back(vector == &entry->velocity ? value : rate);
        }
      }
    }
  }
  return signals;
}

}  // namespace osier
