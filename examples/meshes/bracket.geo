// A steel shelf bracket, in mm. Mesh it with: gmsh -3 -bin bracket.geo && gzip -9 bracket.msh
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 120, 30, 8};
Box(2) = {0, 0, -50, 8, 30, 50};
Cylinder(3) = {95, 15, -1, 0, 0, 10, 8};
Cylinder(4) = {50, 15, -1, 0, 0, 10, 8};
BooleanUnion(5) = {Volume{1}; Delete;}{Volume{2}; Delete;};
BooleanDifference(6) = {Volume{5}; Delete;}{Volume{3, 4}; Delete;};
Physical Volume("steel") = {6};
Physical Surface("wall") = Surface In BoundingBox{-1, -1, -51, 1, 31, 9};
Physical Surface("tip") = Surface In BoundingBox{119, -1, -1, 121, 31, 9};
Mesh.MeshSizeMax = 3;
