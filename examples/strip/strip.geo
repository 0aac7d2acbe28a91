// An eighth of a strip of 10 x 3 x 0.5 mm, and of the grip that pulls it. The cells shrink toward the
// edges of the grip, where the strain is singular.
//
//   gmsh strip.geo -3 -o strip.msh

DefineConstant[ along = 16, across = 5, through = 2, growth = 1.33 ];

Point(1) = {5, 1.5, 0.25};
Point(2) = {0, 1.5, 0.25};
Line(1) = {1, 2};
Transfinite Curve{1} = along + 1 Using Progression growth;
For i In {1:across}
  one_y(i - 1) = 1;
  ends_y(i - 1) = (i / across)^2.2;
EndFor
For i In {1:through}
  one_z(i - 1) = 1;
  ends_z(i - 1) = (i / through)^2;
EndFor
top[] = Extrude {0, -1.5, 0} { Curve{1}; Layers{one_y(), ends_y()}; Recombine; };
strip[] = Extrude {0, 0, -0.25} { Surface{top[1]}; Layers{one_z(), ends_z()}; Recombine; };
e = 1e-6;
end() = Surface In BoundingBox{5 - e, -e, -e, 6, 2, 1};
grip[] = Extrude {1, 0, 0} { Surface{end(0)}; Layers{1}; Recombine; };

Physical Volume("strip") = {strip[1]};
Physical Volume("grip") = {grip[1]};
Physical Surface("pulled") = {grip[0]};
Physical Surface("middle_x") = Surface In BoundingBox{-e, -e, -e, e, 2, 1};
Physical Surface("middle_y") = Surface In BoundingBox{-e, -e, -e, 7, e, 1};
Physical Surface("middle_z") = Surface In BoundingBox{-e, -e, -e, 7, 2, e};
