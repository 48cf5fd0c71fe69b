package export

import (
	_ "embed"
	"path"
	"regexp"
	"strings"

	"golang.org/x/tools/txtar"
)

//go:embed helpers.txtar
var helperArchive []byte

// helper adds one of helpers.txtar to the program, and returns its name there.
func (t *translator) helper(name string) string {
	if t.helpers[name] == "" {
		t.helpers[name] = t.claim(name)
	}
	return t.helpers[name]
}

var reference = regexp.MustCompile(`\$\w+|\{[\w./]+\}\.`)

// helperCode writes the helpers that have been asked for.
func (t *translator) helperCode() string {
	var code []string
	for _, f := range txtar.Parse(helperArchive).Files {
		if t.helpers[f.Name] == "" {
			continue
		}
		code = append(code, reference.ReplaceAllStringFunc(string(f.Data), func(ref string) string {
			if name, ok := strings.CutPrefix(ref, "$"); ok {
				return t.helper(name)
			}
			importPath := strings.Trim(ref, "{}.")
			return t.use(importPath, path.Base(importPath)) + "."
		}))
	}
	return strings.Join(code, "\n")
}
