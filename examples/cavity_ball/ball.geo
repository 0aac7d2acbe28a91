// Half of a ball of radius 0.2, in tetrahedra. Make the mesh with: gmsh ball.geo -3
SetFactory("OpenCASCADE");
Sphere(1) = {0.6, 0.5, 0.5, 0.2, -Pi / 2, 0, 2 * Pi};

e = 1e-3;
Physical Volume("ball") = {1};
Physical Surface("middle") = Surface In BoundingBox{0, 0, 0.5 - e, 1, 1, 0.5 + e};
Mesh.MeshSizeMin = 0.13;
Mesh.MeshSizeMax = 0.13;
Mesh.ElementOrder = 2;
