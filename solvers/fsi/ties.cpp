#include "solvers/fsi/ties.hpp"

#include <fmt/format.h>

#include <map>
#include <set>
#include <unordered_map>

#include "core/mesh/point_search.hpp"
#include "core/text.hpp"

namespace osier {

Ties::Ties(const Domain& domain, const Space& space, const BoundaryConditions& boundary)
    : space_(space) {
  if (domain.seams.empty()) return;
  const LocalMesh& mesh = space.mesh();
  const Communicator& ranks = space.ranks();
  std::map<int, int> place_of;
  for (const auto& face : boundary.faces()) {
    if (face.condition->seam == FaceCondition::Side::none) continue;
    for (const int node : mesh.face_nodes(face.cell, face.face)) {
      if (mesh.owns_node(node)) place_of[node] = 0;
    }
  }
  first_own_ = static_cast<int>(ranks.sum_before(static_cast<std::int64_t>(place_of.size())));
  const std::vector<int> constraint_at = to_host(boundary.momentum_rows.index);
  // For each node: its position, and whether it is free, slips or is fixed.
  std::vector<double> own;
  int next = first_own_;
  for (auto& [node, place] : place_of) {
    place = next++;
    const Point& point = mesh.points[node];
    own.insert(own.end(), {point[0], point[1], point[2], 1.0 * std::min(constraint_at[node], 1)});
    for (int axis = 0; axis < mesh.dim; ++axis)
      own_entries_.push_back(space.layout().velocity(node, axis));
  }
  places_ = to_device("osier::ties::places", own_entries_);
  const std::vector<double> all = ranks.gather_everywhere(own);
  count_ = static_cast<int>(all.size() / 4);
  const auto position = [&](size_t place) {
    return Point{{all[4 * place], all[4 * place + 1], all[4 * place + 2]}};
  };

  std::map<int, Tie> tie_of;
  for (const auto& [entry, seam] : domain.seams) {
    const auto places_on = [&, of = entry](FaceCondition::Side side) {
      std::set<int> places;
      for (const auto& face : boundary.faces()) {
        if (face.condition->boundary != of || face.condition->seam != side) continue;
        for (const int node : mesh.face_nodes(face.cell, face.face)) {
          if (mesh.owns_node(node)) places.insert(place_of.at(node));
        }
      }
      return ranks.gather_everywhere(std::vector(places.begin(), places.end()));
    };
    const std::vector<int> leaders = places_on(FaceCondition::Side::upstream);
    std::vector<Point> images;
    images.reserve(leaders.size());
    for (const int leader : leaders) images.push_back(seam(position(leader)));
    const PointSearch search(images);
    for (const int follower : places_on(FaceCondition::Side::downstream)) {
      const Point at = position(follower);
      const double gap = search.distance_to_nearest(at);
      // No other node may be nearly as close.
      const std::vector<int> near = search.within(at, 100 * gap + 1e-12 * domain.extent);
      if (near.size() != 1 ||
          all[4 * size_t(follower) + 3] != all[4 * size_t(leaders[near[0]]) + 3]) {
        throw input_error(
            fmt::format("{}: the node at {} and the one that it repeats differ in {}.",
                        entry->origin, to_text(at, mesh.dim),
                        near.size() != 1 ? "their places" : "what other boundaries hold of them"));
      }
      // One on the axis of a turn is held instead.
      if (leaders[near[0]] != follower)
        tie_of.emplace(follower, Tie{follower, leaders[near[0]], seam.turn});
    }
  }
  // In a corner the leader follows another.
  for (const auto& first : tie_of) {
    Tie& tie = ties_.emplace_back(first.second);
    for (size_t round = 0; tie_of.count(tie.leader) > 0; ++round) {
      if (round > domain.seams.size())
        throw input_error(domain.seams.begin()->first->origin +
                          ": the periodic entries lead round in a circle.");
      const Tie& further = tie_of.at(tie.leader);
      tie = {tie.follower, further.leader, tie.turn * further.turn};
    }
  }
}

std::vector<int> Ties::starts(Fields fields) const {
  if (empty()) return {};
  return fields == Fields::coupled ? std::vector{0, space_.layout().displacement(0)}
                                   : std::vector{0};
}

void Ties::change(Fields fields, const Vector& x,
                  const std::function<void(std::vector<Point>&)>& edit) const {
  const size_t dim = space_.layout().dim;
  for (const int start : starts(fields)) {
    const Vector field = slice(x, start, space_.layout().nodal_size());
    const Vector packed = uninitialized<double>("osier::ties::values", own_entries_.size());
    take_entries(packed, field, places_);
    std::vector<double> own = to_host(packed);
    std::vector<Point> values(count_);
    for (size_t i = 0; i < own.size(); ++i) values[first_own_ + i / dim].entries[i % dim] = own[i];
    space_.ranks().reduce(values[0].entries, 3 * values.size(), MPI_SUM);
    edit(values);
    for (size_t i = 0; i < own.size(); ++i) own[i] = values[first_own_ + i / dim].entries[i % dim];
    upload(own, packed);
    put_entries(field, places_, packed);
  }
}

void Ties::spread(Fields fields, const Vector& x) const {
  change(fields, x, [&](std::vector<Point>& values) {
    for (const Tie& tie : ties_) values[tie.follower] = tie.turn * values[tie.leader];
  });
}

void Ties::collect(Fields fields, const Vector& r) const {
  change(fields, r, [&](std::vector<Point>& rows) {
    for (const Tie& tie : ties_)
      rows[tie.leader] += dot(std::exchange(rows[tie.follower], {}), tie.turn);
  });
}

void Ties::apply_to(Triplets& matrix, Fields fields, const std::vector<std::int64_t>& rows) const {
  if (empty()) return;
  const int dim = space_.layout().dim;
  using Shares = std::vector<std::pair<std::int64_t, double>>;
  std::unordered_map<std::int64_t, Shares> leaders_of;
  Triplets tied;
  tied.size = matrix.size;
  for (const int start : starts(fields)) {
    std::vector<std::int64_t> own;
    own.reserve(own_entries_.size());
    for (const int entry : own_entries_) own.push_back(rows[start + entry]);
    const std::vector<std::int64_t> all = space_.ranks().gather_everywhere(own);
    for (const Tie& tie : ties_) {
      for (int i = 0; i < dim; ++i) {
        const std::int64_t row = all[tie.follower * dim + i];
        if (space_.ranks().is_root()) tied.add(row, row, 1);
        for (int j = 0; j < dim; ++j) {
          if (tie.turn[i][j] != 0)
            leaders_of[row].emplace_back(all[tie.leader * dim + j], tie.turn[i][j]);
        }
      }
    }
  }
  const auto for_shares = [&](std::int64_t row, const auto& visit) {
    const auto found = leaders_of.find(row);
    if (found == leaders_of.end()) return visit(row, 1.0);
    for (const auto& [leader, weight] : found->second) visit(leader, weight);
  };
  for (size_t k = 0; k < matrix.values.size(); ++k) {
    for_shares(matrix.rows[k], [&](std::int64_t row, double of_row) {
      for_shares(matrix.columns[k], [&](std::int64_t column, double of_column) {
        tied.add(row, column, of_row * of_column * matrix.values[k]);
      });
    });
  }
  matrix = std::move(tied);
}

}  // namespace osier
