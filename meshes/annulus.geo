// A quarter annulus for the supersonic vortex, in curved cells. The inlet lies on the x axis.
// `size` is the radial spacing; cells are about 1.6 times as long as that.
//   gmsh -2 annulus.geo -setnumber size 0.048 -setnumber quads 1 -setnumber order 2 -o fine.msh
DefineConstant[size = 0.192, quads = 0, order = 3];
Mesh.MshFileVersion = 4.1;
Mesh.ElementOrder = order;
Mesh.RecombineAll = quads;
outer = 1.384;
across = Max(1, Round((outer - 1) / size));

Point(1) = {1, 0, 0};
Point(2) = {outer, 0, 0};
Point(3) = {0, outer, 0};
Point(4) = {0, 1, 0};
Point(5) = {0, 0, 0};
Line(1) = {1, 2};
Circle(2) = {2, 5, 3};
Line(3) = {3, 4};
Circle(4) = {4, 5, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Transfinite Curve {1, 3} = across + 1;
Transfinite Curve {2, 4} = 3 * across + 1;
Transfinite Surface {1};

Physical Curve("inner") = {4};
Physical Curve("outer") = {2};
Physical Curve("inlet") = {1};
Physical Curve("outlet") = {3};
Physical Surface("fluid") = {1};
