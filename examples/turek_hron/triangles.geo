// The Turek-Hron geometry on Gmsh's default mesh: unstructured 3-node triangles.
//
//   gmsh triangles.geo -2 -o triangles.msh

DefineConstant[ tip = 0.0005, near = 0.012, far = 0.15, growth = 0.35 ];  // of the cells

root = 0.2 + Sqrt(0.05^2 - 0.01^2);
Point(1) = {0, 0, 0};
Point(2) = {2.5, 0, 0};
Point(3) = {2.5, 0.41, 0};
Point(4) = {0, 0.41, 0};
Point(5) = {0.2, 0.2, 0};
Point(6) = {root, 0.21, 0};
Point(7) = {0.15, 0.2, 0};
Point(8) = {root, 0.19, 0};
Point(9) = {0.6, 0.19, 0};
Point(10) = {0.6, 0.21, 0};

For k In {1:4}
  Line(k) = {k, k % 4 + 1};
EndFor
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 8};
Line(7) = {8, 9};
Line(8) = {9, 10};
Line(9) = {10, 6};
Circle(10) = {6, 5, 8};

Curve Loop(1) = {1:4};
Curve Loop(2) = {5:9};
Curve Loop(3) = {7:10};
Plane Surface(1) = {1, 2};
Plane Surface(2) = {3};

Physical Surface("fluid", 1) = {1};
Physical Surface("solid", 2) = {2};
Physical Curve("inlet", 3) = {4};
Physical Curve("outlet", 4) = {2};
Physical Curve("walls", 5) = {1, 3};
Physical Curve("cylinder", 6) = {5, 6};
Physical Curve("clamp", 7) = {10};

// The cells grow with the distance from the body, and from the singular corners of its tip.
Field[1] = Distance;
Field[1].PointsList = {9, 10};
Field[2] = Distance;
Field[2].CurvesList = {5:9};
Field[3] = MathEval;
Field[3].F = Sprintf("min(%g, min(%g + %g * F1, %g + %g * F2))", far, tip, growth, near, growth);
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;
