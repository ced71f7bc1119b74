// A quarter of a short tube with the radii 1 and 2.
DefineConstant[hexahedra = 0];
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0, 0.45}; Point(3) = {2, 0, 0, 0.8};
Point(4) = {0, 2, 0, 0.8}; Point(5) = {0, 1, 0, 0.45};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
If (hexahedra)
  Transfinite Curve{1, 3} = 3; Transfinite Curve{2, 4} = 5; Transfinite Surface{1}; Recombine Surface{1};
  Mesh.SecondOrderIncomplete = 1;
  e[] = Extrude{0, 0, 0.5}{Surface{1}; Layers{1}; Recombine;};
Else
  e[] = Extrude{0, 0, 0.5}{Surface{1};};
EndIf
Physical Volume("tube") = {e[1]};
Physical Surface("cuts") = {1, e[0], e[2], e[4]}; Physical Surface("bore") = {e[5]};
