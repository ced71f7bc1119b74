// A cap on a wider base. They touch along an arc.
// gmsh -2 curved.geo
h = 0.2;
Point(1) = {0, 0, 0, h};     Point(2) = {3, 0, 0, h};
Point(3) = {3, 0.8, 0, h};   Point(4) = {2.4, 0.8, 0, h};
Point(5) = {0.6, 0.8, 0, h}; Point(6) = {0, 0.8, 0, h};
Point(7) = {0.6, 1.2, 0, h}; Point(8) = {2.4, 1.2, 0, h};
Point(9) = {1.5, 2.4, 0, h}; // the arc's centre

Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4};
Circle(4) = {4, 9, 5};
Line(5) = {5, 6}; Line(6) = {6, 1};
Line(7) = {4, 8}; Line(8) = {8, 7}; Line(9) = {7, 5};

Curve Loop(1) = {1:6};         Plane Surface(1) = {1};
Curve Loop(2) = {-4, 7, 8, 9}; Plane Surface(2) = {2};

Physical Surface("base") = {1};
Physical Surface("cap") = {2};
Physical Curve("contact") = {4};
Physical Curve("floor") = {1};
Physical Curve("sides") = {2, 6};
Physical Curve("top") = {8};
