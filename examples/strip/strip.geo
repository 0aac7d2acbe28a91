// An eighth of a strip of 10 x 3 x 0.5 mm, in cells that shrink toward its grip.
Point(1) = {0, 0, 0};
Point(2) = {5, 0, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = 11 Using Progression 0.8;
middle[] = Extrude {0, 1.5, 0} { Curve{1}; Layers{{2, 2}, {0.7, 1}}; Recombine; };
strip[] = Extrude {0, 0, 0.25} { Surface{middle[1]}; Layers{1}; Recombine; };

e = 1e-6;
Physical Volume("strip") = {strip[1]};
Physical Surface("grip") = Surface In BoundingBox{5 - e, -e, -e, 6, 2, 1};
Physical Surface("middle_x") = Surface In BoundingBox{-e, -e, -e, e, 2, 1};
Physical Surface("middle_y") = Surface In BoundingBox{-e, -e, -e, 6, e, 1};
Physical Surface("middle_z") = {middle[1]};
