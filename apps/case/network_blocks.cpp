#include "apps/case/network_blocks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace osier {
namespace {

void expect_wires(const NetworkBlock& block, size_t inlets, size_t outlets) {
  if (block.inlets.size() == inlets && block.outlets.size() == outlets) return;
  block.entry.fail(fmt::format("must have {} blocks before it and {} after it, but has {} and {}.",
                               inlets, outlets, block.inlets.size(), block.outlets.size()));
}

const Wire& only_wire(const NetworkBlock& block) {
  if (const size_t count = block.inlets.size() + block.outlets.size(); count != 1)
    block.entry.fail(fmt::format("must be joined to one block, but is to {}.", count));
  return block.inlets.empty() ? block.outlets[0] : block.inlets[0];
}

double size_or_zero(const JsonObject& values, const std::string& key) {
  return values.has(key) ? values.not_negative(key) : 0;
}

/// Linear between the times "t", and repeated with their span.
Signal read_series(const JsonObject& values, const std::string& key, BlockContext& context) {
  const Numbers rows = values.numbers(key);
  if (rows.size() == 1) return [value = rows[0]](double /*time*/) { return value; };
  const Waveform table{values.numbers("t"), rows};
  const Numbers& times = table.times;
  if (times.size() != rows.size() || rows.empty())
    values.fail(key, fmt::format("has {} values for {} times.", rows.size(), times.size()));
  if (std::adjacent_find(times.begin(), times.end(), std::greater_equal<>()) != times.end())
    values.fail("t", "must rise.");
  const double span = times.back() - times.front();
  const bool varies =
      std::adjacent_find(rows.begin(), rows.end(), std::not_equal_to<>()) != rows.end();
  if (context.period == 0 && varies) context.period = span;
  return [table, span](double time) { return table.at(time, span); };
}

Signal read_level(const JsonObject& values, const std::string& key) {
  return [value = values.number_or(key, 0)](double /*time*/) { return value; };
}

void add_coronary(const NetworkBlock& block, const JsonObject& values, BlockContext& context) {
  values.allow_only({"Ra1", "Ra2", "Rv1", "Ca", "Cc", "Pim", "t", "P_v", "closed_loop_outlet"});
  Coronary bed{values.not_negative("Ra1"), values.not_negative("Ca"),
               values.not_negative("Ra2"), values.not_negative("Cc"),
               values.not_negative("Rv1"), read_series(values, "Pim", context),
               read_level(values, "P_v")};
  const Wire& wire = block.inlets[0];
  bed.initial_pressure = wire.initial_pressure - bed.arterial_resistance * wire.initial_flow;
  const double volume = context.initial("volume_im:" + block.name).value_or(0);
  bed.initial_bed_pressure =
      *bed.initial_pressure - bed.microvascular_resistance * wire.initial_flow +
      (bed.intramyocardial_capacitance > 0 ? volume / bed.intramyocardial_capacitance : 0);
  bed.add_to(context.network, wire.node);
}

double since(double start, double time, double period) {
  return time - start - period * std::floor((time - start) / period);
}

Signal half_cosine(const JsonObject& values, double period) {
  return [start = values.not_negative("t_active"), length = values.positive("t_twitch"),
          period](double time) {
    const double phase = (since(0, time, period) - start) / length;
    return phase > 0 && phase < 1 ? (1 - std::cos(2 * M_PI * phase)) / 2 : 0;
  };
}

/// From zero at rest to one.
Signal read_activation(const JsonObject& values, double period) {
  const std::string type = values.choice("type", {"half_cosine", "piecewise_cosine", "two_hill"});
  if (type == "half_cosine") {
    values.allow_only({"type", "t_active", "t_twitch"});
    return half_cosine(values, period);
  }
  if (type == "piecewise_cosine") {
    values.allow_only(
        {"type", "contract_start", "contract_duration", "relax_start", "relax_duration"});
    return [contract = values.number("contract_start"), rise = values.positive("contract_duration"),
            relax = values.number("relax_start"), fall = values.positive("relax_duration"),
            period](double time) {
      if (const double phase = since(contract, time, period) / rise; phase < 1)
        return (1 - std::cos(M_PI * phase)) / 2;
      const double phase = since(relax, time, period) / fall;
      return phase < 1 ? (1 + std::cos(M_PI * phase)) / 2 : 0;
    };
  }
  values.allow_only({"type", "t_shift", "tau_1", "tau_2", "m1", "m2"});
  const auto hills = [tau1 = values.positive("tau_1"), m1 = values.positive("m1"),
                      tau2 = values.positive("tau_2"), m2 = values.positive("m2")](double time) {
    return 1 / ((1 + std::pow(tau1 / time, m1)) * (1 + std::pow(time / tau2, m2)));
  };
  constexpr int samples = 20000;
  double peak = 0;
  for (int k = 1; k <= samples; ++k) peak = std::max(peak, hills(period * k / samples));
  if (peak == 0) values.fail("never rises above zero.");
  return [hills, peak, period, shift = values.number("t_shift")](double time) {
    const double late = since(shift, time, period);
    return late > 0 ? hills(late) / peak : 0;
  };
}

}  // namespace

