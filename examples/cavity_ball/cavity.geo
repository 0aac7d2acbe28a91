// The half of the unit cube behind the plane z = 0.5. Make the mesh with: gmsh cavity.geo -3
Point(1) = {0, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{4}; }
Extrude {0, 1, 0} { Curve{1}; Layers{4}; Recombine; }
Extrude {0, 0, 0.5} { Surface{:}; Layers{2}; Recombine; }

e = 1e-6;
lid[] = Surface In BoundingBox{-e, 1 - e, -e, 2, 2, 2};
middle[] = Surface In BoundingBox{-e, -e, 0.5 - e, 2, 2, 2};
walls[] = Surface{:};
walls[] -= {lid[], middle[]};
Physical Volume("fluid") = Volume{:};
Physical Surface("lid") = lid[];
Physical Surface("middle") = middle[];
Physical Surface("walls") = walls[];
