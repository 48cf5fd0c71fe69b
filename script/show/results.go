package show

import (
	"fmt"
	"reflect"

	"github.com/topokernel/topokernel/algorithms/critical"
	"github.com/topokernel/topokernel/algorithms/gradient"
	"github.com/topokernel/topokernel/algorithms/morsesmale"
	"github.com/topokernel/topokernel/algorithms/mtfg"
	"github.com/topokernel/topokernel/algorithms/persistence"
	"github.com/topokernel/topokernel/algorithms/reeb"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/compare"
)

// layerOf returns the picture of a value, if it has one.
func layerOf(value any) (Layer, bool) {
	if isNil(value) || isBlank(value) {
		return Layer{}, false
	}
	switch v := value.(type) {
	case Layer:
		return v, v.add != nil
	case *topo.Mesh:
		return bodyLayer(v, func() body { return body{mesh: v} }), true
	case *topo.Field:
		return bodyLayer(v, func() body { return onField(v) }), true
	case topo.Clustered:
		return Regions(v.Clusters()), true
	case topo.Complex:
		return layerOf(v.Mesh())
	case *critical.Result:
		return resultLayer(v, (*stage).addCriticalPoints), true
	case *gradient.Gradient:
		return resultLayer(v, (*stage).addGradient), true
	case *morsesmale.Result:
		return resultLayer(v, (*stage).addMorseSmale), true
	case *persistence.Diagram:
		return resultLayer(v, (*stage).addDiagram), true
	case *persistence.Barcode:
		return resultLayer(v, (*stage).addBarcode), true
	case *persistence.Curve:
		return resultLayer(v, (*stage).addPersistenceCurve), true
	case *reeb.Graph:
		return resultLayer(v, (*stage).addReebGraph), true
	case *reeb.Trace:
		return resultLayer(v, (*stage).addTrace), true
	case reeb.Trace:
		return layerOf(&v)
	case *mtfg.Model:
		return resultLayer(v, (*stage).addModel), true
	case *mtfg.Extraction:
		return resultLayer(v, (*stage).addExtraction), true
	case *mtfg.SizeCurve:
		return resultLayer(v, (*stage).addSizeCurve), true
	case *compare.Result:
		return resultLayer(v, (*stage).addComparison), len(v.Trials) > 0
	case topo.Geometric:
		return Layer{func(s *stage) error { return s.addGeometry(v.Geometry()) }}, true
	}
	return Layer{}, false
}

func resultLayer[R any](result R, add func(*stage, R) error) Layer {
	return Layer{func(s *stage) error { return add(s, result) }}
}

func isNil(value any) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

// isBlank reports a mesh, field or result that was declared but never computed.
// Not even its table can be asked for.
func isBlank(value any) bool {
	if isNil(value) {
		return false
	}
	switch v := value.(type) {
	case *topo.Mesh:
		return v.NumCells() == 0
	case *topo.Field:
		return v.Mesh() == nil
	case *critical.Result:
		return v.Field == nil
	case *gradient.Gradient:
		return v.Field == nil
	case *morsesmale.Result:
		return v.Field == nil
	case *persistence.Diagram:
		return v.Field == nil
	case *persistence.Barcode:
		return v.Field == nil
	case *persistence.Curve:
		return v.Field == nil
	case *reeb.Graph:
		return v.Field == nil
	case *mtfg.Extraction:
		return v.Gradient == nil
	}
	return false
}

func whyNoLayer(value any) string {
	switch value.(type) {
	case *Figure:
		return "is finished: Tile sets figures side by side"
	case []Layer, []any:
		return "is a list: pass a []any with ... after it"
	}
	return "has no picture"
}

func describe(value any) string {
	switch {
	case value == nil:
		return "nil"
	case isNil(value):
		return fmt.Sprintf("a nil %T", value)
	case isBlank(value):
		return fmt.Sprintf("an empty %T", value)
	}
	return fmt.Sprintf("a %T", value)
}
