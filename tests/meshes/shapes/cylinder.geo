// Half of a shallow cylinder of radius 100 on a flat. They touch at the origin.
fine = 0.08; coarse = 6;
Point(1) = {0, 0, 0, fine}; Point(2) = {1.5, 0, 0, fine}; Point(3) = {20, 0, 0, coarse};
Point(4) = {20, -20, 0, coarse}; Point(5) = {0, -20, 0, coarse};
Point(6) = {0, 0, 0, fine}; Point(7) = {1.4, 100 - Sqrt(100^2 - 1.4^2), 0, fine};
Point(8) = {20, 100 - Sqrt(100^2 - 20^2), 0, coarse};
Point(9) = {20, 20, 0, coarse}; Point(10) = {0, 20, 0, coarse}; Point(11) = {0, 100, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};
Circle(6) = {6, 11, 7}; Circle(7) = {7, 11, 8}; Line(8) = {8, 9}; Line(9) = {9, 10}; Line(10) = {10, 6};
Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Curve Loop(2) = {6:10}; Plane Surface(2) = {2};
Physical Surface("base") = {1}; Physical Surface("slab") = {2};
Physical Curve("floor") = {4}; Physical Curve("sides") = {5, 10}; Physical Curve("top") = {9};
Physical Curve("joint") = {1, 2, 6, 7}; Physical Curve("arc") = {6, 7};
