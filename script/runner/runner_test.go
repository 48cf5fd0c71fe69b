package runner

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/topokernel/topokernel/kernel/eval"
)

// toy is an evaluator whose cells are lines of a verb and its text.
type toy struct{ eval.Evaluator }

func (toy) Close() error { return nil }

func (toy) Execute(_ context.Context, cell eval.Cell, out eval.Output) (result eval.Bundle, _ error) {
	for line := range strings.Lines(cell.Code) {
		verb, text, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		data := eval.Bundle{"text/plain": text}
		switch verb {
		case "print":
			out.Write(eval.Stdout, text+"\n")
		case "display":
			out.Display("id", data)
		case "update":
			out.Update("id", data)
		case "clear":
			out.Clear(text == "wait")
		case "svg":
			out.Display("", eval.Bundle{"text/plain": "picture", "image/svg+xml": text})
		case "fail":
			return nil, &eval.Error{Name: "Failure", Message: text}
		case "value":
			result = data
		}
	}
	return result, nil
}

func startToy(string) (eval.Evaluator, error) { return toy{}, nil }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func code(source string, tags ...string) string {
	text, _ := json.Marshal(source)
	list, _ := json.Marshal(append([]string{}, tags...))
	return fmt.Sprintf(`{"cell_type": "code", "source": %s, "metadata": {"tags": %s}}`, text, list)
}

func notebookOf(cells ...string) string {
	return `{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [` + strings.Join(cells, ",") + `]}`
}

// runText runs a notebook, and returns the file with the given extension or else what was printed.
func runText(t *testing.T, content, ext string, parameters ...string) (string, error) {
	path := filepath.Join(t.TempDir(), "in.ipynb")
	check(t, os.WriteFile(path, []byte(content), 0o644))
	var printed bytes.Buffer
	options := Options{Stdout: &printed, Parameters: parameters}
	if ext == "" {
		err := Run(t.Context(), path, startToy, options)
		return printed.String(), err
	}
	options.Output = path + ext
	runErr := Run(t.Context(), path, startToy, options)
	saved, err := os.ReadFile(options.Output)
	check(t, err)
	return string(saved), runErr
}

func TestNotebookKeepsWhatIsUnknownAndDropsStaleOutputs(t *testing.T) {
	const head = `{"nbformat": 4, "nbformat_minor": 5, "future": [1], "metadata": {"big": 12345678901234567890}, "cells": [
		{"cell_type": "raw", "id": "r", "source": ["a\n", "<b>"], "metadata": {"x": null}, "extra": true},`
	saved, runErr := runText(t, "\ufeff"+head+`
		{"cell_type": "code", "id": "a", "metadata": {}, "source": "display 0\nprint a\nprint b\nvalue 7"},
		{"cell_type": "code", "id": "b", "metadata": {}, "source": "print x\nclear wait\nupdate 1\nfail no"},
		{"cell_type": "code", "id": "c", "metadata": {}, "source": "value 1", "execution_count": 9, "outputs": [{}]}]}`, ".ipynb")
	want := head + `
		{"cell_type": "code", "id": "a", "metadata": {}, "source": ["display 0\n", "print a\n", "print b\n", "value 7"],
		 "execution_count": 1, "outputs": [
			{"output_type": "display_data", "data": {"text/plain": ["1"]}, "metadata": {}},
			{"output_type": "stream", "name": "stdout", "text": ["a\n", "b\n"]},
			{"output_type": "execute_result", "data": {"text/plain": ["7"]}, "metadata": {}, "execution_count": 1}]},
		{"cell_type": "code", "id": "b", "metadata": {}, "source": ["print x\n", "clear wait\n", "update 1\n", "fail no"],
		 "execution_count": 2, "outputs": [
			{"output_type": "error", "ename": "Failure", "evalue": "no", "traceback": ["Failure: no"]}]},
		{"cell_type": "code", "id": "c", "metadata": {}, "source": ["value 1"], "execution_count": null, "outputs": []}]}`
	parse := func(text string) (value any) {
		decoder := json.NewDecoder(strings.NewReader(text))
		decoder.UseNumber()
		check(t, decoder.Decode(&value))
		return value
	}
	if diff := cmp.Diff(parse(want), parse(saved)); diff != "" {
		t.Error(diff)
	}
	if runErr == nil || !strings.Contains(runErr.Error(), "cell 2 failed") {
		t.Errorf("error is %v", runErr)
	}
}