void add_vessel(const NetworkBlock& block, BlockContext& context) {
  const bool stores_first =
      block.entry.choice("zero_d_element_type", {"BloodVessel", "BloodVesselCRL"}) != "BloodVessel";
  expect_wires(block, 1, 1);
  const JsonObject values = block.entry.object("zero_d_element_values");
  values.allow_only({"R_poiseuille", "C", "L", "stenosis_coefficient"});
  const double R = values.not_negative("R_poiseuille");
  const double S = size_or_zero(values, "stenosis_coefficient");
  const double C = size_or_zero(values, "C");
  const double L = size_or_zero(values, "L");
  const auto& [inlet, pressure, inflow] = block.inlets[0];
  const Wire& out = block.outlets[0];
  Network& network = context.network;
  if (stores_first || C == 0) {
    if (C > 0) network.stores.push_back({inlet, C, pressure});
    network.add_branch({inlet, out.node, R, S}, L, out.initial_flow);
    return;
  }
  const int middle = L > 0 ? network.add_node() : out.node;
  network.add_branch({inlet, middle, R, S});
  network.stores.push_back({middle, C, pressure - (R + S * std::abs(inflow)) * inflow});
  if (L > 0) network.add_branch({middle, out.node}, L, out.initial_flow);
}

void add_junction(const NetworkBlock& block, BlockContext& context) {
  const std::string type = block.entry.choice(
      "junction_type", {"NORMAL_JUNCTION", "BloodVesselJunction", "resistive_junction"});
  Network& network = context.network;
  std::vector<Wire> wires = block.inlets;
  wires.insert(wires.end(), block.outlets.begin(), block.outlets.end());
  if (wires.empty()) block.entry.fail("joins nothing.");
  if (type == "NORMAL_JUNCTION") {
    // Its wires are one node already, but for those to another such junction.
    std::vector<int> joined{wires[0].node};
    for (const Wire& wire : wires) {
      if (std::count(joined.begin(), joined.end(), wire.node) == 0)
        network.add_branch({wires[0].node, joined.emplace_back(wire.node)});
    }
    return;
  }
  const JsonObject values = block.entry.object("junction_values");
  const auto sizes = [&](const std::string& key, size_t count) {
    Numbers list = values.numbers(key);
    if (list.size() != count ||
        std::any_of(list.begin(), list.end(), [](double x) { return x < 0; }))
      values.fail(key, fmt::format("must be a list of {} numbers, none negative.", count));
    return list;
  };
  if (type == "resistive_junction") {
    values.allow_only({"R"});
    const Numbers R = sizes("R", wires.size());
    const int centre = network.add_node();
    context.initial("pressure_c:" + block.name);
    for (size_t k = 0; k < R.size(); ++k) network.add_branch({wires[k].node, centre, R[k]});
    return;
  }
  const size_t count = block.outlets.size();
  expect_wires(block, 1, count);
  values.allow_only({"R_poiseuille", "L", "stenosis_coefficient"});
  const auto if_any = [&](const char* key) {
    return values.has(key) ? sizes(key, count) : Numbers(count);
  };
  const Numbers R = sizes("R_poiseuille", count);
  const Numbers S = if_any("stenosis_coefficient");
  const Numbers L = if_any("L");
  for (size_t k = 0; k < count; ++k) {
    const Wire& out = block.outlets[k];
    network.add_branch({wires[0].node, out.node, R[k], S[k]}, L[k], out.initial_flow);
  }
}

