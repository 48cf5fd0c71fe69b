// Package radix sorts ids by unsigned keys in linear time.
package radix

const (
	digitBits = 11
	digitMask = 1<<digitBits - 1
)

// Sort orders keys ascending and moves ids along, keeping the order of equal
// keys. It overwrites its arguments, and returns the sorted slices and a spare
// one as long as ids.
func Sort[K uint32 | uint64](keys []K, ids []int32) (sortedKeys []K, sortedIDs, spare []int32) {
	var varying K
	for _, k := range keys {
		varying |= k ^ keys[0]
	}
	otherKeys, otherIDs := make([]K, len(keys)), make([]int32, len(ids))
	for shift := 0; varying>>shift != 0; shift += digitBits {
		for (varying>>shift)&1 == 0 {
			shift++
		}
		var next [digitMask + 1]int32
		for _, k := range keys {
			next[(k>>shift)&digitMask]++
		}
		var sum int32
		for digit, count := range next {
			next[digit] = sum
			sum += count
		}
		for i, k := range keys {
			slot := &next[(k>>shift)&digitMask]
			otherKeys[*slot], otherIDs[*slot] = k, ids[i]
			*slot++
		}
		keys, otherKeys, ids, otherIDs = otherKeys, keys, otherIDs, ids
	}
	return keys, ids, otherIDs
}
