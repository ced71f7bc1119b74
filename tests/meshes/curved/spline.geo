// Two meshes of one wavy spline, which is no conic.
Geometry.AutoCoherence = 0;
For k In {0:1}
  Point(10 * k + 1) = {0, 0, 0}; Point(10 * k + 2) = {1, 0.3, 0}; Point(10 * k + 3) = {2, -0.1, 0};
  Point(10 * k + 4) = {3, 0.1, 0}; Point(10 * k + 5) = {3, 1 - 2 * k, 0}; Point(10 * k + 6) = {0, 1 - 2 * k, 0};
  Spline(10 * k + 1) = {10 * k + 1:10 * k + 4}; Line(10 * k + 2) = {10 * k + 4, 10 * k + 5};
  Line(10 * k + 3) = {10 * k + 5, 10 * k + 6}; Line(10 * k + 4) = {10 * k + 6, 10 * k + 1};
  Curve Loop(k + 1) = {10 * k + 1:10 * k + 4}; Plane Surface(k + 1) = {k + 1};
  Transfinite Curve{10 * k + 1} = 14 + 5 * k;
EndFor
Mesh.MeshSizeMax = 0.5;
Physical Surface("upper") = {1}; Physical Surface("lower") = {2};
Physical Curve("wave") = {1, 11}; Physical Curve("top") = {3}; Physical Curve("walls") = {2, 4, 12, 13, 14};
