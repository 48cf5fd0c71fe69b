package zmtp

import (
	"net"
	"sync"

	"github.com/go-zeromq/zmq4"
	"github.com/google/uuid"
)

// inboxSize is the number of messages read ahead of the receiver.
const inboxSize = 256

// A Router is a ROUTER socket: the first frame of a message names its peer.
type Router struct {
	socket
	inbox chan Frames

	routesMu sync.Mutex
	routes   map[string]*peer
}

// NewRouter serves connections to listener until Close.
func NewRouter(listener net.Listener, limits Limits) *Router {
	r := &Router{inbox: make(chan Frames, inboxSize), routes: map[string]*peer{}}
	r.start(listener, zmq4.Router, limits, r)
	return r
}

// Messages yields what the peers send. It is never closed.
func (r *Router) Messages() <-chan Frames { return r.inbox }

// Send queues a message, and reports whether its peer is connected.
func (r *Router) Send(message Frames) bool {
	r.routesMu.Lock()
	p := r.routes[string(message[0])]
	r.routesMu.Unlock()
	return p != nil && p.send(zmq4.NewMsgFrom(message[1:]...))
}

// join hands an identity over to its newest connection.
func (r *Router) join(p *peer) {
	if p.identity == "" {
		p.identity = "\x00" + uuid.NewString() // ZeroMQ reserves this prefix for made-up names
	}
	r.routesMu.Lock()
	defer r.routesMu.Unlock()
	// The old connection stays open: if it is alive, closing it would make it
	// reconnect and take the identity back.
	r.routes[p.identity] = p
}

func (r *Router) receive(p *peer, message Frames) {
	r.join(p) // the answer goes to the connection that asked
	select {
	case r.inbox <- append(Frames{[]byte(p.identity)}, message...):
	case <-r.closing:
	}
}

func (r *Router) leave(p *peer) {
	r.routesMu.Lock()
	defer r.routesMu.Unlock()
	if r.routes[p.identity] == p {
		delete(r.routes, p.identity)
	}
}
