// The lumen of a bent artery with an aneurysm, in millimetres. It has no wall, as a segmentation
// would not.
//
//   gmsh lumen.geo -3 -o lumen.msh

SetFactory("OpenCASCADE");
DefineConstant[ radius = 2, bend = 10, sac = 2.8, size = 0.75 ];

Torus(1) = {0, 0, 0, bend, radius, 2 * Pi / 3};
Sphere(2) = {(bend + 3) * Cos(Pi / 3), (bend + 3) * Sin(Pi / 3), 0, sac};
BooleanUnion(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };

e = 0.3;
inlet() = Surface In BoundingBox{0, -e, -2 * radius, 2 * bend, e, 2 * radius};
outlet() = Surface In BoundingBox{-bend, 0, -2 * radius, -radius, 2 * bend, 2 * radius};
dome() = Surface In BoundingBox{1, 7, -2 * sac, 2 * bend, 2 * bend, 2 * sac};
vessel() = Surface{:};
vessel() -= {inlet(), outlet(), dome()};

Physical Volume("blood", 1) = {3};
Physical Surface("inlet", 2) = {inlet()};
Physical Surface("outlet", 3) = {outlet()};
Physical Surface("vessel", 4) = {vessel()};
Physical Surface("dome", 5) = {dome()};

Mesh.MeshSizeMax = size;
