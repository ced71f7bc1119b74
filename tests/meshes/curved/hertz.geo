// A quarter circle of radius 20 on a block. About four facets lie across half a contact of width 0.4.
// gmsh -2 -order 2 -format msh22 -setnumber matching 1 hertz.geo -o hertz-matching.msh
// gmsh -2 -order 2 -format msh22 hertz.geo
DefineConstant[matching = 0];
a = 0.3; h = 0.05;
Point(1) = {0, 0, 0, h}; Point(2) = {0, 20, 0, 10}; Point(3) = {20, 20, 0, 10};
Point(4) = {a, 20 - Sqrt(400 - a * a), 0, h};
Circle(1) = {1, 2, 4}; Circle(2) = {4, 2, 3}; Line(3) = {3, 2}; Line(4) = {2, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Point(5) = {0, 0, 0, h}; Point(6) = {a, 0, 0, h};
Point(7) = {20, 0, 0, 10}; Point(8) = {20, -20, 0, 10}; Point(9) = {0, -20, 0, 10};
Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 8}; Line(8) = {8, 9}; Line(9) = {9, 5};
Curve Loop(2) = {5:9}; Plane Surface(2) = {2};
Transfinite Curve{1} = 7; Transfinite Curve{5} = matching ? 7 : 9;
Physical Surface("round") = {1}; Physical Surface("block") = {2};
Physical Curve("arc") = {1, 2}; Physical Curve("flat") = {5, 6};
Physical Curve("cut") = {3}; Physical Curve("floor") = {8}; Physical Curve("axis") = {4, 9};
