//go:build !linux

package hugepage

func advise([]byte) {}

func adviseAgainst([]byte) {}

func provide(_, _ uintptr) bool { return false }
