#include "solvers/simulation/wall_record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "solvers/simulation/state_table.hpp"

namespace osier {
namespace {

constexpr int numbers_in_means = 5;

std::string window_table(size_t number) { return fmt::format("wall_{}", number); }

}  // namespace

void WallRecord::restore(const Level& level, const std::filesystem::path& path,
                         const Notes& notes) {
  const auto subject = notes.numbers.find("wall_subject");
  if (subject == notes.numbers.end() || subject->second != subject_) return;
  const StateTable table = StateTable::of_nodes(level, numbers_in_means);
  for (const double from : notes.numbers.at("wall_windows")) {
    const std::vector<double> flat = to_host(table.read(path, window_table(windows_.size())));
    Window& window = windows_.emplace_back(Window{from, {}});
    for (auto x = flat.begin(); x != flat.end(); x += numbers_in_means)
      window.sums.push_back({{{x[0], x[1], x[2]}}, x[3], x[4]});
  }
}

void WallRecord::save(const Level& level, Checkpoint& checkpoint) const {
  checkpoint.notes.numbers["wall_subject"] = subject_;
  std::vector<double>& starts = checkpoint.notes.numbers["wall_windows"];
  const auto table = std::make_shared<StateTable>(StateTable::of_nodes(level, numbers_in_means));
  for (const Window& window : windows_) {
    const auto rows = [table, &window] {
      std::vector<double> flat;
      for (const auto& [shear, size, stress] : window.sums)
        flat.insert(flat.end(), {shear[0], shear[1], shear[2], size, stress});
      return table->rows_of(to_device("osier::checkpoint::wall", flat));
    };
    checkpoint.tables.push_back({window_table(starts.size()), table->shape, rows});
    starts.push_back(window.from);
  }
}

void WallRecord::open(double from) {
  const auto later = std::find_if(windows_.begin(), windows_.end(),
                                  [&](const Window& one) { return one.from > from - slack(); });
  if (later != windows_.end() && later->from < from + slack()) return;
  const WallMeans none{{}, 0, std::numeric_limits<float>::lowest()};
  windows_.insert(later, {from, std::vector(latest_.shear.size(), none)});
}

void WallRecord::integrate(Window& window, double time, const WallLoads& loads) const {
  // The part of the step that lies in the window.
  const double step = time - time_;
  const double first = std::max((window.from - time_) / step, 0.0);
  const double last = std::min((window.from + length() - time_) / step, 1.0);
  if (last <= first) return;
  const double late = (last - first) * step * (first + last) / 2;
  const double early = (last - first) * step - late;
  for (size_t node = 0; node < window.sums.size(); ++node) {
    WallMeans& sums = window.sums[node];
    sums.shear += early * latest_.shear[node] + late * loads.shear[node];
    sums.tawss += early * norm(latest_.shear[node]) + late * norm(loads.shear[node]);
    const double rise = loads.stress[node] - latest_.stress[node];
    sums.peak_stress =
        std::max(sums.peak_stress, latest_.stress[node] + (rise > 0 ? last : first) * rise);
  }
}

void WallRecord::add(double time, WallLoads loads) {
  if (has_sample_) {
    if (const double period = settings_.period; period > 0) {
      const double multiple = period * std::floor((time - slack()) / period);
      for (const double from : {multiple, settings_.end - period}) {
        if (from > time_ - slack() && from <= time - slack()) open(from);
      }
    }
    for (Window& window : windows_) integrate(window, time, loads);
  }
  has_sample_ = true;
  time_ = time;
  latest_ = std::move(loads);
  if (windows_.empty()) open(time);
  while (windows_.size() > 1 && is_whole(windows_[1])) windows_.erase(windows_.begin());
}

TimeSpan WallRecord::span() const {
  const double from = windows_.front().from;
  return {from, std::min(from + length(), time_)};
}

std::vector<WallMeans> WallRecord::means() const {
  const auto [from, to] = span();
  if (to <= from) return steady_means(latest_);
  std::vector<WallMeans> means = windows_.front().sums;
  for (WallMeans& one : means) {
    one.shear = (1 / (to - from)) * one.shear;
    one.tawss /= to - from;
  }
  return means;
}

std::optional<std::string> WallRecord::notice() const {
  const auto [from, to] = span();
  const std::string text =
      fmt::format("the wall's indices are means from t = {:.7g} to {:.7g}", from, to);
  if (settings_.period == 0) return text + ". Set time.period to have those of the last period";
  if (!is_whole(windows_.front())) return text + ", which is less than a period";
  if (to > settings_.end - slack() || time_ < settings_.end - slack()) return std::nullopt;
  return text + ", since the last period began before the restart gave this end";
}

}  // namespace osier
