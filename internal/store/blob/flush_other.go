//go:build !linux

package blob

import "os"

func startFlush(*os.File) {}
