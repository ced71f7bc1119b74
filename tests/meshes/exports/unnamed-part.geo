// Two squares, of which only one has a name.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {3, 0, 0, 1, 1};
Physical Surface("slab") = {1}; Physical Curve("floor") = {1};
Mesh.MeshSizeMax = 0.5;
