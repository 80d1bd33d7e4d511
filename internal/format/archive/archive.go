// Package archive finds the graph in a tar or zip archive. It only streams members, and never
// writes one to disk, so their paths can do no harm.
package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// Limits on what is listed.
const (
	mostMembers = 100_000
	longestName = 1024
)

var errTooMany = errors.New("the archive has more than 100,000 files, or a path of more than 1,024 bytes; extract the graph")

// HeadSize is how many bytes IsTar needs.
const HeadSize = 512

// IsTar reports whether content starts with the header of a tar archive.
func IsTar(head []byte) bool {
	return len(head) >= HeadSize && (string(head[257:263]) == "ustar\x00" || string(head[257:265]) == "ustar  \x00")
}

// IsZip reports whether content starts as a zip archive does.
func IsZip(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06"))
}

func damaged(kind string, cause error) error {
	return fmt.Errorf("the %s archive is damaged or cut short: %w", kind, cause)
}

// ListTar returns the files of a tar archive. It reads to the end, which checks any compression's sum.
func ListTar(content io.Reader) ([]string, error) {
	var names []string
	for archive := tar.NewReader(content); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, damaged("tar", err)
		}

		if len(names) == mostMembers || len(header.Name) > longestName {
			return nil, errTooMany
		}
		if header.Typeflag == tar.TypeReg {
			names = append(names, header.Name)
		}
	}

	if _, err := io.Copy(io.Discard, content); err != nil {
		return nil, damaged("tar", err)
	}
	return names, nil
}

// OpenTar returns a file of a tar archive.
func OpenTar(content io.Reader, name string) (io.Reader, error) {
	for archive := tar.NewReader(content); ; {
		header, err := archive.Next()
		if err != nil {
			return nil, damaged("tar", err)
		}
		if header.Name == name && header.Typeflag == tar.TypeReg {
			return archive, nil
		}
	}
}

// Zip is a zip archive.
type Zip struct {
	Names []string // of its files

	files []*zip.File
}

// ReadZip reads the directory of a zip archive.
func ReadZip(file io.ReaderAt, size int64) (*Zip, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return nil, damaged("zip", err)
	}

	var z Zip
	for _, member := range archive.File {
		if len(z.Names) == mostMembers || len(member.Name) > longestName {
			return nil, errTooMany
		}
		if member.Mode().IsRegular() {
			z.Names = append(z.Names, member.Name)
			z.files = append(z.files, member)
		}
	}
	return &z, nil
}

// Has reports whether the archive holds a file.
func (z *Zip) Has(name string) bool { return slices.Contains(z.Names, name) }

// Unpacked returns the size of some of the files together, as the archive declares and Open enforces it.
func (z *Zip) Unpacked(counts func(name string) bool) float64 {
	total := 0.0
	for _, member := range z.files {
		if counts(member.Name) {
			total += float64(member.UncompressedSize64)
		}
	}
	return total
}

// Open returns a file of the archive, which needs no closing. Its checksum is checked at its end.
func (z *Zip) Open(name string) (io.Reader, error) {
	const encrypted = 1

	at := slices.Index(z.Names, name)
	if at < 0 {
		return nil, damaged("zip", fmt.Errorf("it lacks %s", name))
	}

	member, err := z.files[at].Open()
	switch {
	case z.files[at].Flags&encrypted != 0, errors.Is(err, zip.ErrAlgorithm):
		return nil, errors.New("the zip archive is encrypted, or packed with another method than deflate; extract the graph")
	case err != nil:
		return nil, damaged("zip", err)
	}
	return member, nil
}
