package main

import (
	"fmt"
	"math"
	"time"
)

const big = 1 << 100

func main() {
	var i8 int8 = -128
	var u64 uint64 = math.MaxUint64
	var f32 float32 = 16777216
	i64, m1, sh := int64(math.MinInt64), int64(-1), uint64(1<<63)
	fmt.Println(i8/int8(m1), i8%int8(m1), i64/m1, i64%m1, -i8, i8>>sh, u64<<sh, u64>>64, u64/3, u64%10, u64 > 1, float64(u64), float32(u64), uint64(float64(sh)))
	f32++
	var x float32 = 0.1
	odd := int64(1<<53 + 1<<29 + 1)
	fmt.Println(f32, x*x, x*x == 0.010000001, float64(x), x+0.2, x/3, float32(odd), float32(uint64(odd)), big/1e30, complex64(complex(1, 3))/3, complex(x, x)*complex(x, 1))
	var c complex128
	fmt.Println(1/c, c/c, string(rune(i64)), string(rune(0xd800)), []byte(string([]rune{-1, 'é'})), int32(u64), uint8(i8), int(float64(m1)*2.9), -7/2, -7%int(m1-2), m1&^5, ^u64)
	var b byte = 200
	b += 100
	b <<= 3
	b /= 3
	fmt.Println(b, b-100, -b, b*b > 255-1, 'a'+b, uint32(1)<<b>>3, 1.0<<3, min(i8, 3), max("a", string(b)), time.Duration(b)*time.Millisecond/3)
}
