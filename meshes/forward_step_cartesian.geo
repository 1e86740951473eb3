// The wind tunnel with a step, in squares. `size` must divide 0.2.
//   gmsh -2 forward_step_cartesian.geo -setnumber size 0.0125 -o fine.msh
DefineConstant[size = 0.025, quads = 1];
Mesh.MshFileVersion = 4.1;
n = Round(0.2 / size);

// Extrusion gives an exact tensor grid; a transfinite surface would be off by 1e-12.
Point(1) = {0, 0, 0};
low[] = Extrude {0, 0.2, 0} { Point{1}; Layers{n}; };
high[] = Extrude {0, 0.8, 0} { Point{low[0]}; Layers{4 * n}; };
If (quads)
  front[] = Extrude {0.6, 0, 0} { Curve{low[1], high[1]}; Layers{3 * n}; Recombine; };
  Extrude {2.4, 0, 0} { Curve{front[4]}; Layers{12 * n}; Recombine; }
Else
  front[] = Extrude {0.6, 0, 0} { Curve{low[1], high[1]}; Layers{3 * n}; };
  Extrude {2.4, 0, 0} { Curve{front[4]}; Layers{12 * n}; }
EndIf

inlet[] = {low[1], high[1]};
outlet[] = Curve In BoundingBox {2.9, 0, -1, 3.1, 1.1, 1};
wall[] = Abs(CombinedBoundary { Surface{:}; });
wall[] -= {inlet[], outlet[]};
Physical Curve("inlet") = {inlet[]};
Physical Curve("outlet") = {outlet[]};
Physical Curve("wall") = {wall[]};
Physical Surface("fluid") = {Surface{:}};
