package input

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"example.com/augmatch/internal/format/archive"
	"example.com/augmatch/internal/format/foreign"
	"example.com/augmatch/internal/format/jsonl"
	"example.com/augmatch/internal/format/numpy"
	"example.com/augmatch/internal/format/unpack"
	"example.com/augmatch/internal/format/workbook"
)

var errContainer = errors.New("an archive or workbook is read out of order, so it must be a file: not piped, and not inside an archive; nor may a zip be compressed again")

// content returns the file's content from its start: unpacked, taken out of any archive or
// workbook and, if it is text, in UTF-8.
func (o *opener) content() (*unpack.Content, error) {
	content, err := o.contained()
	if err == nil && o.sheet == nil {
		err = decode(content, o.options.Encoding)
	}
	return content, At(o.file.Name, 0, err)
}

func (o *opener) unpack(packed io.Reader) (*unpack.Content, error) {
	content, err := unpack.Open(packed)
	if err == nil {
		o.closers = append(o.closers, content.Close)
	}
	return content, err
}

func (o *opener) unpacked() (*unpack.Content, error) {
	raw, err := o.bytes(0)
	if err != nil {
		return nil, err
	}
	return o.unpack(raw)
}

func isContainer(content *unpack.Content) bool {
	head := content.Peek(archive.HeadSize)
	return archive.IsTar(head) || archive.IsZip(head)
}

// contained returns the graph's own bytes.
func (o *opener) contained() (*unpack.Content, error) {
	outer, err := o.unpacked()
	if err != nil || !isContainer(outer) {
		return outer, err
	}

	var member io.Reader
	switch isTar := archive.IsTar(outer.Peek(archive.HeadSize)); {
	case o.ranges == nil || !isTar && !outer.Plain:
		return nil, errContainer
	case isTar:
		member, err = o.fromTar(outer)
	default:
		member, err = o.fromZip()
	}
	if err != nil || member == nil {
		return outer, err
	}

	inner, err := o.unpack(member)
	if err != nil {
		return nil, err
	}
	if isContainer(inner) {
		return nil, errContainer
	}
	inner.Plain = false
	return inner, nil
}

func (o *opener) fromTar(content io.Reader) (io.Reader, error) {
	if o.member == "" {
		names, err := archive.ListTar(content)
		if err != nil {
			return nil, err
		}
		o.member, err = archive.Choose(names, o.options.Member)
		if err != nil {
			return nil, err
		}

		content, err = o.unpacked()
		if err != nil {
			return nil, err
		}
	}
	return archive.OpenTar(content, o.member)
}

// fromZip returns nil for an archive that is a format of its own.
func (o *opener) fromZip() (io.Reader, error) {
	z, err := archive.ReadZip(o.ranges, o.ranges.Size)
	switch {
	case err != nil || numpy.IsSparse(z):
		return nil, err
	case workbook.Is(z):
		return o.fromWorkbook(z)
	}
	if err := foreign.RefuseZip(z); err != nil {
		return nil, err
	}

	o.member, err = archive.Choose(z.Names, cmp.Or(o.member, o.options.Member))
	if err != nil {
		return nil, err
	}
	return z.Open(o.member)
}

func (o *opener) fromWorkbook(z *archive.Zip) (io.Reader, error) {
	if o.sheet != nil {
		return bytes.NewReader(o.sheet.Text), nil
	}

	sheet, err := workbook.Read(o.ranges, z, cmp.Or(o.member, o.options.Member))
	if err != nil {
		return nil, err
	}

	o.sheet = &sheet
	o.member = sheet.Name
	return bytes.NewReader(sheet.Text), nil
}

// decode turns text into UTF-8, and leaves a binary format as it is.
func decode(content *unpack.Content, encoding string) error {
	head := content.Peek(512)
	if isBinary(head) {
		return nil
	}
	if err := foreign.RefuseBytes(head); err != nil {
		return err
	}

	content.Transcode(cmp.Or(encoding, unpack.WideEncoding(head)))
	if jsonl.IsArray(content.Peek(512)) {
		content.Convert(jsonl.FromArray)
	}
	return nil
}
