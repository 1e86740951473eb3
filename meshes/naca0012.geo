// A NACA 0012 airfoil of chord 1 with a sharp trailing edge, in a circle, in curved cells.
// `size` is the spacing at mid-chord.
//   gmsh -2 naca0012.geo -setnumber size 0.015 -o fine.msh
DefineConstant[size = 0.04, quads = 0, order = 2, radius = 30];
Mesh.MshFileVersion = 4.1;
Mesh.ElementOrder = order;
Mesh.RecombineAll = quads;

// From the trailing edge over the upper side and back along the lower one.
n = 100;
For i In {0:2 * n - 1}
  x = 0.5 * (1 + Cos(Pi * i / n));
  y = 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1036 * x^4);
  Point(i + 1) = {x, (i == 0) ? 0 : ((i < n) ? y : -y), 0};
EndFor
Spline(1) = {1:n + 1};
Spline(2) = {n + 1:2 * n, 1};

Point(1001) = {0.5, 0, 0};
Point(1002) = {0.5 + radius, 0, 0};
Point(1003) = {0.5 - radius, 0, 0};
Circle(3) = {1002, 1001, 1003};
Circle(4) = {1003, 1001, 1002};
Curve Loop(1) = {3, 4};
Curve Loop(2) = {1, 2};
Plane Surface(1) = {1, 2};

// Cells grow with the distance from the chord, and from smaller sizes at its two ends.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * min(1 + 6 * sqrt(y^2 + max(abs(x - 0.5) - 0.5, 0)^2), min(0.2 + 7 * sqrt(x^2 + y^2), 0.4 + 7 * sqrt((x - 1)^2 + y^2)))", size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;

Physical Curve("airfoil") = {1, 2};
Physical Curve("farfield") = {3, 4};
Physical Surface("fluid") = {1};
