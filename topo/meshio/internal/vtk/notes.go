package vtk

import (
	"fmt"
	"slices"

	"github.com/topokernel/topokernel/topo"
)

func textNote(name string) string { return fmt.Sprintf("array %q holds text, and was left out", name) }

// ghostNotes warns of the points and cells that VTK would hide.
func ghostNotes(data topo.MeshData) []string {
	for _, a := range slices.Concat(data.PointArrays, data.CellArrays) {
		if marks, ok := a.Values.(topo.Uint8s); ok && a.Name == "vtkGhostType" && slices.ContainsFunc(marks, func(m uint8) bool { return m != 0 }) {
			return []string{"points or cells that vtkGhostType marks as hidden or duplicate were kept"}
		}
	}
	return nil
}
