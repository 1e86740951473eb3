// A channel that opens over a backward step, in unit squares or their halves, for `mesh.refine`.
DefineConstant[quads = 1];
Mesh.MshFileVersion = 4.1;

Point(1) = {1, 0, 0};
low[] = Extrude {0, 6, 0} { Point{1}; Layers{6}; };
high[] = Extrude {0, 5, 0} { Point{low[0]}; Layers{5}; };
If (quads)
  Extrude {12, 0, 0} { Curve{low[1], high[1]}; Layers{12}; Recombine; }
  Extrude {-1, 0, 0} { Curve{high[1]}; Layers{1}; Recombine; }
Else
  Extrude {12, 0, 0} { Curve{low[1], high[1]}; Layers{12}; }
  Extrude {-1, 0, 0} { Curve{high[1]}; Layers{1}; }
EndIf

inlet[] = Curve In BoundingBox {-0.1, 0, -1, 0.1, 12, 1};
outlet[] = Curve In BoundingBox {12.9, -1, -1, 13.1, 12, 1};
outlet[] += Curve In BoundingBox {0, -0.1, -1, 14, 0.1, 1};
wall[] = Abs(CombinedBoundary { Surface{:}; });
wall[] -= {inlet[], outlet[]};
Physical Curve("inlet") = {inlet[]};
Physical Curve("outlet") = {outlet[]};
Physical Curve("wall") = {wall[]};
Physical Surface("fluid") = {Surface{:}};
