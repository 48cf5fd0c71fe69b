package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"math/big"
	"os"
	"sort"
	"strings"
	"sync"
	"time"
)

type Buf struct {
	bytes.Buffer
	name string
}
type Stamp struct{ time.Time }
type Locked struct {
	*sync.RWMutex
	sort.IntSlice
}
type MyTime time.Time
type MyBuilder strings.Builder
type Rev struct{ sort.Interface }

func (r Rev) Less(i, j int) bool { return r.Interface.Less(j, i) }

type Deep struct{ Mid }
type Mid struct{ *Buf }
type Ctx struct{ context.Context }
type Num struct{ big.Int }

func main() {
	b := &Buf{name: "n"}
	fmt.Fprint(Deep{Mid{b}}, "hello")
	fmt.Println(b, b.Len(), Deep{Mid{b}}, Stamp{time.Unix(0, 0).UTC()}, time.Time(MyTime{}).Year())
	j, _ := json.Marshal(struct {
		S Stamp
		N *Num
	}{N: &Num{*big.NewInt(4)}})
	l := Locked{new(sync.RWMutex), []int{1, 3, 2}}
	var locker sync.Locker = l
	locker.Lock()
	sort.Sort(Rev{l})
	var mb MyBuilder
	(*strings.Builder)(&mb).WriteString("x")
	c, cancel := context.WithCancel(Ctx{context.Background()})
	cancel()
	fmt.Println(string(j), l.IntSlice, l.TryLock(), (*strings.Builder)(&mb).Len(), c.Err(), Stamp{} == Stamp{}, (*bytes.Buffer).Len(&b.Buffer), (*Buf).Len(b), time.Month.String(2))
	pt := image.Point{1, 2}
	pt.X++
	r := image.Rectangle{Max: pt}
	r.Max.Y *= 3
	var pe *fs.PathError
	_, err := os.Open("/no/such")
	fmt.Println(r, errors.As(err, &pe), pe.Op, pe.Err, errors.Is(err, fs.ErrNotExist), map[image.Point]int{pt: 1}[image.Pt(2, 2)], err.(interface{ Timeout() bool }).Timeout())
}
