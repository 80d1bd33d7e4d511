package blob

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
)

// amazonS3 is S3, or any server that speaks its protocol. An object's version is its ETag.
type amazonS3 struct{}

func (amazonS3) open(ctx context.Context, url string, offset, length int64) (File, error) {
	r, err := openS3(ctx, url, offset, length)
	if err != nil {
		return File{}, err
	}
	return File{r, r.left}, nil
}

func (amazonS3) stat(ctx context.Context, url string) (Info, error) {
	out, err := callS3(ctx, url, func(o s3Object) (*s3.HeadObjectOutput, error) {
		return o.HeadObject(ctx, &s3.HeadObjectInput{Bucket: o.bucket, Key: o.key})
	})
	if err != nil {
		return Info{}, err
	}
	return Info{aws.ToInt64(out.ContentLength), true}, nil
}

// checksum reads the object, since S3 keeps a CRC-32C only if its writer asked for one.
func (s amazonS3) checksum(ctx context.Context, url string) (uint32, error) {
	return checksumOf(ctx, s, url)
}

func (amazonS3) withPrefix(ctx context.Context, url, delimiter string) ([]string, error) {
	var keys []string
	var next *string
	for {
		page, err := callS3(ctx, url, func(o s3Object) (*s3.ListObjectsV2Output, error) {
			return o.ListObjectsV2(ctx, &s3.ListObjectsV2Input{Bucket: o.bucket, Prefix: o.key, Delimiter: unlessEmpty(delimiter), ContinuationToken: next})
		})
		if err != nil {
			return nil, err
		}
		for _, object := range page.Contents {
			keys = append(keys, aws.ToString(object.Key))
		}
		next = page.NextContinuationToken
		if !aws.ToBool(page.IsTruncated) || next == nil {
			return keys, nil
		}
	}
}

func (s amazonS3) remove(ctx context.Context, url string) error { return s.removeIf(ctx, url, "") }

func (amazonS3) create(ctx context.Context, url string) (sink, error) {
	return &s3Sink{ctx: ctx, url: url}, nil
}

func (amazonS3) readVersion(ctx context.Context, url string) ([]byte, Version, error) {
	r, err := openS3(ctx, url, 0, -1)
	if err != nil {
		return nil, Absent, err
	}
	data, err := io.ReadAll(r)
	return data, Version(aws.ToString(r.etag)), errors.Join(err, r.Close())
}

func (amazonS3) writeIf(ctx context.Context, url string, expected Version, data []byte) (Version, error) {
	out, err := callS3(ctx, url, func(o s3Object) (*s3.PutObjectOutput, error) {
		in := &s3.PutObjectInput{Bucket: o.bucket, Key: o.key, Body: bytes.NewReader(data), IfMatch: unlessEmpty(string(expected))}
		if expected == Absent {
			in.IfNoneMatch = new("*")
		}
		return o.PutObject(ctx, in)
	})
	if err != nil {
		return Absent, err
	}
	return Version(aws.ToString(out.ETag)), nil
}

func (amazonS3) removeIf(ctx context.Context, url string, expected Version) error {
	_, err := callS3(ctx, url, func(o s3Object) (*s3.DeleteObjectOutput, error) {
		return o.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: o.bucket, Key: o.key, IfMatch: unlessEmpty(string(expected))})
	})
	return err
}

func unlessEmpty(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
