// A pin of radius 0.99 that rests in a hole of radius 1.
SetFactory("OpenCASCADE");
Rectangle(1) = {-2, -2, 0, 4, 4}; Disk(2) = {0, 0, 0, 1};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Disk(3) = {0, -0.01, 0, 0.99};
joint() = Curve In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 1};
floor() = Curve{:}; floor() -= joint();
Transfinite Curve{floor()} = 5; Transfinite Curve{joint()} = 49;
Mesh.MeshSizeMin = 0.35;
Physical Surface("base") = {1}; Physical Surface("slab") = {3};
Physical Curve("joint") = {joint()}; Physical Curve("floor") = {floor()};
