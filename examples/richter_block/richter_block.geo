// Half of a channel with an elastic block on its floor: hexahedra on a tensor grid, graded toward
// the block's edges.
//
//   gmsh richter_block.geo -save -o richter_block.msh

DefineConstant[ wake = 1, refine = 0 ];  // cells beyond x = 0.9; halvings of every edge

// The planes of the grid. The block is (0.4, 0.5) x (0, 0.2) x (0, 0.2).
x[] = {0, 0.3, 0.4, 0.45, 0.5, 0.6, 0.9, 1.5};
y[] = {0, 0.125, 0.2, 0.275, 0.4};
z[] = {0, 0.125, 0.2, 0.275, 0.4};

For i In {0:#x[] - 1}
  Point(i + 1) = {x[i], 0, 0};
  If (i > 0)
    Line(i) = {i, i + 1};
  EndIf
EndFor
Transfinite Curve{:} = 2;
Transfinite Curve{#x[] - 1} = wake + 1;

// Sweep the x axis along y, and the resulting plane along z, one cell at a time.
e = 1e-6;
For j In {1:#y[] - 1}
  Extrude {0, y[j] - y[j - 1], 0} {
    Curve{Curve In BoundingBox{-e, y[j - 1] - e, -e, 2, y[j - 1] + e, e}}; Layers{1}; Recombine;
  }
EndFor
For k In {1:#z[] - 1}
  Extrude {0, 0, z[k] - z[k - 1]} {
    Surface{Surface In BoundingBox{-e, -e, z[k - 1] - e, 2, 1, z[k - 1] + e}}; Layers{1}; Recombine;
  }
EndFor

solid[] = Volume In BoundingBox{0.4 - e, -e, -e, 0.5 + e, 0.2 + e, 0.2 + e};
fluid[] = Volume{:};
fluid[] -= solid[];
clamp[] = Surface In BoundingBox{0.4 - e, -e, -e, 0.5 + e, e, 0.2 + e};
walls[] = Surface In BoundingBox{-e, -e, -e, 2, e, 1};
walls[] -= clamp[];
walls[] += Surface In BoundingBox{-e, 0.4 - e, -e, 2, 1, 1};
walls[] += Surface In BoundingBox{-e, -e, 0.4 - e, 2, 1, 1};

Physical Volume("fluid") = {fluid[]};
Physical Volume("solid") = {solid[]};
Physical Surface("inlet") = Surface In BoundingBox{-e, -e, -e, e, 1, 1};
Physical Surface("outlet") = Surface In BoundingBox{1.5 - e, -e, -e, 2, 1, 1};
Physical Surface("symmetry") = Surface In BoundingBox{-e, -e, -e, 2, 1, e};
Physical Surface("walls") = {walls[]};
Physical Surface("clamp") = {clamp[]};

Mesh 3;
For level In {1:refine}
  RefineMesh;
EndFor
