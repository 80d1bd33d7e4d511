//go:build linux || darwin || freebsd

package blob

import (
	"os"
	"syscall"
)

// tryLock takes a lock that ends when the file is closed, or its process ends in any way.
func tryLock(file *os.File) bool {
	return syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil
}
