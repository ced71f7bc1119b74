// Two layers of one unit square in plan. kind = 0: hexahedra, 1: prisms, 2: hexahedra under pyramids and tetrahedra.
Point(1) = {0, 0, 0, 0.6}; Point(2) = {1, 0, 0, 0.6}; Point(3) = {1, 1, 0, 0.6}; Point(4) = {0, 1, 0, 0.6};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
If (kind != 1) Recombine Surface{1}; EndIf
a[] = Extrude{0, 0, 0.5}{Surface{1}; Layers{1}; Recombine;};
If (kind == 2) b[] = Extrude{0, 0, 0.5}{Surface{a[0]};};
Else b[] = Extrude{0, 0, 0.5}{Surface{a[0]}; Layers{1}; Recombine;}; EndIf
Physical Volume("base") = {a[1]}; Physical Volume("slab") = {b[1]};
Physical Surface("floor") = {1}; Physical Surface("top") = {b[0]}; Physical Surface("sides") = {a[{2:5}], b[{2:5}]};
