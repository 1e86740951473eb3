// Quirk's duct, in unit squares. The middle grid line zigzags by `offset`.
//   gmsh -2 duct.geo -setnumber length 800 -setnumber height 20 -o long.msh
DefineConstant[length = 300, height = 10, offset = 1e-3];
Mesh.MshFileVersion = 4.1;
Mesh.RecombineAll = 1;

// Points 1 to 4 are the corners, and the middle line starts at 10.
Point(1) = {0, 0, 0};
Point(2) = {length, 0, 0};
Point(3) = {length, height, 0};
Point(4) = {0, height, 0};
For i In {0:length}
  Point(10 + i) = {i, height / 2 + offset * (1 - 2 * (i % 2)), 0};
EndFor
For i In {0:length - 1}
  Line(10 + i) = {10 + i, 11 + i};
EndFor
last = 9 + length;
Line(1) = {1, 2};
Line(2) = {2, last + 1};
Line(3) = {1, 10};
Line(4) = {4, 3};
Line(5) = {last + 1, 3};
Line(6) = {10, 4};
Curve Loop(1) = {1, 2, -last:-10, -3};
Curve Loop(2) = {10:last, 5, -4, -6};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve {10:last} = 2;
Transfinite Curve {1, 4} = length + 1;
Transfinite Curve {2, 3, 5, 6} = height / 2 + 1;
Transfinite Surface {1} = {1, 2, last + 1, 10};
Transfinite Surface {2} = {10, last + 1, 3, 4};

Physical Curve("wall") = {1, 4};
Physical Curve("ends") = {2, 3, 5, 6};
Physical Surface("fluid") = {1, 2};
