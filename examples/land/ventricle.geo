// The ventricle of Land et al. (2015), in mm: a section through its axis, which is x.
Point(1) = {0, 0, 0};
Point(2) = {-17, 0, 0};
Point(3) = {-20, 0, 0};
Point(4) = {5, 7 * Sqrt(1 - (5 / 17)^2), 0};
Point(5) = {5, 10 * Sqrt(1 - (5 / 20)^2), 0};
Ellipse(1) = {2, 1, 2, 4};
Line(2) = {4, 5};
Ellipse(3) = {3, 1, 3, 5};
Line(4) = {2, 3};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 21 Using Bump 0.3;
Transfinite Curve{2, 4} = 3;
Transfinite Surface{1};
Recombine Surface{1};
Mesh.ElementOrder = 2;

Physical Surface("muscle") = {1};
Physical Curve("endocardium") = {1};
Physical Curve("base") = {2};
