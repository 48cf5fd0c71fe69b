package page

import (
	"math"
	"strconv"
)

// RoundStep returns the step of 1, 2 or 5 times a power of ten that cuts a range
// into about the given number of parts.
func RoundStep(low, high float64, parts int) float64 {
	rough := high/float64(parts) - low/float64(parts)
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	switch lead := rough / power; {
	case lead < 1.5:
		return power
	case lead < 3.2:
		return 2 * power
	case lead < 7:
		return 5 * power
	}
	return 10 * power
}

// A Tick is a labelled value on a scale.
type Tick struct {
	Value float64
	Label string
}

// Ticks returns about the given number of round values from low to high, with
// just enough digits to tell them apart.
func Ticks(low, high float64, count int) []Tick {
	step := RoundStep(low, high, count)
	if !(step > 0) || math.IsInf(step, 0) || low+step == low || high-step == high {
		return []Tick{{low, strconv.FormatFloat(low, 'g', 6, 64)}}
	}
	place := int(math.Floor(math.Log10(step) + 1e-9))
	lead := int(math.Floor(math.Log10(max(-low, high))))
	var ticks []Tick
	first := math.Ceil(low/step - 1e-9)
	for i := range 4 * count {
		value := (first+float64(i))*step + 0
		if value-high > step*1e-9 {
			break
		}
		label := strconv.FormatFloat(value, 'f', max(0, -place), 64)
		if lead > 5 || lead < -4 {
			label = strconv.FormatFloat(value, 'g', max(1, lead-place+1), 64)
		}
		ticks = append(ticks, Tick{value, label})
	}
	return ticks
}
