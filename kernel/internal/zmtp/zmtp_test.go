package zmtp

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
	"go.uber.org/goleak"
)

const timeout = time.Minute

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func listen(t *testing.T) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	return listener
}

func startRouter(t *testing.T, limits Limits) *Router {
	r := NewRouter(listen(t), limits)
	t.Cleanup(func() { check(t, r.Close()) })
	return r
}

func greet(topic []byte) Frames { return Frames{topic, []byte("welcome")} }

func startPublisher(t *testing.T, limits Limits) *Publisher {
	pub := NewPublisher(listen(t), limits, greet)
	t.Cleanup(func() { check(t, pub.Close()) })
	return pub
}

func dial(t *testing.T, s *socket) net.Conn {
	conn, err := net.Dial("tcp", s.listener.Addr().String())
	check(t, err)
	check(t, conn.SetDeadline(time.Now().Add(timeout)))
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func connect(t *testing.T, s *socket, kind zmq4.SocketType, identity string) *zmq4.Conn {
	conn, err := zmq4.Open(dial(t, s), null.Security(), kind, zmq4.SocketIdentity(identity), false, nil)
	check(t, err)
	return conn
}

func subscribe(t *testing.T, pub *Publisher, topic string) *zmq4.Conn {
	conn := connect(t, &pub.socket, zmq4.Sub, "")
	check(t, conn.SendMsg(zmq4.NewMsgString("\x01"+topic)))
	expect(t, conn, topic+"|welcome")
	return conn
}

func expect(t *testing.T, conn *zmq4.Conn, want string) {
	t.Helper()
	message, err := conn.RecvMsg()
	check(t, err)
	if got := string(bytes.Join(message.Frames, []byte("|"))); got != want {
		t.Fatalf("received %.40q, want %q", got, want)
	}
}

func roundTrip(t *testing.T, r *Router, conn *zmq4.Conn, text string) {
	t.Helper()
	check(t, conn.SendMsg(zmq4.NewMsgString(text)))
	r.Send(<-r.Messages())
	expect(t, conn, text)
}

func expectClosed(t *testing.T, conn net.Conn) {
	t.Helper()
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatal("the connection was left open")
	}
}

// flood publishes far more than the operating system buffers.
const floodCount = 400

func flood(pub *Publisher) {
	payload := make([]byte, 100<<10)
	for i := range floodCount {
		pub.Publish(Frames{[]byte(strconv.Itoa(i)), payload})
	}
}

// readFlood returns how many messages arrived, and fails on a gap.
func readFlood(t *testing.T, conn *zmq4.Conn, each func(i int)) int {
	for i := range floodCount {
		message, err := conn.RecvMsg()
		if errors.Is(err, os.ErrDeadlineExceeded) {
			t.Fatalf("stuck after %d messages", i)
		}
		if err != nil {
			return i
		}
		if got := string(message.Frames[0]); got != strconv.Itoa(i) {
			t.Fatalf("message %d is numbered %s", i, got)
		}
		each(i)
	}
	return floodCount
}

func TestSilentConnectionBlocksNoOne(t *testing.T) {
	limits := DefaultLimits()
	limits.Handshake = time.Hour
	r := startRouter(t, limits)
	dial(t, &r.socket)
	roundTrip(t, r, connect(t, &r.socket, zmq4.Dealer, ""), "hello")
}

func TestSilentConnectionIsClosed(t *testing.T) {
	limits := DefaultLimits()
	limits.Handshake = 10 * time.Millisecond
	expectClosed(t, dial(t, &startRouter(t, limits).socket))
}

func TestStalledSubscriberIsDisconnectedAndFreezesNoOne(t *testing.T) {
	limits := DefaultLimits()
	limits.QueueBytes, limits.Write = 1<<20, time.Hour
	pub := startPublisher(t, limits)
	stalled, healthy := subscribe(t, pub, ""), subscribe(t, pub, "")
	go flood(pub)
	if n := readFlood(t, healthy, func(int) {}); n != floodCount {
		t.Errorf("the healthy subscriber got %d of %d messages", n, floodCount)
	}
	if n := readFlood(t, stalled, func(int) {}); n == floodCount {
		t.Error("the stalled subscriber's queue had no bound")
	}
}

func TestStalledPeerMeetsTheWriteDeadline(t *testing.T) {
	limits := DefaultLimits()
	limits.Write = 20 * time.Millisecond
	r := startRouter(t, limits)
	check(t, connect(t, &r.socket, zmq4.Dealer, "stalled").SendMsg(zmq4.NewMsgString("hello")))
	identity := (<-r.Messages())[0]
	r.Send(Frames{identity, make([]byte, 40<<20)})
	for start := time.Now(); r.Send(Frames{identity, nil}); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > timeout {
			t.Fatal("the peer is still connected")
		}
	}
}

