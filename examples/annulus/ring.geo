// A quarter of the ring between the radii 0.3 and 0.5. Make the mesh with: gmsh ring.geo -2
DefineConstant[ cells = 4 ];  // as in square.geo; the ring has three times as many along its arc

Point(1) = {0.3, 0, 0};
Point(2) = {0.5, 0, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = 3 * cells / 2 + 1;
swept[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Curve{1}; Layers{3 * cells}; Recombine; };

Physical Surface("ring") = {swept[1]};
Physical Curve("cuts") = {1, swept[0]};
Mesh.ElementOrder = 2;
