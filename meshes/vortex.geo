// A doubly periodic square for the isentropic vortex.
//   gmsh -2 vortex.geo -setnumber size 0.25 -setnumber quads 1 -o fine.msh
DefineConstant[size = 0.5, quads = 0];
Include "options.geo";

Point(1) = {0, -5, 0};
Point(2) = {10, -5, 0};
Point(3) = {10, 5, 0};
Point(4) = {0, 5, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 3};
Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};
Periodic Curve {2} = {4} Translate {10, 0, 0};
Periodic Curve {3} = {1} Translate {0, 10, 0};

Physical Curve("left") = {4};
Physical Curve("right") = {2};
Physical Curve("bottom") = {1};
Physical Curve("top") = {3};
Physical Surface("fluid") = {1};