func TestSlowSubscriberLosesNothingFromABoundedQueue(t *testing.T) {
	limits := DefaultLimits()
	limits.QueueBytes, limits.Patience = 1<<20, timeout
	pub := startPublisher(t, limits)
	conn := subscribe(t, pub, "")
	var slow *peer
	for slow = range pub.topics {
	}
	go flood(pub)
	n := readFlood(t, conn, func(int) {
		time.Sleep(200 * time.Microsecond)
		slow.mu.Lock()
		defer slow.mu.Unlock()
		if slow.backlog > limits.QueueBytes+101<<10 {
			t.Fatalf("%d bytes are queued", slow.backlog)
		}
	})
	if n != floodCount {
		t.Errorf("got %d of %d messages", n, floodCount)
	}
}

func TestCloseDeliversWhatIsQueued(t *testing.T) {
	limits := DefaultLimits()
	limits.Linger = timeout
	pub := NewPublisher(listen(t), limits, greet)
	conn := subscribe(t, pub, "")
	flood(pub)
	closed := make(chan error)
	go func() { closed <- pub.Close() }()
	if n := readFlood(t, conn, func(int) {}); n != floodCount {
		t.Errorf("got %d of %d messages", n, floodCount)
	}
	check(t, <-closed)
}

func TestSubscriptionsAreWelcomedAndFilter(t *testing.T) {
	pub := startPublisher(t, DefaultLimits())
	conn := subscribe(t, pub, "a")
	pub.Publish(Frames{[]byte("b1")})
	pub.Publish(Frames{[]byte("a1")})
	expect(t, conn, "a1")

	check(t, conn.SendMsg(zmq4.NewMsgString("\x00a")))
	check(t, conn.SendMsg(zmq4.NewMsgString("\x01b")))
	expect(t, conn, "b|welcome")
	pub.Publish(Frames{[]byte("a2")})
	pub.Publish(Frames{[]byte("b2")})
	expect(t, conn, "b2")
}

func TestPingIsAnsweredWithItsContext(t *testing.T) {
	r, pub := startRouter(t, DefaultLimits()), startPublisher(t, DefaultLimits())
	dealer := connect(t, &r.socket, zmq4.Dealer, "")
	for _, conn := range []*zmq4.Conn{dealer, subscribe(t, pub, "")} {
		check(t, conn.SendCmd(zmq4.CmdPing, []byte("\x00\x00token")))
		pong, err := conn.RecvCmd()
		check(t, err)
		if pong.Name != zmq4.CmdPong || string(pong.Body) != "token" {
			t.Errorf("answer is %s %q", pong.Name, pong.Body)
		}
	}
	roundTrip(t, r, dealer, "the ping was not delivered as a message")
}

func TestReconnectingIdentityIsHandedOver(t *testing.T) {
	r := startRouter(t, DefaultLimits())
	old := connect(t, &r.socket, zmq4.Dealer, "client")
	roundTrip(t, r, old, "first")
	current := connect(t, &r.socket, zmq4.Dealer, "client")
	roundTrip(t, r, current, "second")
	roundTrip(t, r, old, "the old connection got no copy")
	check(t, old.Close())
	roundTrip(t, r, current, "third")
}

func TestMalformedTrafficCostsOnlyItsConnection(t *testing.T) {
	greeting := make([]byte, greetingSize)
	greeting[0], greeting[9], greeting[10] = 0xFF, 0x7F, 3
	copy(greeting[12:], "NULL")
	ready := func(metadata string) string {
		return string(greeting) + string([]byte{flagCommand, byte(6 + len(metadata))}) + "\x05READY" + metadata
	}
	const huge = "\x02\x00\x00\x7f\xff\xff\xff\xff\xff"
	dealer := ready("\x0bSocket-Type\x00\x00\x00\x06DEALER")
	limits := DefaultLimits()
	limits.Handshake, limits.MessageBytes = time.Hour, 1000
	r := startRouter(t, limits)
	for name, traffic := range map[string]string{
		"not ZMTP":            string(bytes.Repeat([]byte("GET / "), 20)),
		"truncated metadata":  ready("\x01a"),
		"unknown socket type": ready("\x0bSocket-Type\x00\x00\x00\x01X"),
		"huge handshake":      string(greeting) + huge,
		"huge frame":          dealer + huge,
		"endless frames":      dealer + string(bytes.Repeat([]byte{flagMore, 0}, 100)),
	} {
		t.Run(name, func(t *testing.T) {
			conn := dial(t, &r.socket)
			_, err := io.WriteString(conn, traffic)
			check(t, err)
			expectClosed(t, conn)
			roundTrip(t, r, connect(t, &r.socket, zmq4.Dealer, ""), "still serving")
		})
	}
}
