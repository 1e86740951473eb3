// The front of a unit cylinder, in curved quads whose outer rows follow a hypersonic bow shock.
//   gmsh -2 cylinder.geo -setnumber across 32 -o fine.msh
DefineConstant[across = 16];
Mesh.MshFileVersion = 4.1;
Mesh.ElementOrder = 2;
Mesh.RecombineAll = 1;

Point(1) = {0, 0, 0};
Point(2) = {0, 1, 0};
Point(3) = {-1, 0, 0};
Point(4) = {0, -1, 0};
Point(5) = {0, 3, 0};
Point(6) = {-1.7, 0, 0};
Point(7) = {0, -3, 0};
Circle(1) = {3, 1, 2};
Circle(2) = {3, 1, 4};
Ellipse(3) = {6, 1, 5, 5};
Ellipse(4) = {6, 1, 7, 7};
Line(5) = {2, 5};
Line(6) = {3, 6};
Line(7) = {4, 7};
Curve Loop(1) = {1, 5, -3, -6};
Curve Loop(2) = {6, 4, -7, -2};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve {1:4} = 1.5 * across + 1;
Transfinite Curve {5:7} = across + 1;
Transfinite Surface {1, 2};

Physical Curve("wall") = {1, 2};
Physical Curve("inlet") = {3, 4};
Physical Curve("outlet") = {5, 7};
Physical Surface("fluid") = {1, 2};
