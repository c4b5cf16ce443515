// The ring between the radii 1 and 2, in curved cells.
//   gmsh -2 annulus.geo -o annulus-triangles.msh
//   gmsh -2 annulus.geo -setnumber quads 1 -o annulus-quads.msh
DefineConstant[quads = 0];
Point(1) = {0, 0, 0};
For i In {0:3}
  Point(10 + i) = {Cos(i*Pi/2), Sin(i*Pi/2), 0};
  Point(20 + i) = {2*Cos(i*Pi/2), 2*Sin(i*Pi/2), 0};
EndFor
For i In {0:3}
  Circle(10 + i) = {10 + i, 1, 10 + (i + 1)%4};
  Circle(20 + i) = {20 + i, 1, 20 + (i + 1)%4};
EndFor
Curve Loop(1) = {20:23};
Curve Loop(2) = {10:13};
Plane Surface(1) = {1, 2};
Transfinite Curve{10:13} = 9;
Transfinite Curve{20:23} = 13;
Physical Curve("inner") = {10:13};
Physical Curve("outer") = {20:23};
Physical Surface("rock") = {1};
Mesh.RecombineAll = quads;
Mesh.ElementOrder = 2;
