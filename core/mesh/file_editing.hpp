#pragma once

#include <string>
#include <vector>

#include "core/io/mesh_file.hpp"
#include "core/lists.hpp"

// Changes to a mesh file that keep its arrays in step.

namespace osier {

/// The type that has all nodes of a native element.
const ElementType& complete_type(Shape shape, Element element);

/// Its name, or its number as text.
std::string group_name(const MeshFile& file, int dim, int number);

/// Where the entities take the place of groups, makes them groups.
void make_groups_explicit(MeshFile& file);

/// Returns its number, which no other group has.
int add_group(MeshFile& file, int dim, const std::string& name);

/// Adds a point at a shift from another, with its values.
void copy_point(MeshFile& file, int point, const Point& shift);

/// Gives the block its tags. Each of its elements takes an array's values from the first of its
/// `models` that has some.
void add_block(MeshFile& file, ElementBlock block, const Lists& models);

/// Those that are marked, through all blocks in order. Returns the groups that are empty then.
std::vector<std::string> remove_elements(MeshFile& file, std::vector<bool> marks);

}  // namespace osier
