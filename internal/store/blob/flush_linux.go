package blob

import (
	"os"

	"golang.org/x/sys/unix"
)

// startFlush has the disk begin on what a file holds so far. Sync will report any fault.
func startFlush(file *os.File) {
	_ = unix.SyncFileRange(int(file.Fd()), 0, 0, unix.SYNC_FILE_RANGE_WRITE)
}
