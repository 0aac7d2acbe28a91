// The unit square. Make the mesh with: gmsh square.geo -2
DefineConstant[ cells = 4 ];  // along each side

Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1, 1, 0};
Point(4) = {0, 1, 0};
For i In {1 : 4}
  Line(i) = {i, i % 4 + 1};
EndFor
Curve Loop(1) = {1 : 4};
Plane Surface(1) = {1};
Transfinite Curve{:} = cells + 1;
Transfinite Surface{1};
Recombine Surface{1};

Physical Surface("fluid") = {1};
Physical Curve("axes") = {1, 4};
Physical Curve("walls") = {2, 3};
