// Half of a pin that rests in a hole of radius 10 with the clearance c, in a wide plate.
// gmsh -2 -order 2 -format msh22 pin.geo
// With -setnumber matching 1, the nodes of the two faces lie opposite each other.
DefineConstant[matching = 0, c = 0.002];
h = 3; far = 600;
Point(1) = {0, 0, 0, h}; Point(2) = {0, -10, 0, h}; Point(3) = {10, 0, 0, h}; Point(4) = {0, 10, 0, h};
Point(5) = {0, -far, 0, far / 2}; Point(6) = {far, 0, 0, far / 2}; Point(7) = {0, far, 0, far / 2};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 7};
Circle(4) = {7, 1, 6}; Circle(5) = {6, 1, 5}; Line(6) = {5, 2};
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};
Point(11) = {0, -c, 0, 0.2}; Point(12) = {0, -10, 0, h}; Point(13) = {10 - c, -c, 0, h}; Point(14) = {0, 10 - 2 * c, 0, h};
Circle(11) = {12, 11, 13}; Circle(12) = {13, 11, 14}; Line(13) = {14, 11}; Line(14) = {11, 12};
Curve Loop(2) = {11:14}; Plane Surface(2) = {2};
Transfinite Curve{1, 2} = 7; Transfinite Curve{11, 12} = matching ? 7 : 9;
Physical Surface("plate") = {1}; Physical Surface("pin") = {2};
Physical Curve("bore") = {1, 2}; Physical Curve("skin") = {11, 12};
Physical Curve("rim") = {4, 5}; Physical Curve("axis") = {3, 6, 13, 14};
