// A bar that stands out from the left side of the unit square. Make the mesh with: gmsh bar.geo -2
DefineConstant[ cells = 4 ];  // as in square.geo of the annulus; the bar has three times as many

Point(1) = {0, 0.45, 0};
Point(2) = {0, 0.55, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = 3 * cells / 4 + 1;
swept[] = Extrude {0.4, 0, 0} { Curve{1}; Layers{3 * cells}; Recombine; };

Physical Surface("bar") = {swept[1]};
Physical Curve("root") = {1};
