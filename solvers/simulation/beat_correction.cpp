#include "solvers/simulation/beat_correction.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solvers/fsi/coupled_system.hpp"
#include "solvers/fsi/lumped_case.hpp"
#include "solvers/lumped/network_run.hpp"

namespace osier {
namespace {

/// Each may have a feed.
constexpr int parts_of_beat = 4;
constexpr double most_samples_in_beat = 2000;

/// A wall's volume as a parabola in the pressure, and straight beyond the pressures seen. Empty if
/// it does not rise with them.
std::function<Network::Tangent(double, double)> fitted_wall(const Numbers& pressures,
                                                            const Numbers& volumes) {
  if (pressures.size() < 3) return {};
  const auto [low, high] = std::minmax_element(pressures.begin(), pressures.end());
  const double middle = (*low + *high) / 2;
  const double reach = (*high - *low) / 2;
  if (!(reach > 1e-6 * std::abs(middle))) return {};
  std::vector<Numbers> powers(3);
  for (const double pressure : pressures) {
    for (int k = 0; k < 3; ++k) powers[k].push_back(std::pow((pressure - middle) / reach, k));
  }
  Numbers c = least_squares(powers, volumes);
  if (!(c[1] > 2.5 * std::abs(c[2]))) {
    c = least_squares({powers[0], powers[1]}, volumes);
    c.push_back(0);
  }
  if (!(c[1] > 0)) return {};
  return [=](double pressure, double /*time*/) {
    const double x = (pressure - middle) / reach;
    const double inside = std::clamp(x, -1.0, 1.0);
    return Network::Tangent{c[0] + c[1] * x + c[2] * inside * (2 * x - inside),
                            (c[1] + 2 * c[2] * inside) / reach};
  };
}

}  // namespace

class BeatCorrection::Steering {
 public:
  Steering(CoupledSystem& system, Observer& observer);

  bool has_work() const;
  void restore(const Notes& notes);
  void save(Notes& notes) const;
  void add_step(double length);

 private:
  /// At a stage: all that the model stores, and the pressure at each port.
  struct Sample {
    double time;
    Numbers stored;
    Numbers pressures;
  };

  Sample measure() const;
  void fit_wall(size_t body, Network& model) const;
  /// What the run has come to, less what the model makes of its last period.
  Numbers defect(NetworkRun& run) const;
  void correct(double start, double end);
  /// The largest difference in a node's pressure, over the largest pressure.
  double distance(const NetworkState& one, const NetworkState& other) const;

