package zmtp

import (
	"bytes"
	"net"
	"slices"
	"sync"

	"github.com/go-zeromq/zmq4"
)

// A Publisher is an XPUB socket: a message goes to the peers that subscribed to
// a prefix of its first frame.
type Publisher struct {
	socket
	welcome func(topic []byte) Frames

	// topicsMu also gives every subscriber the messages in one order.
	topicsMu sync.Mutex
	topics   map[*peer][][]byte
}

// NewPublisher serves connections to listener until Close. Each subscription
// first receives the message that welcome makes for it, unless that is nil.
func NewPublisher(listener net.Listener, limits Limits, welcome func(topic []byte) Frames) *Publisher {
	limits.MessageBytes = handshakeBytes // subscribers send only topics
	pub := &Publisher{welcome: welcome, topics: map[*peer][][]byte{}}
	pub.start(listener, zmq4.XPub, limits, pub)
	return pub
}

// Publish queues a message for its subscribers.
func (pub *Publisher) Publish(message Frames) {
	matches := func(topic []byte) bool { return bytes.HasPrefix(message[0], topic) }
	pub.topicsMu.Lock()
	defer pub.topicsMu.Unlock()
	for p, topics := range pub.topics {
		if slices.ContainsFunc(topics, matches) {
			p.send(zmq4.NewMsgFrom(message...))
		}
	}
}

func (pub *Publisher) join(*peer) {}

func (pub *Publisher) receive(p *peer, message Frames) {
	const cancel, subscribe = 0, 1
	if len(message) != 1 || len(message[0]) == 0 || message[0][0] > subscribe {
		return
	}
	topic := message[0][1:]
	pub.topicsMu.Lock()
	defer pub.topicsMu.Unlock()
	pub.topics[p] = slices.DeleteFunc(pub.topics[p], func(t []byte) bool { return bytes.Equal(t, topic) })
	if message[0][0] == cancel {
		return
	}
	pub.topics[p] = append(pub.topics[p], topic)
	if welcome := pub.welcome(topic); welcome != nil {
		p.send(zmq4.NewMsgFrom(welcome...))
	}
}

func (pub *Publisher) leave(p *peer) {
	pub.topicsMu.Lock()
	defer pub.topicsMu.Unlock()
	delete(pub.topics, p)
}
