package hugepage

import "syscall"

// advise is only a hint, so a refusal changes nothing.
func advise(data []byte) { _ = syscall.Madvise(data, syscall.MADV_HUGEPAGE) }

func adviseAgainst(data []byte) { _ = syscall.Madvise(data, syscall.MADV_NOHUGEPAGE) }
