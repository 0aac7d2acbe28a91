#include "solvers/multigrid/low_order_sites.hpp"

#include <algorithm>

namespace osier {
namespace {

/// What the owner of a node or a cell tells the other ranks of it.
struct Claim {
  int owner;
  /// -1 for a node that the space leaves out.
  int unknowns;
};

/// For the domain's nodes, and then for its cells.
std::vector<Claim> share_claims(const Level& level, const Constraints& rows,
                                const LowOrderSpace& space) {
  const Mesh& whole = level.domain.mesh;
  const LocalMesh& mesh = level.mesh();
  const auto constraint_of = to_host(rows.index);
  const auto projectors = to_host(rows.projectors);
  std::vector<Claim> claims(whole.nodes() + whole.cells());
  for (int cell = 0; cell < mesh.owned_cells; ++cell) {
    const int same = mesh.coarse_cell(cell);
    claims[whole.nodes() + same] = {mesh.rank, space.kept_pressures(cell)};
    for (int k = 0; k < nodes_per_cell(mesh.dim); ++k) {
      const int node = mesh.nodes_of(cell)[k];
      if (!mesh.owns_node(node)) continue;
      const bool is_fixed = constraint_of[node] >= 0 && is_zero(projectors[constraint_of[node]]);
      claims[whole.nodes_of(same)[k]] = {mesh.rank, !space.keeps_node(node) ? -1
                                                    : is_fixed              ? 0
                                                                            : mesh.dim};
    }
  }
  level.ranks().reduce(&claims[0].owner, 2 * claims.size(), MPI_SUM);
  return claims;
}

class SiteLister {
 public:
  SiteLister(const Domain& domain, std::vector<Claim> claims)
      : graph{domain.mesh.dim, domain.extent, {}, {}},
        site_of(claims.size(), -1),
        domain_(domain),
        whole_(domain.mesh),
        cells_at_(cells_at_nodes(whole_)),
        claims_(std::move(claims)) {
    // A pressure follows its cell's velocities, which give it a larger pivot.
    for (int cell = 0; cell < whole_.cells(); ++cell) {
      std::for_each(whole_.nodes_of(cell), whole_.nodes_of(cell + 1),
                    [&](int node) { add_node(node); });
      add_cell(cell);
    }
    for (const int item : items_) link(item);
  }

  SiteGraph graph;
  /// As the claims are listed.
  std::vector<int> site_of;

 private:
  void add(int item, Site::Kind kind, const Point& position) {
    site_of[item] = static_cast<int>(items_.size());
    items_.push_back(item);
    graph.sites.push_back({kind, claims_[item].unknowns, claims_[item].owner, position});
  }

  void add_node(int node) {
    if (site_of[node] >= 0 || claims_[node].unknowns < 0) return;
    // The solid's cells come last.
    const bool is_fluid = domain_.is_fluid(cells_at_[node].end()[-1]);
    add(node,
        claims_[node].unknowns == 0 ? Site::Kind::wall
        : is_fluid                  ? Site::Kind::fluid
                                    : Site::Kind::solid,
        whole_.points[node]);
  }

  void add_cell(int cell) {
    if (claims_[whole_.nodes() + cell].unknowns == 0) return;
    add(whole_.nodes() + cell,
        domain_.is_fluid(cell) ? Site::Kind::fluid_pressure : Site::Kind::solid_pressure,
        whole_.centre(cell));
  }

  /// Nodes are neighbours if they share a cell, and cells if they share a node.
  void link(int item) {
    std::vector<int> around;
    const auto note = [&](int other) {
      if (other != item && site_of[other] >= 0) around.push_back(site_of[other]);
    };
    if (const int cell = item - whole_.nodes(); cell >= 0) {
      for (int k = 0; k < nodes_per_cell(whole_.dim); k += 2) {
        for (const int other : cells_at_[whole_.nodes_of(cell)[k]]) note(whole_.nodes() + other);
      }
    } else {
      for (const int at : cells_at_[item])
        std::for_each(whole_.nodes_of(at), whole_.nodes_of(at + 1), note);
    }
    std::sort(around.begin(), around.end());
    around.erase(std::unique(around.begin(), around.end()), around.end());
    graph.neighbours.append(around);
  }

  const Domain& domain_;
  const Mesh& whole_;
  Lists cells_at_;
  std::vector<Claim> claims_;
  std::vector<int> items_;
};

}  // namespace

LowOrderSites low_order_sites(const Level& level, Fields fields, const Constraints& rows,
                              const LowOrderSpace& space) {
  SiteLister list(level.domain, share_claims(level, rows, space));
  const Mesh& whole = level.domain.mesh;
  const LocalMesh& mesh = level.mesh();
  const Layout& layout = level.space.layout();
  const auto first_rows = list.graph.first_rows(level.ranks().size());
  Numbering numbering{0, std::vector<std::int64_t>(layout.size(fields), -1)};
  for (const Site& site : list.graph.sites) numbering.size += site.unknowns;
  const auto number = [&](int first_entry, int item) {
    const int site = list.site_of[item];
    for (int k = 0; site >= 0 && k < list.graph.sites[site].unknowns; ++k) {
      numbering.rows[first_entry + k] = first_rows[site] + k;
    }
  };
  for (int cell = 0; cell < mesh.cells(); ++cell) {
    const int same = mesh.coarse_cell(cell);
    number(layout.pressure(cell), whole.nodes() + same);
    for (int k = 0; k < nodes_per_cell(mesh.dim); ++k) {
      number(layout.velocity(mesh.nodes_of(cell)[k]), whole.nodes_of(same)[k]);
    }
  }
  return {std::move(list.graph), std::move(numbering)};
}

}  // namespace osier
