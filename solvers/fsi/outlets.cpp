#include "solvers/fsi/outlets.hpp"

#include "solvers/fsi/lumped_case.hpp"
#include "solvers/lumped/network_run.hpp"

namespace osier {

struct Outlets::Lumped {
  explicit Lumped(const Problem& problem)
      : network(joined_networks(problem.boundaries, !problem.time)),
        state{{}, network.initial_values(), Numbers(network.ports.size())},
        impedances(network.ports.size(), state.pressures) {}

  Network network;
  NetworkSolver solver{network};
  /// Its inflows are those that are fed.
  NetworkStage stage;
  NetworkState state;
  std::vector<Numbers> impedances;
  std::optional<Feed> feed;
  /// Empty unless the pressures are held.
  Numbers expected;
};

Outlets::Outlets(const Level& level)
    : level_(level), lumped_(std::make_unique<Lumped>(level.domain.problem)) {
  for (const Boundary& entry : level.domain.problem.boundaries) {
    if (entry.outlet) faces_.push_back(level.boundary.faces_of(entry));
  }
}

Outlets::~Outlets() = default;

const Numbers& Outlets::stored() const { return lumped_->state.stored; }
const Numbers& Outlets::pressures() const { return lumped_->state.pressures; }
const std::vector<Numbers>& Outlets::impedances() const { return lumped_->impedances; }
void Outlets::set_feed(const Feed& feed) { lumped_->feed = feed; }

Numbers Outlets::rest_pressures() const {
  const auto& time = level_.domain.problem.time;
  const Network& network = lumped_->network;
  if (size() == 0) return {};
  if (time) return osier::rest_pressures(network, network.initial_values(), time->step);
  const Network whole = LumpedCase(level_.domain).network;
  return NetworkSolver(whole).solve({0, 0, whole.initial_values()}).pressures;
}

void Outlets::hold(bool is_held) { lumped_->expected = is_held ? rest_pressures() : Numbers(); }

void Outlets::set_stage(const Stage& stage) {
  lumped_->stage = {stage.time, stage.inverse_step, stage.anchor.outlets, Numbers(size())};
  if (lumped_->feed && !stage.is_steady()) lumped_->feed->add_to(lumped_->stage);
}

std::vector<double> Outlets::flows(const CoupledEquations& equations, const Vector& change) const {
  std::vector<double> sums;
  sums.reserve(faces_.size());
  for (const LoadedFaces& faces : faces_) sums.push_back(face_outflow(faces, equations, change));
  if (!sums.empty()) level_.ranks().reduce(sums.data(), sums.size(), MPI_SUM);
  return sums;
}

void Outlets::set_state(const CoupledEquations& equations) {
  NetworkStage stage = lumped_->stage;
  // A run in time sets states at rest only to look at them, and a closed loop has no steady state.
  if (size() == 0 || (stage.inverse_step == 0 && level_.domain.problem.time)) return;
  stage.load = equations.load;
  add(stage.inflows, 1, flows(equations, {}));
  lumped_->state = lumped_->solver.solve(stage);
  lumped_->impedances = lumped_->solver.impedances();
  constexpr double part_left = 0.01;
  for (size_t k = 0; k < lumped_->expected.size(); ++k) {
    double& pressure = lumped_->state.pressures[k];
    pressure = part_left * pressure + (1 - part_left) * equations.load * lumped_->expected[k];
    for (double& impedance : lumped_->impedances[k]) impedance *= part_left;
  }
}

void Outlets::for_each_loaded(
    const CoupledEquations& equations,
    const std::function<void(const LoadedFaces&, const CoupledEquations&)>& use) const {
  CoupledEquations loaded = equations;
  for (int k = 0; k < size(); ++k) {
    loaded.load = pressures()[k];
    use(faces_[k], loaded);
  }
}

void Outlets::add_residual(const CoupledEquations& equations, const Vector& r) const {
  for_each_loaded(equations, [&](const auto& faces, const auto& loaded) {
    add_face_residual(faces, loaded, r);
  });
}

void Outlets::add_jacobian(const CoupledEquations& equations, const Vector& x,
                           const Vector& y) const {
  for_each_loaded(equations, [&](const auto& faces, const auto& loaded) {
    add_face_jacobian(faces, loaded, x, y);
  });
  const auto changes = pressure_changes(equations, x);
  for (int k = 0; k < size(); ++k) add_load(equations, k, changes[k], y);
}

std::vector<double> Outlets::pressure_changes(const CoupledEquations& equations,
                                              const Vector& x) const {
  const Numbers flow_changes = flows(equations, x);
  Numbers changes;
  for (const Numbers& row : lumped_->impedances) changes.push_back(dot(row, flow_changes));
  return changes;
}

void Outlets::add_load(const CoupledEquations& equations, int outlet, double pressure,
                       const Vector& r) const {
  CoupledEquations loaded = equations;
  loaded.load = pressure;
  add_face_residual(faces_[outlet], loaded, r);
}

}  // namespace osier
