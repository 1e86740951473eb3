// Shared by the unstructured meshes, after they have defined `size` and `quads`.
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Mesh.MshFileVersion = 4.1;
If (quads)
  Mesh.RecombineAll = 1;
  Mesh.RecombinationAlgorithm = 1;  // Blossom
  Mesh.Smoothing = 5;
EndIf
