#include "solvers/simulation/periodicity.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solvers/simulation/state_table.hpp"

namespace osier {
namespace {

// The parts of a state: the fields, the immersed solid's two vectors, and the lumped values.
constexpr size_t first_immersed_part = field_names.size();
constexpr size_t first_lumped_part = first_immersed_part + 2;

std::vector<double> part_sizes(const NonlinearSystem& system, const State& state) {
  const PerField fields = system.sizes(state.fields);
  std::vector<double> sizes(fields.begin(), fields.end());
  sizes.resize(first_lumped_part);
  const size_t half = state.immersed.size() / 2;
  for (size_t k = 0; k < 2 && half > 0; ++k)
    sizes[first_immersed_part + k] = local_max(slice(state.immersed, k * half, half));
  system.ranks().reduce(&sizes[first_immersed_part], 2, MPI_MAX);
  for (const double value : state.outlets) sizes.push_back(std::abs(value));
  return sizes;
}

/// A part that is about zero beside the others is rounding, which never repeats.
std::vector<double> part_scales(const NonlinearSystem& system, std::vector<double> peaks,
                                double period) {
  PerField fields{};
  std::copy_n(peaks.begin(), fields.size(), fields.begin());
  fields = system.scales(fields, 1 / period);
  std::copy(fields.begin(), fields.end(), peaks.begin());
  double& displacement = peaks[first_immersed_part];
  double& velocity = peaks[first_immersed_part + 1];
  velocity = std::max(velocity, 1e-2 * displacement / period);
  const auto lumped = peaks.begin() + first_lumped_part;
  const double least = lumped == peaks.end() ? 0 : 1e-12 * *std::max_element(lumped, peaks.end());
  std::for_each(lumped, peaks.end(), [&](double& peak) { peak = std::max(peak, least); });
  return peaks;
}

/// The polynomial through the last stages. They are used even at the end of a step, since its state
/// differs from that by the scheme's error.
State state_at(const History& history, double time) {
  constexpr size_t stages = 4;
  std::vector<WeightedState> terms;
  for (const double weight : extrapolation_weights(history.stages, stages, time))
    terms.push_back({weight, history.stages[terms.size()].value});
  State state = weighted_sum(terms);
  state.subscales = {};
  return state;
}

}  // namespace

Periodicity::Periodicity(const TimeSettings& settings, double time)
    : settings_(settings), periods_(periods_at(time)) {}

std::int64_t Periodicity::periods_at(double time) const {
  return static_cast<std::int64_t>((time + 0.01 * settings_.step) / settings_.period);
}

void Periodicity::restore(const Level& level, const ImmersedSolid* immersed,
                          const std::filesystem::path& path, const Notes& notes) {
  const auto period = notes.numbers.find("period");
  if (period == notes.numbers.end() || period->second != std::vector{settings_.period}) return;
  reference_ = {StateTable(level).read(path, "period_state"), notes.numbers.at("period_outlets")};
  if (immersed != nullptr)
    reference_->immersed = StateTable(immersed->body()).read(path, "period_immersed");
  peaks_ = notes.numbers.at("period_peaks");
  const auto difference = notes.numbers.find("period_difference");
  if (difference == notes.numbers.end()) return;
  difference_ = difference->second.at(0);
  worst_part_ = static_cast<size_t>(difference->second.at(1));
  velocity_difference_ = difference->second.at(2);
}

void Periodicity::save(const Level& level, const ImmersedSolid* immersed,
                       Checkpoint& checkpoint) const {
  if (!reference_) return;
  auto& numbers = checkpoint.notes.numbers;
  numbers["period"] = {settings_.period};
  numbers["period_outlets"] = reference_->outlets;
  numbers["period_peaks"] = peaks_;
  if (difference_)
    numbers["period_difference"] = {*difference_, static_cast<double>(worst_part_),
                                    velocity_difference_};
  const auto add = [&](const char* name, const std::shared_ptr<StateTable>& table,
                       const Vector& x) {
    checkpoint.tables.push_back({name, table->shape, [table, x] { return table->rows_of(x); }});
  };
  add("period_state", std::make_shared<StateTable>(level), reference_->fields);
  if (immersed != nullptr)
    add("period_immersed", std::make_shared<StateTable>(immersed->body()), reference_->immersed);
}

void Periodicity::add_step(const NonlinearSystem& system, const History& history) {
  const std::vector<double> sizes = part_sizes(system, history.state);
  peaks_.resize(sizes.size());
  for (size_t part = 0; part < sizes.size(); ++part)
    peaks_[part] = std::max(peaks_[part], sizes[part]);
  if (periods_at(history.time) == periods_) return;
  periods_ = periods_at(history.time);
  State state = state_at(history, static_cast<double>(periods_) * settings_.period);
  compare(system, state);
  reference_ = std::move(state);
  peaks_ = sizes;
}

void Periodicity::compare(const NonlinearSystem& system, const State& state) {
  difference_.reset();
  // Where nothing has happened yet, the loads may be still to come.
  if (!reference_ || *std::max_element(peaks_.begin(), peaks_.end()) == 0) return;
  const std::vector<double> scales = part_scales(system, peaks_, settings_.period);
  std::vector<double> changes =
      part_sizes(system, weighted_sum({{1, state}, {-1, reference_.value()}}));
  for (size_t part = 0; part < changes.size(); ++part) {
    if (changes[part] > 0) changes[part] /= std::max(scales[part], changes[part] / 2);
  }
  velocity_difference_ = changes[velocity_field];
  if (!state.outlets.empty() && periods_ > 2) changes[velocity_field] = 0;
  worst_part_ = std::max_element(changes.begin(), changes.end()) - changes.begin();
  difference_ = changes[worst_part_];
}

PeriodCount Periodicity::count() const {
  const char* const part = worst_part_ < first_immersed_part ? field_names[worst_part_]
                           : worst_part_ < first_lumped_part ? "immersed solid"
                                                             : "lumped models";
  const double tolerance = settings_.periodic_tolerance;
  return {periods_, difference_, part, tolerance > 0 && difference_ && *difference_ <= tolerance};
}

std::optional<std::string> Periodicity::notice() const {
  const PeriodCount now = count();
  if (now.agree && velocity_difference_ > settings_.periodic_tolerance) {
    return fmt::format(
        "pressures and the wall's motion are periodic, but somewhere the velocity has changed by "
        "{:.2g} % in the last period, and the wall's indices may by as much. For them to settle, "
        "lower time.periodic_tolerance and add --restart",
        100 * velocity_difference_);
  }
  if (settings_.periodic_tolerance == 0 || now.agree) return std::nullopt;
  const std::string text = "time.end came before the periodic state: ";
  if (!now.difference) return text + "there were no two periods to compare";
  return text + fmt::format(
                    "the last two periods differ by {:.2g} in the {}, and time.periodic_tolerance "
                    "is {:g}. Raise time.end and add --restart",
                    *now.difference, now.part, settings_.periodic_tolerance);
}

}  // namespace osier
