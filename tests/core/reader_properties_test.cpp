#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>
#include <set>

#include "core/error.hpp"
#include "core/io/waveform.hpp"
#include "core/mesh/cell_map.hpp"
#include "tests/support/box.hpp"
#include "tests/support/msh_writer.hpp"

namespace osier::test {
namespace {

constexpr MshFormat formats[] = {{2, false}, {2, false, "\r\n"}, {2, true},
                                 {4, false}, {4, false, "\r\n"}, {4, true}};

/// Quadrilaterals, triangles, both; hexahedra, prisms, both; tetrahedra.
std::vector<Box> every_kind(int cells) {
  std::vector<Box> boxes;
  for (const int dim : {2, 3}) {
    for (const auto& [axes, mixed] : {std::pair(0, false), {2, false}, {2, true}, {3, false}}) {
      if (axes <= dim) boxes.push_back({dim, cells, 0.1, nullptr, 0, axes, mixed});
    }
  }
  return boxes;
}

/// Distinct, in any order, and from zero up to a bound that the seed picks.
std::vector<std::uint64_t> random_tags(size_t count, unsigned seed) {
  std::mt19937 random(seed);
  const std::uint64_t bound = seed % 2 == 0 ? count : 2'000'000'000;
  std::set<std::uint64_t> distinct{0};
  while (distinct.size() < count) distinct.insert(random() % bound);
  std::vector<std::uint64_t> tags(distinct.begin(), distinct.end());
  std::shuffle(tags.begin(), tags.end(), random);
  return tags;
}

std::string saved(const Box& box, const MshFormat& format, unsigned seed) {
  const MeshFile file = box.file();
  return write_msh(file, random_tags(file.points.size(), seed), format);
}

InputMesh load(const std::string& bytes) { return make_input_mesh(parse_gmsh(bytes, "box.msh")); }

/// The places of the nodes and of each group's members, whatever their numbers.
auto places(const InputMesh& input) {
  std::map<std::string, std::multiset<std::array<long, 3>>> sets;
  const auto add = [&](const std::string& name, const Point& point) {
    const Point p = 1e7 * point;
    sets[name].insert({std::lround(p[0]), std::lround(p[1]), std::lround(p[2])});
  };
  for (const Point& point : input.mesh.points) add("", point);
  for (const Group& group : input.regions) {
    for (const int cell : group.members) add(group.name, input.mesh.centre(cell));
  }
  for (const Group& group : input.boundaries) {
    for (const int face : group.members) add(group.name, input.mesh.points[face]);
  }
  return sets;
}

TEST(AnyMesh, IsSplitIntoCellsThatFitTogether) {
  for (const Box& box : every_kind(4)) {
    const InputMesh input = box.mesh();
    const auto neighbours = face_neighbours(input.mesh);
    double volume = 0;
    std::vector<int> outer;
    for (int cell = 0; cell < input.mesh.cells(); ++cell) {
      volume += CellMap(input.mesh, cell).volume();
      for (int face = 0; face < 2 * box.dim; ++face) {
        if (neighbours[cell][face] < 0) outer.push_back(input.mesh.face_name(cell, face));
      }
    }
    std::sort(outer.begin(), outer.end());
    EXPECT_NEAR(volume, 1, 1e-12);
    EXPECT_EQ(outer, input.boundaries.back().members);
    const auto nodes = places(input).at("");
    EXPECT_EQ(std::set(nodes.begin(), nodes.end()).size(), input.mesh.nodes());
  }
}

TEST(AnyMesh, SurvivesRenumberingAndEveryFormat) {
  unsigned seed = 0;
  for (Box box : every_kind(2)) {
    const auto expected = places(box.mesh());
    for (int round = 0; round < 5; ++round) {
      for (const MshFormat& format : formats) {
        box.shuffle = ++seed;
        EXPECT_EQ(places(load(saved(box, format, seed + round))), expected) << "seed " << seed;
      }
    }
  }
}

TEST(AnyMesh, IsRefusedWhenCutShortAtAnyByte) {
  for (const int dim : {2, 3}) {
    for (const MshFormat& format : formats) {
      const std::string bytes = saved({dim, 2, 0, nullptr, 1, 2, true}, format, 2);
      for (size_t size = 0; size <= bytes.rfind('s'); ++size) {
        ASSERT_THROW(load(bytes.substr(0, size)), Error) << size;
      }
    }
  }
}

TEST(AnyMesh, WithDamagedBytesIsRefusedOrWhole) {
  std::mt19937 random(1);
  int refused = 0;
  for (const Box& box : every_kind(2)) {
    for (const MshFormat& format : formats) {
      const std::string clean = saved(box, format, 2);
      for (int round = 0; round < 100; ++round) {
        std::string bytes = clean;
        char& byte = bytes[random() % bytes.size()];
        byte = static_cast<char>(format.binary ? random() : '0' + random() % 10);
        try {
          const Mesh mesh = load(bytes).mesh;
          for (int cell = 0; cell < mesh.cells(); ++cell)
            ASSERT_GT(CellMap(mesh, cell).volume(), 0);
        } catch (const Error& error) {
          ASSERT_EQ(std::string(error.what()).rfind("box.msh", 0), 0) << error.what();
          ++refused;
        }
      }
    }
  }
  EXPECT_GT(refused, 1000);
}

Waveform random_table(std::mt19937& random) {
  std::lognormal_distribution<double> size(0, 3);
  Waveform table;
  for (auto rows = 3 + random() % 10; rows > 0; --rows) {
    table.times.push_back((table.times.empty() ? 0 : table.times.back()) + size(random));
    table.values.push_back(size(random) - size(random));
  }
  return table;
}

std::string saved(const Waveform& table, std::mt19937& random) {
  const auto any_of = [&](const std::vector<std::string>& list) {
    return list[random() % list.size()];
  };
  const std::string separator = any_of({",", ", ", ";", "\t", "  "});
  const std::string line_end = any_of({"\n", "\r\n", "\r", "\n\n"});
  const char decimal = separator[0] != ',' && random() % 2 == 0 ? ',' : '.';
  const auto number = [&](double value) {
    std::string text = fmt::format("{}", value);
    std::replace(text.begin(), text.end(), '.', decimal);
    return text;
  };
  std::string text = any_of({"", "\xEF\xBB\xBF"}) + any_of({"", "Aortic flow" + line_end}) +
                     any_of({"", "time" + separator + "flow" + line_end});
  for (size_t i = 0; i < table.times.size(); ++i) {
    text.append(number(table.times[i])).append(separator).append(number(table.values[i])) +=
        line_end;
  }
  return text;
}

TEST(AnyTable, ComesBackWholeAndWhenCutShortKeepsItsEarlierRows) {
  for (unsigned seed = 1; seed <= 100; ++seed) {
    std::mt19937 random(seed);
    const Waveform table = random_table(random);
    const std::string text = saved(table, random);
    EXPECT_EQ(parse_waveform(text, "q.csv").times, table.times) << text;
    EXPECT_EQ(parse_waveform(text, "q.csv").values, table.values) << text;
    for (size_t size = 0; size < text.size(); ++size) {
      try {
        const Waveform part = parse_waveform(text.substr(0, size), "q.csv");
        ASSERT_TRUE(std::equal(part.values.begin(), part.values.end() - 1, table.values.begin()));
      } catch (const Error& error) {
        ASSERT_EQ(std::string(error.what()).rfind("q.csv", 0), 0) << error.what();
      }
    }
  }
}

}  // namespace
}  // namespace osier::test
