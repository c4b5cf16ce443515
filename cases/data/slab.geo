// A unit square or cube, leant over so that x = z/2 on its left wall.
//   gmsh -2 slab.geo -o slab-triangles.msh
//   gmsh -3 slab.geo -setnumber solid 1 -o slab-tetrahedra.msh
//   gmsh -3 slab.geo -setnumber solid 1 -setnumber bricks 1 -o slab-hexahedra.msh
DefineConstant[solid = 0, bricks = 0];
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1.5, 0, 1};
Point(4) = {0.5, 0, 1};
For i In {1:4}
  Line(i) = {i, 1 + i%4};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Transfinite Curve{1:4} = 4 - solid;
If (bricks)
  Transfinite Surface{1};
  Recombine Surface{1};
  parts[] = Extrude {0, 1, 0} {Surface{1}; Layers{2}; Recombine;};
ElseIf (solid)
  Transfinite Surface{1};
  parts[] = Extrude {0, 1, 0} {Surface{1}; Layers{2};};
EndIf
If (solid)
  Physical Surface("bottom") = {parts[2]};
  Physical Surface("right") = {parts[3]};
  Physical Surface("top") = {parts[4]};
  Physical Surface("left") = {parts[5]};
  Physical Surface("ends") = {1, parts[0]};
  Physical Volume("rock") = {parts[1]};
Else
  Physical Curve("bottom") = {1};
  Physical Curve("right") = {2};
  Physical Curve("top") = {3};
  Physical Curve("left") = {4};
  Physical Surface("rock") = {1};
EndIf
