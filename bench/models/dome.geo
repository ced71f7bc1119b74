// A cap on a base, with a spherical interface between them. `-setnumber h` sets the size of the tetrahedra.
SetFactory("OpenCASCADE");
DefineConstant[h = 0.1];
Box(1) = {0, 0, 0, 2, 2, 1};
Sphere(2) = {1, 1, -4.3, 5};
BooleanIntersection(3) = {Volume{1};}{Volume{2};};
BooleanDifference(4) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Coherence;
e = 1e-3;
Physical Volume("base") = {3};
Physical Volume("cap") = {4};
Physical Surface("floor") = Surface In BoundingBox{-e, -e, -e, 2 + e, 2 + e, e};
Physical Surface("top") = Surface In BoundingBox{-e, -e, 1 - e, 2 + e, 2 + e, 1 + e};
Physical Surface("left") = Surface In BoundingBox{-e, -e, -9, e, 2 + e, 9};
Physical Surface("right") = Surface In BoundingBox{2 - e, -e, -9, 2 + e, 2 + e, 9};
Mesh.MeshSizeMin = h;
Mesh.MeshSizeMax = h;
