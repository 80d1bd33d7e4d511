//go:build !linux

package hugepage

func advise([]byte) {}

func populate(_, _ uintptr) {}
