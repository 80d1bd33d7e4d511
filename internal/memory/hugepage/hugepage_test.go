package hugepage

import (
	"runtime"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

func TestUnclearedSlicesAreAlignedAndKeepWhatIsWritten(t *testing.T) {
	lengths := []int{0, 1, 4095, 4096, 4097, 1 << 19}
	var lists [][]uint64
	for i, length := range lengths {
		list := Uncleared[uint64](length)
		require.Zero(t, uintptr(unsafe.Pointer(unsafe.SliceData(list)))%8)
		for at := range list {
			list[at] = uint64(i)
		}
		lists = append(lists, list)
		runtime.GC()
	}
	for i, list := range lists {
		require.True(t, slices.Equal(slices.Repeat([]uint64{uint64(i)}, lengths[i]), list))
	}
}
