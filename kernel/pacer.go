package kernel

import "time"

// By default the Jupyter server discards a cell's output beyond 3,000 messages or
// 3 MB of text in 3 seconds. These leave a margin for the server's own delays.
const (
	paceWindow   = 4500 * time.Millisecond
	paceMessages = 2500
	paceBytes    = 2_600_000
	// paceTotal ends pacing for a cell that prints more than a browser can
	// show. Clients without a limit then get the rest at full speed.
	paceTotal = 16 << 20
)

// A pacer spaces one request's messages so that the server discards none.
type pacer struct {
	window []paced
	bytes  int // in the window
	total  int
}

type paced struct {
	at    time.Time
	bytes int
}

// reserve counts a message, and returns how long to wait before sending it.
func (p *pacer) reserve(now time.Time, bytes int) time.Duration {
	at := now
	for len(p.window) > 0 {
		expiry := p.window[0].at.Add(paceWindow)
		if expiry.After(at) {
			if len(p.window) < paceMessages && p.bytes+bytes <= paceBytes {
				break
			}
			if p.total < paceTotal {
				at = expiry
			}
		}
		p.bytes -= p.window[0].bytes
		p.window = p.window[1:]
	}
	p.window = append(p.window, paced{at, bytes})
	p.bytes += bytes
	p.total += bytes
	return at.Sub(now)
}

// crowded reports that messages are getting scarce.
func (p *pacer) crowded() bool { return len(p.window) > paceMessages/2 }
