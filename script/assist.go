package script

import "github.com/topokernel/topokernel/kernel/eval"

// Complete lists what may be typed at a byte offset of code.
func (s *Session) Complete(code string, offset int) eval.Completion {
	return s.assistant.Complete(code, offset)
}

// Inspect describes the name at a byte offset of code, or returns nil.
func (s *Session) Inspect(code string, offset int) eval.Bundle {
	return s.assistant.Inspect(code, offset)
}

// IsComplete tells a terminal whether to ask for another line.
func (s *Session) IsComplete(code string) eval.Completeness { return s.assistant.IsComplete(code) }
