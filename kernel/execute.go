package kernel

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/topokernel/topokernel/kernel/eval"
	"github.com/topokernel/topokernel/kernel/internal/wire"
)

const (
	// A cell can fail before the client has sent the rest of a "Run All". The
	// reply to it waits for this much silence, up to a limit.
	queueSilence = 50 * time.Millisecond
	queueLimit   = 2 * time.Second
)

type executeRequest struct {
	Code            string            `json:"code"`
	Silent          bool              `json:"silent"`
	StoreHistory    *bool             `json:"store_history"`
	UserExpressions map[string]string `json:"user_expressions"`
	AllowStdin      *bool             `json:"allow_stdin"`
	StopOnError     *bool             `json:"stop_on_error"`
}

// unlessFalse reads a flag whose default is true.
func unlessFalse(flag *bool) bool { return flag == nil || *flag }

// An execution is the request that is running.
type execution struct {
	cancel      context.CancelFunc
	interrupted chan struct{}
}

// interrupt cancels the running cell, or aborts it if that was tried before.
func (k *kernel) interrupt() {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.running == nil {
		return
	}
	select {
	case <-k.running.interrupted:
		if aborter, ok := k.evaluator.(eval.Aborter); ok {
			aborter.Abort()
		}
	default:
		close(k.running.interrupted)
		k.running.cancel()
	}
}

func (k *kernel) setRunning(e *execution) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.running = e
}

func (k *kernel) execute(ctx context.Context, request *wire.Message, content executeRequest) object {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	run := &execution{cancel: cancel, interrupted: make(chan struct{})}
	k.setRunning(run)
	defer k.setRunning(nil)
	if ctx.Err() != nil { // shutting down, too late to be interrupted
		return object{"status": "aborted", "execution_count": k.count}
	}

	cell := eval.Cell{Code: content.Code}
	if !content.Silent && unlessFalse(content.StoreHistory) {
		k.count++
		cell.Count = k.count
	}
	out := &output{kernel: k, request: request, silent: content.Silent,
		allowStdin: unlessFalse(content.AllowStdin), interrupted: run.interrupted}
	out.show("execute_input", object{"code": content.Code, "execution_count": k.count})
	result, err := k.evaluator.Execute(ctx, cell, out)
	k.remember(cell, result)
	if err != nil {
		reply := errorContent(err)
		out.show("error", reply)
		if !content.Silent && unlessFalse(content.StopOnError) {
			k.collectOvertaken()
		}
		reply["status"], reply["execution_count"] = "error", k.count
		return reply
	}
	if len(result) > 0 {
		out.show("execute_result", object{"execution_count": k.count, "data": result.JSON(), "metadata": object{}})
	}
	values := k.userExpressions(ctx, out, content.UserExpressions)
	out.flush()
	return object{"status": "ok", "execution_count": k.count, "payload": []object{}, "user_expressions": values}
}

func (k *kernel) remember(cell eval.Cell, result eval.Bundle) {
	if cell.Count == 0 || strings.TrimSpace(cell.Code) == "" {
		return
	}
	entry := historyEntry{count: cell.Count, code: cell.Code}
	if text, ok := result["text/plain"]; ok {
		entry.result = &text
	}
	k.history = append(k.history, entry)
}

func (k *kernel) userExpressions(ctx context.Context, out *output, expressions map[string]string) object {
	values := object{}
	for _, name := range slices.Sorted(maps.Keys(expressions)) {
		data, err := k.evaluator.Execute(ctx, eval.Cell{Code: expressions[name]}, out)
		value := object{"status": "ok", "data": data.JSON(), "metadata": object{}}
		if err != nil {
			value = errorContent(err)
			value["status"] = "error"
		}
		values[name] = value
	}
	return values
}

func errorContent(err error) object {
	e := eval.AsError(err)
	return object{"ename": e.Name, "evalue": e.Message, "traceback": e.Lines()}
}

// collectOvertaken takes the requests sent without knowledge of a cell's failure.
func (k *kernel) collectOvertaken() {
	limit := time.After(queueLimit)
	for {
		select {
		case frames := <-k.shell.Messages():
			if request := k.decode(frames); request != nil {
				k.overtaken = append(k.overtaken, request)
			}
		case <-time.After(queueSilence):
			if len(k.shell.Messages()) == 0 {
				return
			}
		case <-limit:
			return
		}
	}
}

func (k *kernel) answerAborted(*wire.Message) (object, error) {
	return object{"status": "aborted", "execution_count": k.count}, nil
}
