package kernel

import (
	"runtime"
	"strings"
	"unicode/utf8"

	"github.com/topokernel/topokernel/kernel/eval"
	"github.com/topokernel/topokernel/kernel/internal/wire"
)

func (k *kernel) info() object {
	return object{
		"status":                 "ok",
		"protocol_version":       wire.Version,
		"implementation":         "topokernel",
		"implementation_version": k.options.Version,
		"banner":                 "topokernel: Go cells, with a topology library. Try %help.",
		"debugger":               false,
		"supported_features":     []string{},
		"help_links":             []object{{"text": "Go", "url": "https://go.dev/ref/spec"}},
		"language_info": object{
			"name":            "go",
			"version":         strings.TrimPrefix(runtime.Version(), "go"),
			"mimetype":        "text/x-go",
			"file_extension":  ".go",
			"pygments_lexer":  "go",
			"codemirror_mode": "go",
		},
	}
}

// A codeRequest is source text with a cursor, counted in code points.
type codeRequest struct {
	Code   string `json:"code"`
	Cursor *int   `json:"cursor_pos"`
}

// offset is the cursor in bytes.
func (r codeRequest) offset() int {
	if r.Cursor != nil {
		passed := 0
		for offset := range r.Code {
			if passed >= *r.Cursor {
				return offset
			}
			passed++
		}
	}
	return len(r.Code)
}

func (r codeRequest) codePoints(offset int) int {
	return utf8.RuneCountInString(r.Code[:max(0, min(offset, len(r.Code)))])
}

func (k *kernel) complete(request codeRequest) object {
	offset := request.offset()
	found := k.evaluator.Complete(request.Code, offset)
	if len(found.Matches) == 0 {
		found = eval.Completion{Matches: []string{}, Start: offset, End: offset}
	}
	return object{"status": "ok", "matches": found.Matches, "metadata": object{},
		"cursor_start": request.codePoints(found.Start), "cursor_end": request.codePoints(found.End)}
}

func (k *kernel) inspect(request codeRequest) object {
	data := k.evaluator.Inspect(request.Code, request.offset())
	return object{"status": "ok", "found": len(data) > 0, "data": data.JSON(), "metadata": object{}}
}

func (k *kernel) isComplete(request codeRequest) object {
	status := k.evaluator.IsComplete(request.Code)
	if status == eval.Incomplete {
		return object{"status": status, "indent": "\t"}
	}
	return object{"status": status}
}
