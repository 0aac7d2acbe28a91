// A quarter of a straight tube along z, with its wall: 27-node hexahedra.
//
//   gmsh tube.geo -save -o tube.msh

DefineConstant[ length = 0.05, radius = 0.005, wall = 0.001, slices = 16 ];
DefineConstant[ around = 1, across = 1 ];  // cells on an eighth of the circle, and in the fluid's ring

// The section: a core, and two rings of two blocks each.
s = Sqrt(0.5);
Point(1) = {0, 0, 0};
r[] = {0.62 * radius, radius, radius + wall};
For i In {0:2}
  corner = r[i] * (i == 0 ? 0.78 : s);
  Point(10 * i + 11) = {r[i], 0, 0};
  Point(10 * i + 12) = {corner, corner, 0};
  Point(10 * i + 13) = {0, r[i], 0};
EndFor
Line(1) = {1, 11};
Line(3) = {1, 13};
Line(11) = {11, 12};
Line(12) = {12, 13};
Curve Loop(1) = {1, 11, 12, -3};
Plane Surface(1) = {1};
Transfinite Curve{1, 3, 11, 12} = around + 1;
For i In {1:2}
  k = 10 * i + 10;
  For j In {1:3}
    Line(k + 4 + j) = {k - 10 + j, k + j};
    Transfinite Curve{k + 4 + j} = (i == 1 ? across : 1) + 1;
  EndFor
  For j In {1:2}
    Circle(k + j) = {k + j, 1, k + j + 1};
    Transfinite Curve{k + j} = around + 1;
    Curve Loop(k + j) = {k + 4 + j, k + j, -(k + 5 + j), -(k - 10 + j)};
    Plane Surface(k + j) = {k + j};
  EndFor
EndFor
Transfinite Surface{:};
Recombine Surface{:};

// Each block gives six entries: its far end, its volume and its four sides.
fluid[] = Extrude {0, 0, length} { Surface{1, 21, 22}; Layers{slices}; Recombine; };
solid[] = Extrude {0, 0, length} { Surface{31, 32}; Layers{slices}; Recombine; };

e = 1e-3 * wall;
R = 2 * radius + 2 * wall;
Physical Volume("fluid", 1) = {fluid[1], fluid[7], fluid[13]};
Physical Volume("solid", 2) = {solid[1], solid[7]};
Physical Surface("inlet", 3) = {1, 21, 22};
Physical Surface("outlet", 4) = {fluid[0], fluid[6], fluid[12]};
Physical Surface("ends", 5) = {31, 32, solid[0], solid[6]};
Physical Surface("outside", 6) = {solid[3], solid[9]};
Physical Surface("symmetry", 7) = Surface In BoundingBox{-e, -e, -e, e, R, length + e};
Physical Surface("symmetry", 7) += Surface In BoundingBox{-e, -e, -e, R, e, length + e};

Mesh.ElementOrder = 2;
Mesh.SecondOrderIncomplete = 0;
Mesh 3;
