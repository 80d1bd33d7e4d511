package prefetch

import "unsafe"

//go:noescape
func targets(table unsafe.Pointer, entrySize uintptr, items unsafe.Pointer, itemSize uintptr, count int)

//go:noescape
func lines(start unsafe.Pointer, size uintptr)

//go:noescape
func claim(table unsafe.Pointer, entrySize uintptr, items unsafe.Pointer, itemSize uintptr, count int)
