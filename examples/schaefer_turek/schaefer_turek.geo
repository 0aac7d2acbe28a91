// Schaefer-Turek channel with a cylinder: a ring of cells in a block-structured channel.
//
//   gmsh schaefer_turek.geo -save -o schaefer_turek.msh

radius = 0.05;
x[] = {0, 0.1, 0.3, 2.2};  nx[] = {2, 6, 16};  gx[] = {1, 1, 1.15};
y[] = {0, 0.1, 0.3, 0.41}; ny[] = {3, 6, 3};

// Grid point (i, j) is 100 + 10 i + j; the lines right of it and above it are that number and 100 more.
For i In {0:3}
  For j In {0:3}
    Point(100 + 10 * i + j) = {x[i], y[j], 0};
  EndFor
EndFor
For i In {0:3}
  For j In {0:3}
    k = 100 + 10 * i + j;
    If (i < 3)
      Line(k) = {k, k + 10};
      Transfinite Curve{k} = nx[i] + 1 Using Progression gx[i];
    EndIf
    If (j < 3)
      Line(k + 100) = {k, k + 1};
      Transfinite Curve{k + 100} = ny[j] + 1;
    EndIf
  EndFor
EndFor
For i In {0:2}
  For j In {0:2}
    If (i != 1 || j != 1)
      k = 100 + 10 * i + j;
      Curve Loop(k) = {k, k + 110, -(k + 1), -(k + 100)};
      Plane Surface(k) = {k};
    EndIf
  EndFor
EndFor

// The middle block holds the ring, anticlockwise from its upper right corner.
corner[] = {122, 112, 111, 121};
side[] = {-112, -211, 111, 221};
Point(5) = {0.2, 0.2, 0};
For k In {1:4}
  angle = (2 * k - 1) * Pi / 4;
  Point(k) = {0.2 + radius * Cos(angle), 0.2 + radius * Sin(angle), 0};
  Line(10 + k) = {k, corner[k - 1]};
  Transfinite Curve{10 + k} = 6 Using Progression 1.35;
EndFor
For k In {1:4}
  next = k % 4 + 1;
  Circle(k) = {k, 5, next};
  Transfinite Curve{k} = 7;
  Curve Loop(k) = {10 + k, side[k - 1], -(10 + next), -k};
  Plane Surface(k) = {k};
EndFor

Transfinite Surface{:};
Recombine Surface{:};

Physical Surface("fluid") = Surface{:};
Physical Curve("inlet") = {200:202};
Physical Curve("outlet") = {230:232};
Physical Curve("walls") = {100:120:10, 103:123:10};
Physical Curve("cylinder") = {1:4};

Mesh.ElementOrder = 2;
Mesh 2;
