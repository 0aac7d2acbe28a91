// A grid on the unit square or cube, of cubes or of simplices.

DefineConstant[ dim = 2, cubes = 1, edge = 10 ];

Point(1) = {0, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{edge}; }
If (cubes)
  Extrude {0, 1, 0} { Curve{1}; Layers{edge}; Recombine; }
Else
  Extrude {0, 1, 0} { Curve{1}; Layers{edge}; }
EndIf
If (dim == 3 && cubes)
  Extrude {0, 0, 1} { Surface{:}; Layers{edge}; Recombine; }
ElseIf (dim == 3)
  Extrude {0, 0, 1} { Surface{:}; Layers{edge}; }
EndIf
Mesh dim;
