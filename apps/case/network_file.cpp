#include "apps/case/network_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "apps/case/network_blocks.hpp"
#include "core/io/encoding.hpp"
#include "core/text.hpp"

namespace osier {
namespace {

/// Its matrices are dense.
constexpr size_t most_blocks = 500;

struct BlockList {
  const char* key;
  const char* name_key;
  void (*add)(const NetworkBlock&, BlockContext&);
};

/// Conditions come before the chambers, to which they may give their period.
constexpr std::array<BlockList, 6> block_lists{{
    {"vessels", "vessel_name", add_vessel},
    {"junctions", "junction_name", add_junction},
    {"boundary_conditions", "bc_name", add_condition},
    {"valves", "name", add_valve},
    {"chambers", "name", add_chamber},
    {"external_solver_coupling_blocks", "name", add_coupling},
}};

/// The "initial_condition", which remembers what was asked for.
class InitialValues {
 public:
  explicit InitialValues(const JsonObject& root) {
    if (!root.has("initial_condition")) return;
    const JsonObject values = root.object("initial_condition");
    for (const std::string& key : values.keys()) values_[key] = values.number(key);
  }

  bool empty() const { return values_.empty(); }
  std::optional<double> find(const std::string& variable) {
    asked_.insert(variable);
    return values_.count(variable) > 0 ? std::optional(values_.at(variable)) : std::nullopt;
  }
  /// The quantity is "pressure" or "flow".
  double of_wire(const std::string& quantity, const std::string& wire) {
    return find(quantity + ":" + wire).value_or(find(quantity + "_all").value_or(0));
  }
  std::vector<std::string> unused() const {
    std::vector<std::string> names;
    for (const auto& [name, value] : values_) {
      if (asked_.count(name) == 0) names.push_back(printable(name));
    }
    return names;
  }

 private:
  std::map<std::string, double> values_;
  std::set<std::string> asked_;
};

/// The blocks of a file, and the wires between them.
class Wiring {
 public:
  Wiring(const JsonObject& root, Network& network, InitialValues& initial)
      : network_(network), initial_(initial) {
    for (const BlockList& list : block_lists) {
      for (const JsonObject& entry : root.objects(list.key, list.name_key))
        add_block({entry.text(list.name_key), list.key, entry});
    }
    // The order of a junction's wires is that of its values.
    for (const NetworkBlock& block : blocks) {
      if (block.list == "junctions") join_junction(block);
    }
    for (const NetworkBlock& block : blocks) join_others(block);
  }

  std::vector<NetworkBlock> blocks;

 private:
  void add_block(const NetworkBlock& block) {
    if (blocks.size() == most_blocks)
      block.entry.fail(
          fmt::format("is one more than the {} blocks that a network may have.", most_blocks));
    if (!by_name_.emplace(block.name, blocks.size()).second)
      block.entry.fail("has the name of another block.");
    blocks.push_back(block);
    if (block.list != "vessels" || !block.entry.has("vessel_id")) return;
    for (const std::string& id : block.entry.names("vessel_id")) {
      if (!vessel_names_.emplace(id, block.name).second)
        block.entry.fail("vessel_id", "is that of another vessel.");
    }
  }

  void join_junction(const NetworkBlock& block) {
    for (const std::string side : {"inlet", "outlet"}) {
      const bool by_id = block.entry.has(side + "_vessels");
      const std::string key = side + (by_id ? "_vessels" : "_blocks");
      for (const std::string& name : block.entry.names(key)) {
        if (by_id && vessel_names_.count(name) == 0)
          block.entry.fail(key, fmt::format("has {}, which is no vessel_id.", printable(name)));
        join(block, by_id ? vessel_names_.at(name) : name, side == "inlet");
      }
    }
  }

