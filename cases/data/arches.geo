// Two squares under parabolic arches, which one second-order cell each follows exactly. The west is cut into
// triangles; the east, under z = 1 + x (1 - x), is a quadrilateral.
//   gmsh -2 arches.geo
Point(1) = {-1, 0, 0};
Point(2) = {0, 0, 0};
Point(3) = {1, 0, 0};
Point(4) = {1, 1, 0};
Point(5) = {0, 1, 0};
Point(6) = {-1, 1, 0};
Point(7) = {0.5, 1.5, 0};
Point(8) = {-0.5, 1.5, 0};
For i In {1:3}
  Line(i) = {i, i + 1};
EndFor
Bezier(4) = {4, 7, 5};
Bezier(5) = {5, 8, 6};
Line(6) = {6, 1};
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6};
Curve Loop(2) = {2, 3, 4, -7};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve{1:7} = 2;
Transfinite Surface{1, 2};
Recombine Surface{2};
Physical Curve("arch") = {4};
Physical Curve("others") = {1, 2, 3, 5, 6};
Physical Surface("west") = {1};
Physical Surface("east") = {2};
Mesh.ElementOrder = 2;
Mesh.MinimumCurveNodes = 2;
