// The fuzzer's first meshes: a triangle and a quadrilateral, or what they sweep, or tetrahedra.

DefineConstant[ sweep = 0 ];

Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1, 1, 0};
Point(4) = {0, 1, 0};
Point(5) = {2, 0, 0};
For k In {1:4}
  Line(k) = {k, k % 4 + 1};
EndFor
Line(5) = {2, 5};
Line(6) = {5, 3};
Curve Loop(1) = {1:4};
Curve Loop(2) = {5, 6, -2};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve{:} = 2;
Transfinite Surface{:};

If (sweep < 2)
  Recombine Surface{1};
EndIf
If (sweep == 1)
  Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; }
ElseIf (sweep == 2)
  Extrude {0, 0, 1} { Surface{2}; Layers{1}; }
EndIf
Physical Curve("edge") = {1, 5};
Physical Surface("face") = {1, 2};
Physical Volume("body") = {Volume{:}};
