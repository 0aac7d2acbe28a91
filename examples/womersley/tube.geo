// Half the section of a tube about the x axis, with its wall: 9-node quadrilaterals.
//
//   gmsh tube.geo -2 -o elastic.msh
//   gmsh tube.geo -2 -setnumber length 1.2 -setnumber along 4 -o rigid.msh
//   gmsh tube.geo -2 -setnumber length 30 -setnumber radius 2 -setnumber wall 0.2 \
//     -setnumber along 6 -setnumber across 2 -o windkessel.msh

DefineConstant[ length = 100, radius = 0.3, wall = 0.03, along = 12, across = 4 ];

Point(1) = {0, 0, 0};
Point(2) = {0, radius, 0};
Point(3) = {0, radius + wall, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Transfinite Curve{1} = across + 1 Using Progression 0.8;
Transfinite Curve{2} = 2;
// Each gives its far end, its surface and its two sides.
fluid[] = Extrude {length, 0, 0} { Curve{1}; Layers{along}; Recombine; };
solid[] = Extrude {length, 0, 0} { Curve{2}; Layers{along}; Recombine; };

Physical Surface("fluid", 1) = {fluid[1]};
Physical Surface("solid", 2) = {solid[1]};
Physical Curve("inlet", 3) = {1};
Physical Curve("outlet", 4) = {fluid[0]};
Physical Curve("interface", 5) = {Abs(fluid[2])};
Physical Curve("ends", 6) = {2, solid[0]};

Mesh.ElementOrder = 2;
