// A section of 3000 m by 1000 m: sediment over a salt dome.
//   gmsh -2 dome.geo
h = 140;
Point(1) = {0, 0, -1000, h};
Point(2) = {1000, 0, -1000, h/2};
Point(3) = {1250, 0, -550, h/2};
Point(4) = {1750, 0, -550, h/2};
Point(5) = {2000, 0, -1000, h/2};
Point(6) = {3000, 0, -1000, h};
Point(7) = {3000, 0, 0, h};
Point(8) = {0, 0, 0, h};
For i In {1:8}
  Line(i) = {i, 1 + i%8};
EndFor
Line(9) = {2, 5};
Curve Loop(1) = {1:8};
Curve Loop(2) = {9, -4, -3, -2};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Physical Curve("base") = {1, 9, 5};
Physical Curve("surface") = {7};
Physical Curve("sides") = {6, 8};
Physical Surface("sediment") = {1};
Physical Surface("salt") = {2};
