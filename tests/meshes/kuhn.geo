// Two layers of a rectangle, meshed as Interlayer meshes them at H = 1/4.
// gmsh -2 kuhn.geo
Point(1) = {0, 0, 0};   Point(2) = {2, 0, 0};
Point(3) = {0, 0.5, 0}; Point(4) = {2, 0.5, 0};
Point(5) = {0, 1, 0};   Point(6) = {2, 1, 0};
Line(1) = {1, 2}; Line(2) = {3, 4}; Line(3) = {5, 6};
Line(4) = {1, 3}; Line(5) = {2, 4}; Line(6) = {3, 5}; Line(7) = {4, 6};
Curve Loop(1) = {1, 5, -2, -4}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -3, -6}; Plane Surface(2) = {2};
Transfinite Curve{1:3} = 9;
Transfinite Curve{4:7} = 3;
Transfinite Surface{1} = {1, 2, 4, 3} Right;
Transfinite Surface{2} = {3, 4, 6, 5} Right;
Physical Surface("lower") = {1};
Physical Surface("upper") = {2};
Physical Curve("walls") = {1, 4:7};
Physical Curve("top") = {3};
