MeshVersionFormatted 2
Dimension 3
SolAtVertices
5
1 1
1.5
2.5
3.5
4.5
5.5
End
