// A channel whose floor turns up by `angle` degrees at the origin.
//   gmsh -2 wedge.geo -setnumber size 0.02 -setnumber angle 15 -o fine.msh
DefineConstant[size = 0.05, quads = 0, angle = 10];
Include "options.geo";

Point(1) = {-0.2, 0, 0};
Point(2) = {0, 0, 0};
Point(3) = {1, Tan(angle * Pi / 180), 0};
Point(4) = {1, 1, 0};
Point(5) = {-0.2, 1, 0};
For i In {1:5}
  Line(i) = {i, i % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("wall") = {1, 2};
Physical Curve("outlet") = {3};
Physical Curve("top") = {4};
Physical Curve("inlet") = {5};
Physical Surface("fluid") = {1};
