// Two layers of a box. Each has its own faces, and the lower one is meshed more coarsely.
// gmsh -3 box.geo -format msh22 -o box-2.2.msh; gmsh -3 box.geo -o box-4.1.msh
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0.5, 1, 1, 0.5};
Box(2) = {0, 0, 0, 1, 1, 0.5};
MeshSize{ PointsOf{ Volume{1}; } } = 0.6;
MeshSize{ PointsOf{ Volume{2}; } } = 1.1;
Physical Volume("upper") = {1};
Physical Volume("lower") = {2};
Physical Surface("sides") = {1:4, 7:10};
Physical Surface("contact") = {5, 12};
Physical Surface("top") = {6};
Physical Surface("floor") = {11};
