package memory

import "syscall"

func adviseHugePages(block []byte) {
	_ = syscall.Madvise(block, syscall.MADV_HUGEPAGE) // a kernel without them only runs slower
}