  void join_others(const NetworkBlock& block) {
    const JsonObject& entry = block.entry;
    if (block.list == "vessels" && entry.has("boundary_conditions")) {
      const JsonObject ends = entry.object("boundary_conditions");
      ends.allow_only({"inlet", "outlet"});
      for (const std::string& end : ends.keys()) join(block, ends.text(end), end == "inlet");
    } else if (block.list == "valves") {
      join(block, entry.object("params").text("upstream_block"), true);
      join(block, entry.object("params").text("downstream_block"), false);
    } else if (block.list == "external_solver_coupling_blocks" && entry.has("connected_block")) {
      join(block, entry.text("connected_block"),
           entry.choice("location", {"inlet", "outlet"}) == "outlet");
    }
  }

  void join(const NetworkBlock& block, const std::string& other, bool other_is_before) {
    if (by_name_.count(other) == 0 || other == block.name) {
      std::vector<std::string> names;
      for (const NetworkBlock& known : blocks) {
        if (known.name != block.name) names.push_back(printable(known.name));
      }
      block.entry.fail(fmt::format("is joined to \"{}\", which is no other block.{}",
                                   printable(other), suggestion(other, names)));
    }
    NetworkBlock& from = blocks[by_name_.at(other_is_before ? other : block.name)];
    NetworkBlock& to = blocks[by_name_.at(other_is_before ? block.name : other)];
    // Both ends may name each other.
    if (!joined_.emplace(&from, &to).second) return;
    if (joined_.size() > 2 * most_blocks) block.entry.fail("makes the network's wires too many.");
    const std::string name = from.name + ":" + to.name;
    const Wire wire{node_between(from, to), initial_.of_wire("pressure", name),
                    initial_.of_wire("flow", name)};
    from.outlets.push_back(wire);
    to.inlets.push_back(wire);
  }

  /// The wires of a plain junction share one.
  int node_between(const NetworkBlock& from, const NetworkBlock& to) {
    for (const NetworkBlock* end : {&from, &to}) {
      if (end->list != "junctions" || end->entry.text("junction_type") != "NORMAL_JUNCTION")
        continue;
      if (junction_nodes_.count(end) == 0) junction_nodes_[end] = network_.add_node();
      return junction_nodes_.at(end);
    }
    return network_.add_node();
  }

  Network& network_;
  InitialValues& initial_;
  std::map<std::string, size_t> by_name_;
  std::map<std::string, std::string> vessel_names_;
  std::set<std::pair<const NetworkBlock*, const NetworkBlock*>> joined_;
  std::map<const NetworkBlock*, int> junction_nodes_;
};

}  // namespace

Network parse_network(const std::string& text, const std::string& name,
                      std::vector<std::string>& notices) {
  const nlohmann::json document = JsonObject::parse(text, name);
  const JsonObject root(document, name);
  for (const JsonObject& entry : root.objects("closed_loop_blocks", "closed_loop_type"))
    entry.fail("is a block that Osier does not have. Build the heart of chambers and valves.");
  const auto give_notice = [&](const std::string& what) {
    // Each boundary reads the file.
    const std::string notice = name + ": " + what;
    if (std::count(notices.begin(), notices.end(), notice) == 0) notices.push_back(notice);
  };
  Network network;
  network.origin = name;
  InitialValues initial(root);
  BlockContext context{network,
                       [&](const std::string& variable) { return initial.find(variable); }};
  if (root.has("simulation_parameters")) {
    const JsonObject parameters = root.object("simulation_parameters");
    context.period = std::max(parameters.number_or("cardiac_period", 0), 0.0);
    if (parameters.is_true("steady_initial"))
      give_notice("steady_initial is not used. time.period and initial.steady decide the start");
  }
  const Wiring wiring(root, network, initial);
  for (const BlockList& list : block_lists) {
    for (const NetworkBlock& block : wiring.blocks) {
      if (block.list == list.key) list.add(block, context);
    }
  }
  for (Network::Store& store : network.stores) store.is_given = !initial.empty();
  if (const std::vector<std::string> unused = initial.unused(); !unused.empty())
    give_notice("the initial_condition names what the network does not have: " + to_text(unused));
  return network;
}

}  // namespace osier
