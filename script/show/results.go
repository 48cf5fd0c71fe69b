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

// clustered is a structure that divides its vertices into clusters.
type clustered interface{ Clusters() *topo.Field }

// layerOf returns the picture of a value, if it has one.
func layerOf(value any) (Layer, bool) {
	if isNil(value) {
		return Layer{}, false
	}
	switch v := value.(type) {
	case Layer:
		return v, v.add != nil
	case *topo.Mesh:
		return bodyLayer(v, func() body { return body{mesh: v} }), true
	case *topo.Field:
		return bodyLayer(v, func() body { return onField(v) }), v.Mesh() != nil
	case clustered:
		return Regions(v.Clusters()), true
	case topo.Complex:
		return layerOf(v.Mesh())
	case *critical.Result:
		return resultLayer(v, (*stage).addCriticalPoints), v.Field != nil
	case *gradient.Gradient:
		return resultLayer(v, (*stage).addGradient), v.Field != nil
	case *morsesmale.Result:
		return resultLayer(v, (*stage).addMorseSmale), v.Field != nil
	case *persistence.Diagram:
		return resultLayer(v, (*stage).addDiagram), v.Field != nil
	case *persistence.Barcode:
		return resultLayer(v, (*stage).addBarcode), v.Field != nil
	case *persistence.Curve:
		return resultLayer(v, (*stage).addPersistenceCurve), true
	case *reeb.Graph:
		return resultLayer(v, (*stage).addReebGraph), v.Field != nil
	case *reeb.Trace:
		return resultLayer(v, (*stage).addTrace), true
	case reeb.Trace:
		return layerOf(&v)
	case *mtfg.Model:
		return resultLayer(v, (*stage).addModel), true
	case *mtfg.Extraction:
		return resultLayer(v, (*stage).addExtraction), v.Gradient != nil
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

func describeType(value any) string {
	switch {
	case value == nil:
		return "nil"
	case isNil(value):
		return fmt.Sprintf("a nil %T", value)
	}
	return fmt.Sprintf("a %T", value)
}
