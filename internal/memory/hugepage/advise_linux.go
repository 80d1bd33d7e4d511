package hugepage

import "golang.org/x/sys/unix"

// Both calls are only hints, so a refusal changes nothing.

func advise(data []byte) { _ = unix.Madvise(data, unix.MADV_HUGEPAGE) }

func populate(start, bytes uintptr) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, bytes, unix.MADV_POPULATE_WRITE)
}
