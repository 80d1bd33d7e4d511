package hugepage

import "golang.org/x/sys/unix"

// advise is only a hint, so a refusal changes nothing.
func advise(data []byte) { _ = unix.Madvise(data, unix.MADV_HUGEPAGE) }