func TestPrintingAndTags(t *testing.T) {
	printed, err := runText(t, notebookOf(
		code("display 0%\nupdate 50%\nupdate 100%\nprint done\nvalue 7"),
		code("fail expected", "raises-exception"), code("fail skipped", "skip-execution"),
		code("display gone\nclear\nprint end")), "")
	if want := "100%\ndone\n7\nend\n"; printed != want || err != nil {
		t.Errorf("printed %q, %v", printed, err)
	}
}

func TestParameterLiterals(t *testing.T) {
	for value, want := range map[string]string{
		"3": "3", "-2.5e3": "-2.5e3", ".5": ".5", "true": "true",
		"010": `"010"`, "": `""`, "a=b": `"a=b"`, `os.Exit(1)`: `"os.Exit(1)"`, "1\n2": `"1\n2"`,
	} {
		parameters, err := parseParameters([]string{"x=0", "x=" + value})
		check(t, err)
		if got := parameters[0].literal(false); got != want || len(parameters) != 1 {
			t.Errorf("%q becomes %s", value, got)
		}
	}
}

func TestPageKeepsUsersTextAsText(t *testing.T) {
	const attack = "<script>alert(1)</script>"
	const svg = `svg <?xml version="1.0"?><svg><g id="a" fill="url(#a)"/><text> id="a"</text></svg>`
	page, _ := runText(t, notebookOf(
		`{"cell_type": "markdown", "attachments": {"p.png": {"image/png": "AAAA"}}, "source":
			"# T `+attack+`\n\n`+attack+`\n\nx<sub>1</sub> [l](javascript:f) ![p](attachment:p.png)\n\n|a|\n|-|\n|1|"}`,
		`{"cell_type": "raw", "source": "`+attack+`"}`,
		code("print "+attack+"\nprint 10%\r99%\nvalue "+attack+"\n// "+attack+"\n\""+attack), code(svg+"\n"+svg), code("fail "+attack)), ".html")
	for _, unwanted := range []string{"<script", "javascript:", "<?xml", "\n10%"} {
		if strings.Contains(page, unwanted) {
			t.Errorf("the page holds %q", unwanted)
		}
	}
	if n := strings.Count(page, "&lt;script&gt;"); n != 12 {
		t.Errorf("the text shows %d times", n)
	}
	for _, wanted := range []string{"<title>T &lt;", "x<sub>1</sub>", "<table>", `src="data:image/png;base64,AAAA"`,
		`<g id="p2-a" fill="url(#p2-a)"/><text> id="a"</text>`, "\n99%"} {
		if !strings.Contains(page, wanted) {
			t.Errorf("the page lacks %q", wanted)
		}
	}
}

func TestBadNotebooksAreNamed(t *testing.T) {
	for content, want := range map[string]string{
		"":                          "not a notebook",
		"{\n\"cells\": [,\n":        "line 2",
		`{"nbformat": 3}`:           `"nbformat" is 3`,
		notebookOf(code(""), `{}`):  `cell 2: no "cell_type"`,
		notebookOf(`{"source": 1}`): "cell 1",
		`{"nbformat": 4, "metadata": {"kernelspec": {"language": "python"}}}`: "a python notebook",
	} {
		if _, err := runText(t, content, ""); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "in.ipynb") {
			t.Errorf("%q: %v", content, err)
		}
	}
}
