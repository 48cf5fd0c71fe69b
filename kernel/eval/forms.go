package eval

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
)

// JSON returns the forms as Jupyter sends and stores them: JSON types as they
// are, all others as strings.
func (b Bundle) JSON() map[string]json.RawMessage {
	forms := make(map[string]json.RawMessage, len(b))
	for mime, form := range b {
		isJSON := mime == "application/json" || strings.HasSuffix(mime, "+json")
		if isJSON && json.Valid([]byte(form)) {
			forms[mime] = json.RawMessage(form)
			continue
		}
		var quoted bytes.Buffer
		enc := json.NewEncoder(&quoted)
		enc.SetEscapeHTML(false)
		_ = enc.Encode(form) // a string always encodes
		forms[mime] = quoted.Bytes()
	}
	return forms
}

// AsError returns the *Error in err, or else one with err's text.
func AsError(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	return &Error{Name: "Error", Message: err.Error()}
}

// Lines returns what to show of the error. Jupyter shows only the traceback, so
// the name and message come first unless the traceback already gives the message.
func (e *Error) Lines() []string {
	headline, _, _ := strings.Cut(e.Message, "\n")
	if len(e.Traceback) > 0 && strings.Contains(strings.Join(e.Traceback, "\n"), headline) {
		return e.Traceback
	}
	return append([]string{e.Error()}, e.Traceback...)
}
