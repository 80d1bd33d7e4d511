package numpy

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
)

// longestHeader is far more than an array of numbers needs.
const longestHeader = 1 << 16

var (
	errHeader   = errors.New("the NumPy header is damaged or cut short")
	errCutShort = errors.New("the array has fewer values than its header declares: the file is cut short")
)

// array reads the values of a .npy file in the order of their storing.
type array struct {
	shape     []int64
	byColumn  bool // Fortran's order
	kind      byte // b, i, u or f; or S or U for text
	size      int  // of a value, in bytes
	bigEndian bool
	rounded   int64 // the integers so far that a float cannot hold

	source *bufio.Reader
	chunk  []byte
}

var (
	typeEntry  = regexp.MustCompile(`['"]descr['"]:\s*(?:['"]([^'"]*)['"]|\[)`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]:\s*\(([\d,\sL]*)\)`)
	knownType  = regexp.MustCompile(`^[<>|=](b1|[iu][1248]|f[248]|[SU]\d)$`)
)

// openArray reads a header.
func openArray(content io.Reader) (*array, error) {
	a := &array{source: bufio.NewReaderSize(content, 64<<10)}
	header, err := readHeader(a.source)
	if err != nil {
		return nil, err
	}

	kind := typeEntry.FindStringSubmatch(header)
	order := orderEntry.FindStringSubmatch(header)
	shape := shapeEntry.FindStringSubmatch(header)
	switch {
	case kind == nil || order == nil || shape == nil:
		return nil, errHeader
	case kind[1] == "":
		return nil, errors.New("a structured array is not read; save it as CSV or Parquet")
	case !knownType.MatchString(kind[1]):
		return nil, fmt.Errorf("values of the type %s cannot be weights; save the array with astype(float)", text.Show([]byte(kind[1])))
	}

	a.bigEndian = kind[1][0] == '>'
	a.kind = kind[1][1]
	a.size = int(kind[1][2] - '0')
	a.byColumn = order[1] == "True"
	for _, digits := range strings.FieldsFunc(shape[1], func(c rune) bool { return c < '0' || c > '9' }) {
		length, err := strconv.ParseInt(digits, 10, 64)
		if err != nil {
			return nil, errHeader
		}
		a.shape = append(a.shape, length)
	}
	return a, nil
}

func readHeader(source io.Reader) (string, error) {
	var start [12]byte
	if _, err := io.ReadFull(source, start[:10]); err != nil || string(start[:len(Magic)]) != Magic {
		return "", errHeader
	}

	// From version 2, the header's length takes four bytes.
	if version := start[len(Magic)]; version > 1 {
		if _, err := io.ReadFull(source, start[10:]); err != nil {
			return "", errHeader
		}
	}
	length := binary.LittleEndian.Uint32(start[8:])
	if length > longestHeader {
		return "", errHeader
	}

	header := make([]byte, length)
	if _, err := io.ReadFull(source, header); err != nil {
		return "", errHeader
	}
	return string(header), nil
}

func (a *array) holdsNumbers() bool { return a.kind != 'S' && a.kind != 'U' }

// take returns the bytes of the next value.
func (a *array) take() ([]byte, error) {
	if len(a.chunk) == 0 {
		if err := a.refill(); err != nil {
			return nil, err
		}
	}
	stored := a.chunk[:a.size]
	a.chunk = a.chunk[a.size:]
	return stored, nil
}

func (a *array) bitsOf(stored []byte) uint64 {
	switch {
	case a.bigEndian:
	case len(stored) == 8:
		return binary.LittleEndian.Uint64(stored)
	case len(stored) == 4:
		return uint64(binary.LittleEndian.Uint32(stored))
	}

	var word [8]byte
	copy(word[:], stored)
	if a.bigEndian {
		slices.Reverse(word[:a.size])
	}
	return binary.LittleEndian.Uint64(word[:])
}

func (a *array) float(bits uint64) float64 {
	switch a.size {
	case 8:
		return math.Float64frombits(bits)
	case 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return number.Half(uint16(bits))
}

func (a *array) signed(bits uint64) int64 {
	unused := 64 - 8*a.size
	return int64(bits<<unused) >> unused
}

// next returns the next value of an array that holds numbers.
func (a *array) next() (float64, error) {
	stored, err := a.take()
	if err != nil {
		return 0, err
	}

	switch bits := a.bitsOf(stored); {
	case a.kind == 'f':
		return a.float(bits), nil
	case a.kind == 'i' && a.signed(bits) < 0:
		return -a.whole(uint64(-a.signed(bits))), nil
	default:
		return a.whole(bits), nil
	}
}

func (a *array) whole(magnitude uint64) float64 {
	value := float64(magnitude)
	if magnitude > number.Exact && (value >= 1<<64 || uint64(value) != magnitude) {
		a.rounded++
	}
	return value
}

// refill takes as many whole values as are buffered.
func (a *array) refill() error {
	if _, err := a.source.Peek(a.size); err != nil {
		return cutShort(err)
	}

	size := a.source.Buffered() / a.size * a.size
	a.chunk, _ = a.source.Peek(size) // they are buffered, so neither call can fail
	_, _ = a.source.Discard(size)
	return nil
}

func cutShort(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}

// end checks that nothing follows the values. In an archive, that also checks their checksum.
func (a *array) end() error {
	_, err := a.source.Peek(1)
	switch {
	case len(a.chunk) > 0 || err == nil:
		return errors.New("more follows the array than its header declares; save one array in a file")
	case errors.Is(err, io.EOF):
		return nil
	}
	return err
}
