//go:build !(linux || darwin || freebsd)

package blob

import "os"

func tryLock(*os.File) bool { return false }
