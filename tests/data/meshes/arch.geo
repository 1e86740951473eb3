// The box [0, 2] x [0, 1] under a quarter circle, with area 1 + pi / 2: quads on the left,
// clockwise triangles on the right, and most of the quirks that a Gmsh file can have.
Point(1) = {0, 0, 3};
Point(2) = {1, 0, 3};
Point(3) = {2, 0, 3};
Point(4) = {2, 1, 3};
Point(5) = {1, Sqrt(2), 3};
Point(6) = {0, 1, 3};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Circle(4) = {4, 2, 5};
Circle(5) = {5, 2, 6};
Line(6) = {1, 6};
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, -6};
Curve Loop(2) = {7, -4, -3, -2};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve {:} = 3;
Transfinite Surface {:};
Recombine Surface {1};
Periodic Curve {3} = {6} Translate {2, 0, 0};

Physical Point("corner", 20) = {1};
Physical Curve("left", 1) = {6};
Physical Curve("right", 2) = {3};
Physical Curve("the roof", 3) = {4, 5};
Physical Curve(4) = {-5};
Physical Curve("middle", 5) = {7};
Physical Surface("fluid", 1) = {1, 2};
Physical Surface("half", 2) = {2};