void add_condition(const NetworkBlock& block, BlockContext& context) {
  const std::string type = block.entry.choice(
      "bc_type", {"FLOW", "PRESSURE", "RESISTANCE", "RCR", "ClosedLoopRCR", "CORONARY"});
  const JsonObject values = block.entry.object("bc_values");
  Network& network = context.network;
  if (type == "FLOW") {
    values.allow_only({"Q", "t"});
    Network::Branch source{Network::ground, only_wire(block).node};
    if (block.outlets.empty()) std::swap(source.from, source.to);
    source.flow = read_series(values, "Q", context);
    network.add_branch(source);
    return;
  }
  if (type == "PRESSURE") {
    values.allow_only({"P", "t"});
    network.add_branch(
        {only_wire(block).node, Network::ground, 0, 0, read_series(values, "P", context)});
    return;
  }
  const bool is_in_loop = type == "ClosedLoopRCR";
  expect_wires(block, 1, is_in_loop ? 1 : 0);
  const Wire& wire = block.inlets[0];
  if (type == "CORONARY") return add_coronary(block, values, context);
  if (type == "RESISTANCE") {
    values.allow_only({"R", "Pd"});
    network.add_branch(
        {wire.node, Network::ground, values.not_negative("R"), 0, read_level(values, "Pd")});
    return;
  }
  values.allow_only({"Rp", "C", "Rd", is_in_loop ? "closed_loop_outlet" : "Pd"});
  const double Rp = values.not_negative("Rp");
  const double initial = context.initial((is_in_loop ? "P_c:" : "pressure_c:") + block.name)
                             .value_or(wire.initial_pressure - Rp * wire.initial_flow);
  Windkessel{Rp, values.not_negative("C"), values.not_negative("Rd"), read_level(values, "Pd"),
             initial}
      .add_to(network, wire.node, is_in_loop ? block.outlets[0].node : Network::ground);
}

void add_valve(const NetworkBlock& block, BlockContext& context) {
  const bool is_smooth = block.entry.choice("type", {"ValveTanh", "PiecewiseValve"}) == "ValveTanh";
  expect_wires(block, 1, 1);
  const JsonObject values = block.entry.object("params");
  std::vector<std::string> keys{"Rmin", "Rmax", "upstream_block", "downstream_block"};
  if (is_smooth) keys.emplace_back("Steepness");
  values.allow_only(keys);
  Network::Branch branch{block.inlets[0].node, block.outlets[0].node, values.positive("Rmin")};
  const double added = values.number("Rmax") - branch.resistance;
  if (added < 0) values.fail("Rmax", "must not be less than Rmin.");
  branch.valve = {added, is_smooth ? values.positive("Steepness") : HUGE_VAL};
  context.initial("valve_status:" + block.name);
  context.network.add_branch(branch);
}

void add_chamber(const NetworkBlock& block, BlockContext& context) {
  const bool is_plain =
      block.entry.choice("type", {"ChamberElastanceInductor", "LinearElastanceChamber"}) ==
      "LinearElastanceChamber";
  expect_wires(block, 1, 1);
  if (context.period == 0) block.entry.fail("needs a \"cardiac_period\" in simulation_parameters.");
  const JsonObject values = block.entry.object("values");
  // Older files have the times of the half cosine among the values.
  const bool has_times =
      !is_plain && !block.entry.has("activation_function") && values.has("t_active");
  std::vector<std::string> keys{"Emax", "Epass", "Vrest"};
  if (!is_plain) keys = {"Emax", "Emin", "Vrd", "Vrs", "Impedance"};
  if (has_times) keys.insert(keys.end(), {"t_active", "t_twitch"});
  values.allow_only(keys);
  const Signal activation =
      has_times ? half_cosine(values, context.period)
                : read_activation(block.entry.object("activation_function"), context.period);
  const double passive = values.positive(is_plain ? "Epass" : "Emin");
  const double active = is_plain ? values.not_negative("Emax") : values.positive("Emax") - passive;
  const double relaxed = values.number(is_plain ? "Vrest" : "Vrd");
  const double contracted = is_plain ? relaxed : values.number("Vrs");
  const auto volume = [=](double pressure, double time) {
    const double part = activation(time);
    const double compliance = 1 / (passive + part * active);
    return Network::Tangent{relaxed + part * (contracted - relaxed) + compliance * pressure,
                            compliance};
  };
  const Wire& in = block.inlets[0];
  const Wire& out = block.outlets[0];
  const double initial =
      context.initial("Vc:" + block.name).value_or(volume(in.initial_pressure, 0).value);
  context.network.stores.push_back({in.node, 1, initial, false, volume});
  context.network.add_branch({in.node, out.node}, is_plain ? 0 : values.not_negative("Impedance"),
                             out.initial_flow);
}

void add_coupling(const NetworkBlock& block, BlockContext& context) {
  // Its type says what a partitioned solver would hand over, and here both are solved for.
  block.entry.choice("type", {"FLOW", "PRESSURE"});
  context.network.ports.push_back({only_wire(block).node, block.name});
}

}  // namespace osier
