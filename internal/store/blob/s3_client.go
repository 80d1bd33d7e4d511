package blob

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/aws/retry"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go"
	"github.com/aws/smithy-go/logging"
	smithyhttp "github.com/aws/smithy-go/transport/http"
	"github.com/googleapis/gax-go/v2"
)

var s3Client sharedClient[s3.Client]

func awsSettings() string {
	settings := slices.DeleteFunc(os.Environ(), func(setting string) bool { return !strings.HasPrefix(setting, "AWS_") })
	return strings.Join(settings, "\n")
}

func connectS3(ctx context.Context) (*s3.Client, error) {
	settings, err := config.LoadDefaultConfig(ctx, config.WithLogger(logging.Nop{}))
	if err != nil {
		return nil, err
	}
	// Asked for now, missing credentials are not taken for an outage.
	if _, err := settings.Credentials.Retrieve(ctx); err != nil {
		return nil, fmt.Errorf("no AWS credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE: %w", err)
	}
	return s3.NewFromConfig(settings, func(o *s3.Options) {
		o.Region = cmp.Or(o.Region, "us-east-1")
		o.Retryer = aws.NopRetryer{} // callS3 is more patient

		// Other servers seldom have a host name for each bucket, or know the newer checksums.
		if o.BaseEndpoint != nil {
			o.UsePathStyle = true
		}
		o.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
	}), nil
}

type s3Object struct {
	*s3.Client
	bucket, key *string
}

// callS3 makes a request about the object at url, again and again while the failure may pass.
func callS3[T any](ctx context.Context, url string, request func(s3Object) (*T, error)) (*T, error) {
	client, err := s3Client.get(awsSettings(), func() (*s3.Client, error) { return connectS3(ctx) })
	if err != nil {
		return nil, err
	}

	_, bucket, key := splitURL(url)
	var failures outage
	for pauses := backoff; ; {
		out, err := request(s3Object{client, &bucket, &key})
		if err == nil || !mayPass(err) || !failures.endure(ctx, "S3", url, s3Error(err)) {
			return out, s3Error(err)
		}
		if err := gax.Sleep(ctx, pauses.Pause()); err != nil {
			return nil, err
		}
	}
}

func mayPass(err error) bool {
	if refusal, refused := errors.AsType[smithy.APIError](err); refused && refusal.ErrorCode() == "ConditionalRequestConflict" {
		return true
	}
	if answer, answered := errors.AsType[*smithyhttp.ResponseError](err); answered && answer.HTTPStatusCode() == http.StatusTooManyRequests {
		return true
	}
	return retry.IsErrorRetryables(retry.DefaultRetryables).IsErrorRetryable(err).Bool()
}

var errPastTheEnd = errors.New("the range starts past the end")

// s3Error leaves out the SDK's account of the request.
func s3Error(err error) error {
	answer, answered := errors.AsType[*smithyhttp.ResponseError](err)
	refusal, refused := errors.AsType[smithy.APIError](err)
	if !answered || !refused {
		return err
	}

	status, region := answer.HTTPStatusCode(), answer.Response.Header.Get("X-Amz-Bucket-Region")
	switch {
	case refusal.ErrorCode() == "NoSuchBucket":
		return errors.New("the bucket does not exist")
	case refusal.ErrorCode() == "NoSuchKey", refusal.ErrorCode() == "NotFound":
		return fs.ErrNotExist
	case status == http.StatusPreconditionFailed:
		return ErrChanged
	case status == http.StatusRequestedRangeNotSatisfiable:
		return errPastTheEnd
	case status == http.StatusMovedPermanently && region != "":
		return fmt.Errorf("the bucket is in another region; set AWS_REGION=%s", region)
	}
	return fmt.Errorf("S3 answered %d: %w", status, refusal)
}
