package hugepage

import "syscall"

// advise is only a hint, so a refusal changes nothing.
func advise(data []byte) { _ = syscall.Madvise(data, syscall.MADV_HUGEPAGE) }

func keepSmall(start, bytes uintptr) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, bytes, syscall.MADV_NOHUGEPAGE)
}

// provide fails on a kernel before 5.14.
func provide(start, bytes uintptr) bool {
	const populateWrite = 23 // MADV_POPULATE_WRITE
	_, _, errno := syscall.RawSyscall(syscall.SYS_MADVISE, start, bytes, populateWrite)
	return errno == 0
}
