package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/topokernel/topokernel/kernel/internal/zmtp"
)

const (
	// stdinConnectTime allows for a client whose stdin socket connects after its shell socket.
	stdinConnectTime = 5 * time.Second
	// endOfInput is what front ends send for Ctrl-D.
	endOfInput = "\x04"
)

var errNoInput = fmt.Errorf("this front end takes no input: %w", io.EOF)

func (o *output) Input(ctx context.Context, prompt string, password bool) (string, error) {
	if !o.allowStdin {
		return "", errNoInput
	}
	k := o.kernel
	select {
	case k.asking <- struct{}{}:
		defer func() { <-k.asking }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	o.flush()
	for len(k.stdin.Messages()) > 0 { // late answers to interrupted requests
		<-k.stdin.Messages()
	}
	frames, id := k.codec.Encode(o.request.Route, "input_request", o.request,
		object{"prompt": prompt, "password": password})
	if err := k.sendInputRequest(ctx, frames); err != nil {
		return "", err
	}
	return k.awaitInput(ctx, id)
}

func (k *kernel) sendInputRequest(ctx context.Context, frames zmtp.Frames) error {
	giveUp := time.After(stdinConnectTime)
	for !k.stdin.Send(frames) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-giveUp:
			return errors.New("the front end is not connected to the stdin channel")
		case <-time.After(10 * time.Millisecond):
		}
	}
	return nil
}

func (k *kernel) awaitInput(ctx context.Context, requestID string) (string, error) {
	for {
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case frames := <-k.stdin.Messages():
			reply := k.decode(frames)
			var content struct{ Value string }
			if reply == nil || reply.Header.Type != "input_reply" || json.Unmarshal(reply.Content, &content) != nil {
				continue
			}
			// Not every client names the request that it answers.
			if reply.Parent.Type == "input_request" && reply.Parent.ID != requestID {
				continue
			}
			if content.Value == endOfInput {
				return "", io.EOF
			}
			return content.Value, nil
		}
	}
}
