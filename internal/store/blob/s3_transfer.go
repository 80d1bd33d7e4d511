package blob

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/googleapis/gax-go/v2"
)

// s3Reader reads a range of one version of an object, and goes on where a connection broke.
type s3Reader struct {
	ctx          context.Context
	url          string
	offset, left int64 // left is negative until the size is known
	etag         *string
	body         io.ReadCloser
	failures     outage
}

func openS3(ctx context.Context, url string, offset, length int64) (*s3Reader, error) {
	r := &s3Reader{ctx: ctx, url: url, offset: offset, left: length, body: http.NoBody}
	if length == 0 {
		return r, nil
	}
	err := r.request()
	if errors.Is(err, errPastTheEnd) {
		r.left = 0
		return r, nil
	}
	return r, err
}

func (r *s3Reader) request() error {
	var wanted string
	switch {
	case r.left > 0:
		wanted = fmt.Sprintf("bytes=%d-%d", r.offset, r.offset+r.left-1)
	case r.offset > 0:
		wanted = fmt.Sprintf("bytes=%d-", r.offset)
	}
	out, err := callS3(r.ctx, r.url, func(o s3Object) (*s3.GetObjectOutput, error) {
		return o.GetObject(r.ctx, &s3.GetObjectInput{Bucket: o.bucket, Key: o.key, Range: unlessEmpty(wanted)})
	})
	if err != nil {
		return err
	}
	switch {
	case out.ContentLength == nil:
		return errors.Join(errors.New("the server did not give its length"), out.Body.Close())
	case r.etag != nil && *r.etag != aws.ToString(out.ETag):
		return errors.Join(ErrChanged, out.Body.Close())
	}
	r.body = out.Body
	r.etag = out.ETag
	r.left = aws.ToInt64(out.ContentLength)
	return nil
}

func (r *s3Reader) Read(data []byte) (int, error) {
	for pauses := backoff; r.left > 0; {
		n, err := r.body.Read(data)
		r.offset += int64(n)
		r.left -= int64(n)
		if n > 0 || err == nil {
			return n, nil
		}

		if r.ctx.Err() != nil || !r.failures.endure(r.ctx, "S3", r.url, err) {
			return 0, fmt.Errorf("the download broke off: %s", err.Error()) // no reader may take it for the end
		}
		_ = r.body.Close() // it has failed already
		if err := gax.Sleep(r.ctx, pauses.Pause()); err != nil {
			return 0, err
		}
		if err := r.request(); err != nil {
			return 0, err
		}
	}
	return 0, io.EOF
}

func (r *s3Reader) Close() error { return r.body.Close() }

// s3Sink sends a small object in one request, and a large one in parts.
type s3Sink struct {
	ctx     context.Context
	url     string
	pending []byte
	upload  *string // its id, from the first part on
	parts   []types.CompletedPart
}

// partSize grows, since an upload may have only 10,000 parts.
func (s *s3Sink) partSize() int { return uploadPart << (len(s.parts) / 1500) }

func (s *s3Sink) Write(data []byte) (written int, err error) {
	for written < len(data) {
		if len(s.pending) == s.partSize() {
			if err := s.sendPart(); err != nil {
				return written, err
			}
		}
		n := min(len(data)-written, s.partSize()-len(s.pending))
		s.pending = append(s.pending, data[written:written+n]...)
		written += n
	}
	return written, nil
}

func (s *s3Sink) sendPart() error {
	if s.upload == nil {
		out, err := callS3(s.ctx, s.url, func(o s3Object) (*s3.CreateMultipartUploadOutput, error) {
			return o.CreateMultipartUpload(s.ctx, &s3.CreateMultipartUploadInput{Bucket: o.bucket, Key: o.key})
		})
		if err != nil {
			return err
		}
		s.upload = out.UploadId
	}

	number := int32(len(s.parts) + 1)
	out, err := callS3(s.ctx, s.url, func(o s3Object) (*s3.UploadPartOutput, error) {
		return o.UploadPart(s.ctx, &s3.UploadPartInput{Bucket: o.bucket, Key: o.key, UploadId: s.upload, PartNumber: &number, Body: bytes.NewReader(s.pending)})
	})
	if err != nil {
		return err
	}
	s.parts = append(s.parts, types.CompletedPart{ETag: out.ETag, PartNumber: &number})
	s.pending = s.pending[:0]
	return nil
}

func (s *s3Sink) commit(bool) error {
	if s.upload == nil {
		_, err := callS3(s.ctx, s.url, func(o s3Object) (*s3.PutObjectOutput, error) {
			return o.PutObject(s.ctx, &s3.PutObjectInput{Bucket: o.bucket, Key: o.key, Body: bytes.NewReader(s.pending)})
		})
		return err
	}

	if err := s.sendPart(); err != nil {
		return err
	}
	_, err := callS3(s.ctx, s.url, func(o s3Object) (*s3.CompleteMultipartUploadOutput, error) {
		parts := &types.CompletedMultipartUpload{Parts: s.parts}
		return o.CompleteMultipartUpload(s.ctx, &s3.CompleteMultipartUploadInput{Bucket: o.bucket, Key: o.key, UploadId: s.upload, MultipartUpload: parts})
	})
	return err
}

// abort deletes the parts, which would be billed although no listing shows them.
func (s *s3Sink) abort() {
	if s.upload == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(s.ctx), 5*time.Second)
	defer cancel()
	_, _ = callS3(ctx, s.url, func(o s3Object) (*s3.AbortMultipartUploadOutput, error) {
		return o.AbortMultipartUpload(ctx, &s3.AbortMultipartUploadInput{Bucket: o.bucket, Key: o.key, UploadId: s.upload})
	})
}
