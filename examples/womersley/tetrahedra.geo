// A quarter of a pipe about the x axis: unstructured 10-node tetrahedra.
//
//   gmsh tetrahedra.geo -3 -o tetrahedra.msh

SetFactory("OpenCASCADE");
DefineConstant[ length = 0.6, radius = 0.3, size = 0.08 ];

Cylinder(1) = {0, 0, 0, length, 0, 0, radius, Pi / 2};

e = radius / 100;
r = radius + e;
inlet() = Surface In BoundingBox{-e, -r, -r, e, r, r};
outlet() = Surface In BoundingBox{length - e, -r, -r, length + e, r, r};
symmetry() = Surface In BoundingBox{-e, -e, -r, length + e, e, r};
symmetry() += Surface In BoundingBox{-e, -r, -e, length + e, r, e};
wall() = Surface{:};
wall() -= {inlet(), outlet(), symmetry()};

Physical Volume("fluid", 1) = {1};
Physical Surface("inlet", 2) = {inlet()};
Physical Surface("outlet", 3) = {outlet()};
Physical Surface("symmetry", 4) = {symmetry()};
Physical Surface("interface", 5) = {wall()};

Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Mesh.ElementOrder = 2;
