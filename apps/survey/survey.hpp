#pragma once

#include <filesystem>
#include <optional>
#include <set>

#include "core/mesh/bounds.hpp"
#include "core/mesh/contacts.hpp"
#include "core/mesh/input_mesh.hpp"

namespace osier {

struct GroupSurvey {
  /// The group's name if a case file can say it and mean this group alone, or else its number.
  std::string key;
  const Group* group;
  Bounds bounds{};
  /// Its length, area or volume.
  double measure = 0;
};

struct BoundarySurvey : GroupSurvey {
  /// Those with no cell beyond them, even a duplicate one.
  std::vector<CellFace> outer{};
  /// The regions, by their places, of the cells at its outer faces and at its other ones.
  std::set<int> bounds_regions{};
  std::set<int> inside_regions{};
  /// Set if all outer faces have this one.
  std::optional<Point> normal{};
};

struct ArraySurvey {
  std::string name;
  /// "points", "cells", "faces" or "cells and faces"
  std::string place;
  int components;
  /// Of the points or elements that have values, and of all their components.
  std::int64_t count = 0;
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
};

/// What a mesh's groups hold and where they lie.
struct MeshSurvey {
  explicit MeshSurvey(std::vector<std::filesystem::path> files);
  MeshSurvey(const MeshSurvey&) = delete;
  MeshSurvey& operator=(const MeshSurvey&) = delete;
  ~MeshSurvey() = default;

  std::vector<std::filesystem::path> paths;
  std::vector<ArraySurvey> arrays;
  InputMesh input;
  std::vector<GroupSurvey> regions;
  std::vector<BoundarySurvey> boundaries;
  /// The outer faces that are in no group.
  BoundarySurvey ungrouped{{"ungrouped", nullptr}};
  /// The place of the smallest region that holds each cell.
  std::vector<int> region_of;
  std::vector<Contact> contacts;
  /// Across coincident faces of different regions too.
  std::vector<std::array<int, 6>> neighbours;
};

double face_area(const Mesh& mesh, const CellFace& at);

/// "x 0 to 2.5, y 0.41"
std::string to_text(const Bounds& bounds, int dim);

}  // namespace osier
