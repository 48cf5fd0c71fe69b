package meshio

import (
	"bytes"
	"strings"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/fem"
	"github.com/topokernel/topokernel/topo/meshio/internal/raster"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
	"github.com/topokernel/topokernel/topo/meshio/internal/surface"
	"github.com/topokernel/topokernel/topo/meshio/internal/vtk"
)

type reader = func(*scan.Scanner) topo.MeshData

// headSize is how much of a file is searched for its first word.
const headSize = 8 << 10

// detect picks the reader for a file without reading any of it.
func detect(s *scan.Scanner) reader {
	head := s.Peek(headSize)
	head = head[:min(len(head), headSize)]
	if len(bytes.TrimSpace(head)) == 0 && len(head) < headSize {
		s.Fail("the file is empty")
	}
	if s.IsBinarySTL() {
		return surface.ReadSTL
	}
	for _, pick := range []func(*scan.Scanner, []byte) reader{bySignature, byFirstWord, byExtension} {
		if read := pick(s, head); read != nil {
			return read
		}
	}
	s.Fail("the format is none of VTK, OFF, OBJ, PLY, STL, Gmsh, Medit, TetGen, .ts, .tri, NRRD, .npy, Esri ASCII and PNG; the file starts with %.24q", head)
	return nil
}

func bySignature(s *scan.Scanner, head []byte) reader {
	text := strings.ToLower(strings.Join(strings.Fields(string(head[:min(len(head), 256)])), " "))
	switch starts := func(signature string) bool { return bytes.HasPrefix(head, []byte(signature)) }; {
	case starts("\x93NUMPY"):
		return raster.ReadNPY
	case starts("\x89PNG"):
		return raster.ReadPNG
	case starts("\x89HDF"), starts("CDF\x01"), starts("CDF\x02"):
		s.Fail("HDF5 and NetCDF files are not read: save the data as .vtu or .npy")
	case starts("PK\x03\x04"):
		s.Fail("this is a ZIP archive, as .npz files are: unpack it first")
	case starts("version https://git-lfs"):
		s.Fail("this is a Git LFS pointer, not the data: fetch the real file")
	case strings.HasPrefix(text, "# vtk datafile"), strings.HasPrefix(text, "#vtk datafile"):
		return vtk.ReadLegacy
	case strings.HasPrefix(text, "nrrd0"):
		return raster.ReadNRRD
	case strings.HasPrefix(text, "<") && bytes.Contains(head, []byte("<VTKFile")):
		return vtk.ReadXML
	}
	return nil
}

func byFirstWord(s *scan.Scanner, head []byte) reader {
	words := scan.New(s.Path, bytes.NewReader(head), headSize, false)
	words.Comment = '#'
	first := words.Word()
	switch word := strings.ToLower(string(first)); {
	case surface.IsOFF(first):
		return surface.ReadOFF
	case raster.IsEsriKey(first):
		return raster.ReadEsri
	case word == "ply":
		return surface.ReadPLY
	case word == "solid":
		return surface.ReadSTL
	case word == "$meshformat" || word == "$comments":
		return fem.ReadGmsh
	case word == "meshversionformatted":
		return fem.ReadMedit
	case word == "v" || word == "o" || word == "g" || word == "mtllib":
		return surface.ReadOBJ
	case word == "mfem" || word == "gocad":
		s.Fail("this is a file of %s's own format, which is not read: save it as VTK or OFF", strings.ToUpper(word))
	}
	return nil
}

func byExtension(s *scan.Scanner, _ []byte) reader {
	switch scan.Extension(s.Path) {
	case ".raw":
		s.Fail("a raw file does not state its sizes: use ReadRaw, or open the header that goes with it")
	case ".csv":
		s.Fail("a CSV file holds no cells: put its fields on a mesh with AttachFields")
	}
	return map[string]reader{
		".vtk": vtk.ReadLegacy, ".vtu": vtk.ReadXML, ".vtp": vtk.ReadXML, ".vti": vtk.ReadXML, ".vtr": vtk.ReadXML, ".vts": vtk.ReadXML,
		".off": surface.ReadOFF, ".obj": surface.ReadOBJ, ".ply": surface.ReadPLY, ".stl": surface.ReadSTL,
		".msh": fem.ReadGmsh, ".mesh": fem.ReadMedit, ".meshb": fem.ReadMedit,
		".node": fem.ReadTetGen, ".ele": fem.ReadTetGen, ".ts": fem.ReadTS, ".tri": fem.ReadTri,
		".nrrd": raster.ReadNRRD, ".nhdr": raster.ReadNRRD, ".npy": raster.ReadNPY, ".asc": raster.ReadEsri, ".png": raster.ReadPNG,
	}[scan.Extension(s.Path)]
}
