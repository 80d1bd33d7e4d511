package main

import (
	"runtime"
	"syscall"
)

// preferHugePages asks for huge pages under the heap. The kernels jump about in large arrays,
// and run about a tenth faster with fewer address translations.
//
// Go offers no setting for this. So a large slice is allocated, never touched, marked, and freed:
// the mark stays on its addresses, which the heap then reuses.
func preferHugePages() {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return
	}
	size := min(uint64(info.Totalram)*uint64(info.Unit)/8, 1<<30) //nolint:unconvert // It is narrower on 32-bit systems.
	_ = syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) // only a hint
	runtime.GC()
}
