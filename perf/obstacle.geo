// Richter's block in twelve cells, so that three refinements stay affordable.
Point(1) = {0, 0, 0};
ends[] = Extrude {0.4, 0, 0} { Point{1}; Layers{1}; };
For i In {0 : 1}
  more[] = Extrude {i ? 1 : 0.1, 0, 0} { Point{2 + i}; Layers{1}; };
EndFor
e = 1e-6;
For j In {0 : 1}
  Extrude {0, 0.2, 0} { Curve{Curve In BoundingBox{-e, 0.2 * j - e, -e, 2, 0.2 * j + e, e}}; Layers{1}; Recombine; }
EndFor
For k In {0 : 1}
  Extrude {0, 0, 0.2} { Surface{Surface In BoundingBox{-e, -e, 0.2 * k - e, 2, 1, 0.2 * k + e}}; Layers{1}; Recombine; }
EndFor

solid[] = Volume In BoundingBox{0.4 - e, -e, -e, 0.5 + e, 0.2 + e, 0.2 + e};
fluid[] = Volume{:};
fluid[] -= solid[];
Physical Volume("fluid") = fluid[];
Physical Volume("solid") = solid[];
Physical Surface("inlet") = Surface In BoundingBox{-e, -e, -e, e, 1, 1};
Physical Surface("outlet") = Surface In BoundingBox{1.5 - e, -e, -e, 2, 1, 1};
Physical Surface("symmetry") = Surface In BoundingBox{-e, -e, -e, 2, 1, e};
clamp[] = Surface In BoundingBox{0.4 - e, -e, -e, 0.5 + e, e, 0.2 + e};
floor[] = Surface In BoundingBox{-e, -e, -e, 2, e, 1};
floor[] -= clamp[];
Physical Surface("clamp") = clamp[];
Physical Surface("walls") = {floor[],
                             Surface In BoundingBox{-e, 0.4 - e, -e, 2, 1, 1},
                             Surface In BoundingBox{-e, -e, 0.4 - e, 2, 1, 1}};
