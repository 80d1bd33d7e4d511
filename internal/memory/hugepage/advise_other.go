//go:build !linux

package hugepage

func advise([]byte) {}

func keepSmall(uintptr, uintptr) {}

func provide(_, _ uintptr) bool { return false }
