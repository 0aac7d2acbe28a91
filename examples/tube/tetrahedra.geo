// A straight tube along z, with its wall, on Gmsh's default mesh: unstructured 4-node tetrahedra.
//
//   gmsh tetrahedra.geo -3 -o tetrahedra.msh

SetFactory("OpenCASCADE");
DefineConstant[ length = 0.05, radius = 0.005, wall = 0.001, size = 0.003 ];

Cylinder(1) = {0, 0, 0, 0, 0, length, radius};
Cylinder(2) = {0, 0, 0, 0, 0, length, radius + wall};
// Cuts the one out of the other, and lets them share the surface between them.
BooleanFragments{ Volume{1, 2}; Delete; }{}

e = wall / 10;
r = radius + e;
R = radius + 2 * wall;
inlet() = Surface In BoundingBox{-r, -r, -e, r, r, e};
outlet() = Surface In BoundingBox{-r, -r, length - e, r, r, length + e};
ends() = Surface In BoundingBox{-R, -R, -e, R, R, e};
ends() += Surface In BoundingBox{-R, -R, length - e, R, R, length + e};
ends() -= {inlet(), outlet()};
outside() = Abs(CombinedBoundary{ Volume{:}; });
outside() -= {inlet(), outlet(), ends()};

Physical Volume("fluid", 1) = {1};
Physical Volume("solid", 2) = {2};
Physical Surface("inlet", 3) = {inlet()};
Physical Surface("outlet", 4) = {outlet()};
Physical Surface("ends", 5) = {ends()};
Physical Surface("outside", 6) = {outside()};

Mesh.MeshSizeMax = size;
