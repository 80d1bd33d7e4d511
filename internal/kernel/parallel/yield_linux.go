package parallel

import "syscall"

// yieldCore lets another thread have the core, should the system have put two on it. It cannot fail.
func yieldCore() { _, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) }
