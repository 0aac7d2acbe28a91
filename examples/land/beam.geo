// The beam of Land et al. (2015), in mm: the half with y < 0.5, in cells that shrink toward the clamp.
Point(1) = {0, 0, 0};
Point(2) = {10, 0, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = 13 Using Progression 1.2;
base[] = Extrude {0, 0.5, 0} { Curve{1}; Layers{1}; Recombine; };
beam[] = Extrude {0, 0, 1} { Surface{base[1]}; Layers{2}; Recombine; };

e = 1e-6;
Physical Volume("beam") = {beam[1]};
Physical Surface("bottom") = {base[1]};
Physical Surface("clamp") = Surface In BoundingBox{-e, -e, -e, e, 1, 2};
Physical Surface("symmetry") = Surface In BoundingBox{-e, 0.5 - e, -e, 11, 1, 2};
