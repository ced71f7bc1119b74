// A punch with a rounded edge on a wider base, in mm. Each has its own nodes. The axis is x = 0.
// gmsh -2 punch.geo
coarse = 25; fine = 1;
Point(1) = {0, 0, 0, coarse};     Point(2) = {100, 0, 0, coarse};
Point(3) = {100, 200, 0, coarse}; Point(4) = {42, 200, 0, fine};
Point(5) = {0, 200, 0, 5};
Point(6) = {0, 200, 0, 5};        Point(7) = {40, 200, 0, fine};
Point(8) = {50, 210, 0, fine};    Point(9) = {50, 300, 0, coarse};
Point(10) = {0, 300, 0, coarse};  Point(11) = {40, 210, 0}; // the fillet's centre

Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};
Line(6) = {6, 7}; Circle(7) = {7, 11, 8}; Line(8) = {8, 9}; Line(9) = {9, 10}; Line(10) = {10, 6};

Curve Loop(1) = {1:5};  Plane Surface(1) = {1};
Curve Loop(2) = {6:10}; Plane Surface(2) = {2};

Physical Surface("base") = {1};
Physical Surface("punch") = {2};
Physical Curve("floor") = {1};
Physical Curve("seat") = {3, 4};
Physical Curve("nose") = {6, 7};
Physical Curve("top") = {9};