  CoupledSystem& system_;
  Observer& observer_;
  const TimeSettings& time_;
  LumpedCase lumped_;
  std::vector<LoadedFaces> openings_;
  std::vector<LoadedFaces> walls_;
  /// Both reach a period back.
  std::vector<Sample> samples_;
  std::vector<Feed> feeds_;
};

BeatCorrection::Steering::Steering(CoupledSystem& system, Observer& observer)
    : system_(system),
      observer_(observer),
      time_(system.level().domain.problem.time.value()),
      lumped_(system.level().domain) {
  const Domain& domain = system.level().domain;
  const BoundaryConditions& boundary = system.level().boundary;
  for (const LumpedCase::Opening& opening : lumped_.openings) {
    openings_.push_back(boundary.wetted_where([&](int cell, int face) {
      return domain.conditions[cell][face].boundary == opening.entry &&
             domain.bodies.fluid_of[cell] == lumped_.bodies[opening.body].number;
    }));
  }
  for (const LumpedCase::Body& body : lumped_.bodies) {
    walls_.push_back(boundary.wetted_where([&](int cell, int face) {
      return domain.neighbours[cell][face] >= 0 && domain.bodies.fluid_of[cell] == body.number;
    }));
  }
}

bool BeatCorrection::Steering::has_work() const {
  // A closed loop must keep its volume.
  return !lumped_.bodies.empty() && !lumped_.network.floats(false);
}

void BeatCorrection::Steering::save(Notes& notes) const {
  const auto append = [&](const char* name, const Numbers& values) {
    notes.numbers[name].insert(notes.numbers[name].end(), values.begin(), values.end());
  };
  notes.numbers["beat_model"] = {time_.period, static_cast<double>(lumped_.network.stores.size())};
  notes.numbers["beat_samples"] = notes.numbers["beat_feeds"] = {};
  for (const auto& [time, stored, pressures] : samples_) {
    for (const Numbers& part : {Numbers{time}, stored, pressures}) append("beat_samples", part);
  }
  for (const auto& [start, length, stored, volumes] : feeds_) {
    for (const Numbers& part : {Numbers{start, length}, stored, volumes})
      append("beat_feeds", part);
  }
}

void BeatCorrection::Steering::restore(const Notes& notes) {
  const size_t stores = lumped_.network.stores.size();
  const size_t ports = lumped_.network.ports.size();
  const auto saved = [&](const char* name) {
    return notes.numbers.count(name) > 0 ? notes.numbers.at(name) : Numbers();
  };
  if (saved("beat_model") != Numbers{time_.period, static_cast<double>(stores)}) return;
  Numbers values = saved("beat_samples");
  size_t next = 0;
  const auto take = [&](size_t count) {
    next += count;
    return Numbers(values.data() + next - count, values.data() + next);
  };
  while (next + 1 + stores + ports <= values.size())
    samples_.push_back({take(1)[0], take(stores), take(ports)});
  values = saved("beat_feeds");
  for (next = 0; next + 2 + lumped_.outlet_stores + ports <= values.size();)
    feeds_.push_back({take(1)[0], take(1)[0], take(lumped_.outlet_stores), take(ports)});
  if (!feeds_.empty()) system_.outlets().set_feed(feeds_.back());
}

BeatCorrection::Steering::Sample BeatCorrection::Steering::measure() const {
  Numbers stored(lumped_.network.stores.size());
  for (size_t k = 0; k < openings_.size(); ++k)
    stored[lumped_.openings[k].store] = face_outflow(openings_[k], system_.equations());
  for (size_t k = 0; k < walls_.size(); ++k) {
    if (const int wall = lumped_.bodies[k].wall; wall >= 0)
      stored[wall] = swept_volume(walls_[k], system_.equations());
  }
  system_.ranks().reduce(stored.data(), stored.size(), MPI_SUM);
  add(stored, 1, system_.outlets().stored());
  return {system_.stage().time, stored, system_.outlets().pressures()};
}

void BeatCorrection::Steering::add_step(double length) {
  const Stage& stage = system_.stage();
  const double span = time_.period / parts_of_beat;
  const auto part_at = [&](double time) { return std::floor(time / span + 1e-6); };
  const double part = part_at(stage.end_time);
  const bool enters_part = part > part_at(stage.end_time - length);
  if (enters_part || samples_.empty() ||
      stage.time - samples_.back().time >= time_.period / most_samples_in_beat) {
    samples_.push_back(measure());
  }
  const double oldest = stage.time - time_.period;
  while (samples_.size() > 1 && samples_[1].time <= oldest) samples_.erase(samples_.begin());
  while (!feeds_.empty() && feeds_.front().start + feeds_.front().length < oldest)
    feeds_.erase(feeds_.begin());
  const double end = (part + 1) * span;
  // The steps must resolve the feed.
  if (enters_part && samples_.size() > 2 && end - stage.end_time > 1.99 * time_.step) {
    correct(stage.end_time, end);
  }
}

void BeatCorrection::Steering::fit_wall(size_t body, Network& model) const {
  const int wall = lumped_.bodies[body].wall;
  if (wall < 0) return;
  Numbers shares(lumped_.network.ports.size());
  lumped_.share_out(body, 1, shares);
  Numbers pressures;
  Numbers volumes;
  for (size_t i = 1; i + 1 < samples_.size(); ++i) {
    const Sample& before = samples_[i - 1];
    const Sample& after = samples_[i + 1];
    // The start-up may hold an impulse.
    if (before.time < time_.step) continue;
    double pressure = 0;
    for (const auto& [entry, of_body, port, area, resistance, store] : lumped_.openings) {
      if (of_body != body || port < 0) continue;
      const double rate = (after.stored[store] - before.stored[store]) / (after.time - before.time);
      pressure +=
          shares[port] * (samples_[i].pressures[port] + resistance * samples_[i].stored[store] +
                          lumped_.network.stores[store].size * rate);
    }
    pressures.push_back(pressure);
    volumes.push_back(samples_[i].stored[wall]);
  }
  if (const auto fitted = fitted_wall(pressures, volumes)) model.stores[wall].content = fitted;
}

Numbers BeatCorrection::Steering::defect(NetworkRun& run) const {
  const Sample& now = samples_.back();
  const double from = std::max(now.time - time_.period, samples_[0].time);
  const double late = (from - samples_[0].time) / (samples_[1].time - samples_[0].time);
  Numbers then = samples_[0].stored;
  add(then, -late, samples_[0].stored);
  add(then, late, samples_[1].stored);
  Numbers difference = now.stored;
  add(difference, -1, run.advance(then, from, now.time, feeds_).stored);
  return difference;
}

double BeatCorrection::Steering::distance(const NetworkState& one,
                                          const NetworkState& other) const {
  double gap = 0;
  double largest = 0;
  for (int i = 0; i < lumped_.network.size(); ++i) {
    if (lumped_.network.is_node[i])
      gap = std::max(gap, std::abs(one.unknowns[i] - other.unknowns[i]));
  }
  for (const Sample& sample : samples_) {
    for (const double pressure : sample.pressures)
      largest = std::max(largest, sample.time < time_.step ? 0 : std::abs(pressure));
  }
  return largest > 0 ? gap / largest : 0;
}

void BeatCorrection::Steering::correct(double start, double end) {
  Network model = lumped_.network;
  for (size_t body = 0; body < lumped_.bodies.size(); ++body) fit_wall(body, model);
  NetworkRun run(model, time_.period);
  const Sample& now = samples_.back();
  const Numbers missed = defect(run);
  Numbers next = run.advance(now.stored, now.time, now.time + time_.period).stored;
  add(next, 1, missed);
  // The gap closes by itself meanwhile, so that of the feed's middle counts.
  const auto later = [&](const Numbers& stored) {
    return run.advance(stored, now.time, (start + end) / 2);
  };
  const NetworkState unfed = later(now.stored);
  // A feed keeps its beat from agreeing with the next, which the first need not do.
  const double least = (start < time_.period - time_.step ? 0.01 : 0.5) * time_.periodic_tolerance;
  if (distance(later(next), unfed) < least) return;
  const auto aim = run.periodic(now.stored, now.time, missed);
  if (!aim) {
    observer_.notice(fmt::format(
        "at t = {:.6g} a lumped model of the case finds no periodic state to steer to", start));
    return;
  }
  const NetworkState wanted = later(*aim);
  Feed feed{start, end - start, Numbers(lumped_.outlet_stores), Numbers(unfed.pressures.size())};
  for (size_t k = 0; k < feed.stored.size(); ++k) {
    if (model.is_node[model.stores[k].unknown]) feed.stored[k] = wanted.stored[k] - unfed.stored[k];
  }
  for (size_t body = 0; body < lumped_.bodies.size(); ++body) {
    if (const int wall = lumped_.bodies[body].wall; wall >= 0)
      lumped_.share_out(body, wanted.stored[wall] - unfed.stored[wall], feed.volumes);
  }
  system_.outlets().set_feed(feeds_.emplace_back(std::move(feed)));
  observer_.notice(
      fmt::format("from t = {:.6g} to {:.6g} the outlets' pressures are moved by {:.2g} % of the "
                  "largest, toward "
                  "the periodic state",
                  start, end, 100 * distance(wanted, unfed)));
}

BeatCorrection::BeatCorrection(CoupledSystem& system, Observer& observer, const Notes& saved) {
  const TimeSettings& time = system.level().domain.problem.time.value();
  if (time.period == 0 || time.periodic_tolerance == 0 || system.outlets().size() == 0) return;
  steering_ = std::make_unique<Steering>(system, observer);
  steering_->has_work() ? steering_->restore(saved) : steering_.reset();
}

BeatCorrection::~BeatCorrection() = default;

void BeatCorrection::add_step(double length) {
  if (steering_) steering_->add_step(length);
}

void BeatCorrection::save(Notes& notes) const {
  if (steering_) steering_->save(notes);
}

}  // namespace osier
