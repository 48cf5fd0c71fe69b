package zmtp

import (
	"bufio"
	"fmt"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

const (
	writeChunk = 64 << 10
	// messageOverhead makes empty messages count towards the queue's bound.
	messageOverhead = 64
)

// A peer is one connection, with its queue of outgoing messages.
type peer struct {
	conn     net.Conn
	limits   Limits
	zmq      *zmq4.Conn
	out      *bufio.Writer
	identity string

	mu      sync.Mutex
	queue   []zmq4.Msg
	backlog int           // bytes queued or being written
	shrunk  chan struct{} // closed and replaced when the backlog falls

	wake     chan struct{}
	gone     chan struct{}
	dropOnce sync.Once
	written  atomic.Int64
}

func newPeer(conn net.Conn, limits Limits) *peer {
	p := &peer{conn: conn, limits: limits,
		shrunk: make(chan struct{}), wake: make(chan struct{}, 1), gone: make(chan struct{})}
	p.out = bufio.NewWriterSize(deadlineWriter{p}, writeChunk)
	return p
}

// transport is the connection as zmq4 sees it.
type transport struct {
	net.Conn
	in  *frameReader
	out *bufio.Writer
	// open is set after the handshake, when the write loop takes over flushing.
	open bool
}

func (t *transport) Read(data []byte) (int, error) { return t.in.Read(data) }

func (t *transport) Write(data []byte) (int, error) {
	n, err := t.out.Write(data)
	if err == nil && !t.open {
		err = t.out.Flush()
	}
	return n, err
}

func (p *peer) handshake(kind zmq4.SocketType) (err error) {
	defer func() {
		// zmq4 panics on truncated metadata and on unknown socket types.
		if r := recover(); r != nil {
			err = fmt.Errorf("malformed handshake: %v", r)
		}
	}()
	deadline := time.AfterFunc(p.limits.Handshake, p.drop)
	defer deadline.Stop()
	t := &transport{Conn: p.conn, in: newFrameReader(p.conn), out: p.out}
	if p.zmq, err = zmq4.Open(t, null.Security(), kind, nil, true, nil); err != nil {
		return err
	}
	t.open = true
	t.in.open(p.limits.MessageBytes, func(context []byte) {
		p.send(zmq4.Msg{Type: zmq4.CmdMsg, Frames: Frames{context}})
	})
	p.identity = p.zmq.Peer.Meta["Identity"]
	return nil
}

// send queues a message. With the queue full it waits for a peer that is
// reading, and disconnects one that is not: no message is skipped unnoticed.
func (p *peer) send(message zmq4.Msg) bool {
	for {
		p.mu.Lock()
		if p.backlog < p.limits.QueueBytes {
			break
		}
		shrunk := p.shrunk
		p.mu.Unlock()
		before := p.written.Load()
		select {
		case <-shrunk:
		case <-p.gone:
			return false
		case <-time.After(p.limits.Patience):
			if p.written.Load() == before {
				p.drop()
			}
		}
	}
	p.queue = append(p.queue, message)
	p.backlog += Size(message.Frames) + messageOverhead
	p.mu.Unlock()
	select {
	case p.wake <- struct{}{}:
	default:
	}
	return true
}

func (p *peer) writeLoop() {
	defer p.drop()
	for {
		select {
		case <-p.gone:
			return
		case <-p.wake:
		}
		for p.pending() {
			if p.writeBatch() != nil {
				return
			}
		}
	}
}

func (p *peer) pending() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.queue) > 0
}

// writeBatch sends about a buffer's worth from the head of the queue.
func (p *peer) writeBatch() error {
	size := 0
	for size < writeChunk && p.pending() {
		p.mu.Lock()
		message := p.queue[0]
		p.queue[0], p.queue = zmq4.Msg{}, p.queue[1:]
		p.mu.Unlock()
		if err := p.write(message); err != nil {
			return err
		}
		size += Size(message.Frames) + messageOverhead
	}
	if err := p.out.Flush(); err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.backlog -= size
	close(p.shrunk)
	p.shrunk = make(chan struct{})
	return nil
}

func (p *peer) write(message zmq4.Msg) error {
	if message.Type == zmq4.CmdMsg {
		return p.zmq.SendCmd(zmq4.CmdPong, message.Frames[0])
	}
	return p.zmq.SendMsg(message)
}

// deadlineWriter renews the deadline with each chunk, so that a slow reader of
// a large message is not taken for a stalled one.
type deadlineWriter struct{ *peer }

func (w deadlineWriter) Write(data []byte) (int, error) {
	total := 0
	for total < len(data) {
		if err := w.conn.SetWriteDeadline(time.Now().Add(w.limits.Write)); err != nil {
			return total, err
		}
		n, err := w.conn.Write(data[total:min(total+writeChunk, len(data))])
		total += n
		w.written.Add(int64(n))
		if err != nil {
			return total, err
		}
	}
	return total, nil
}

// linger disconnects the peer once its queue is empty, or at the deadline.
func (p *peer) linger(deadline time.Time) {
	defer p.drop()
	timeout := time.After(time.Until(deadline))
	for {
		p.mu.Lock()
		backlog, shrunk := p.backlog, p.shrunk
		p.mu.Unlock()
		if backlog == 0 {
			return
		}
		select {
		case <-shrunk:
		case <-p.gone:
			return
		case <-timeout:
			return
		}
	}
}

func (p *peer) drop() {
	p.dropOnce.Do(func() {
		close(p.gone)
		_ = p.conn.Close() // there is no one left to tell
	})
}
