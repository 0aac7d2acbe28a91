// Wall's flag behind a square: block-structured quadrilaterals.
//
//   gmsh wall_flag.geo -save -o wall_flag.msh

// Background grid: coordinates, then cell count and growth ratio of each interval.
x[] = {0, 4.5, 5.5, 9.5, 19.5};
nx[] = {4, 2, 20, 9};
gx[] = {1 / 1.7, 1, 1, 1.35};
y[] = {0, 5.5, 5.97, 6.03, 6.5, 12};
ny[] = {6, 2, 1, 2, 6};
gy[] = {1 / 1.45, 1 / 1.5, 1, 1.5, 1.45};

// Grid point (i, j) is 100 + 10 i + j, and so are the line to its right and the block above that.
// The line above it is 200 + 10 i + j. The square is column 1, rows 1 to 3.
For i In {0:4}
  For j In {0:5}
    Point(100 + 10 * i + j) = {x[i], y[j], 0};
  EndFor
EndFor
For i In {0:4}
  For j In {0:5}
    k = 100 + 10 * i + j;
    If (i < 4 && (i != 1 || j < 2 || j > 3))
      Line(k) = {k, k + 10};
      Transfinite Curve{k} = nx[i] + 1 Using Progression gx[i];
    EndIf
    If (j < 5)
      Line(k + 100) = {k, k + 1};
      Transfinite Curve{k + 100} = ny[j] + 1 Using Progression gy[j];
    EndIf
  EndFor
EndFor
For i In {0:3}
  For j In {0:4}
    If (i != 1 || j == 0 || j == 4)
      k = 100 + 10 * i + j;
      Curve Loop(k) = {k, k + 110, -(k + 1), -(k + 100)};
      Plane Surface(k) = {k};
    EndIf
  EndFor
EndFor
Transfinite Surface{:};
Recombine Surface{:};

Physical Surface("fluid", 1) = {100:104, 110, 114, 120, 121, 123, 124, 130:134};
Physical Surface("solid", 2) = {122};
Physical Curve("inlet", 3) = {200:204};
Physical Curve("outlet", 4) = {240:244};
Physical Curve("sides", 5) = {100:130:10, 105:135:10};
Physical Curve("square", 6) = {211:213, 111, 114, 221, 223};
Physical Curve("clamp", 7) = {222};

Mesh 2;
