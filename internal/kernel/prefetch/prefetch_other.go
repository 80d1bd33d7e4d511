//go:build !amd64

package prefetch

import "unsafe"

func targets(unsafe.Pointer, uintptr, unsafe.Pointer, uintptr, int) {}

func lines(unsafe.Pointer, uintptr) {}

func claim(unsafe.Pointer, uintptr, unsafe.Pointer, uintptr, int) {}
