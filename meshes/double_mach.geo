// Double Mach reflection (Woodward and Colella 1984). The wall starts at the vertex x = 1/6.
//   gmsh -2 double_mach.geo -setnumber size 0.01 -setnumber quads 1 -o fine.msh
DefineConstant[size = 0.045, quads = 0];
Include "options.geo";

Point(1) = {0, 0, 0};
Point(2) = {1/6, 0, 0};
Point(3) = {4, 0, 0};
Point(4) = {4, 1, 0};
Point(5) = {0, 1, 0};
For k In {1:5}
  Line(k) = {k, k % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("left") = {5};
Physical Curve("right") = {3};
Physical Curve("bottom") = {1, 2};
Physical Curve("top") = {4};
Physical Surface("fluid") = {1};
