package kernel

import (
	"regexp"
	"slices"
	"strings"
)

// historySession is the number of the only session: history ends with the kernel.
const historySession = 1

type historyEntry struct {
	count  int
	code   string
	result *string
}

type history []historyEntry

type historyRequest struct {
	Access  string `json:"hist_access_type"`
	Output  bool   `json:"output"`
	Session int    `json:"session"`
	Start   int    `json:"start"`
	Stop    int    `json:"stop"`
	N       *int   `json:"n"`
	Pattern string `json:"pattern"`
	Unique  bool   `json:"unique"`
}

func (h history) answer(request historyRequest) object {
	rows := [][3]any{}
	for _, entry := range h.selected(request) {
		row := [3]any{historySession, entry.count, entry.code}
		if request.Output {
			row[2] = [2]*string{&entry.code, entry.result}
		}
		rows = append(rows, row)
	}
	return object{"status": "ok", "history": rows}
}

func (h history) selected(request historyRequest) history {
	switch request.Access {
	case "range":
		if request.Session != 0 && request.Session != historySession {
			return nil
		}
		return slices.DeleteFunc(slices.Clone(h), func(entry historyEntry) bool {
			return entry.count < request.Start || request.Stop > 0 && entry.count >= request.Stop
		})
	case "search":
		h = h.search(request.Pattern, request.Unique)
	}
	if request.N != nil {
		h = h[len(h)-max(0, min(*request.N, len(h))):]
	}
	return h
}

// search matches a glob of * and ?. With unique, the latest of equal cells stays.
func (h history) search(glob string, unique bool) history {
	expr := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(glob))
	pattern, err := regexp.Compile("(?s)^" + expr + "$")
	if err != nil {
		return nil
	}
	var found history
	seen := map[string]bool{}
	for _, entry := range slices.Backward(h) {
		if (glob == "" || pattern.MatchString(entry.code)) && !seen[entry.code] {
			found = append(found, entry)
			seen[entry.code] = unique
		}
	}
	slices.Reverse(found)
	return found
}
