// A sector of 50 degrees of a thick tube. Its sides slant.
a = 20 * Pi / 180; b = 70 * Pi / 180; h = 0.12;
Point(1) = {0, 0, 0}; Point(2) = {Cos(a), Sin(a), 0, h / 2}; Point(3) = {2 * Cos(a), 2 * Sin(a), 0, h};
Point(4) = {2 * Cos(b), 2 * Sin(b), 0, h}; Point(5) = {Cos(b), Sin(b), 0, h / 2};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Surface("tube") = {1}; Physical Curve("sides") = {1, 3}; Physical Curve("outer") = {2}; Physical Curve("inner") = {4};
