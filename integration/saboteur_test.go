package integration

import (
	"bytes"
	"encoding/binary"
	"io"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// fate is what becomes of a request. Either loss closes its connection.
type fate int

const (
	served fate = iota
	requestLost
	answerLost
)

// request is one that alpa has sent, and that the broker has not yet seen.
type request struct {
	key    kmsg.Key
	wire   []byte
	broker string
}

func (r request) names(text string) bool { return bytes.Contains(r.wire, []byte(text)) }

// sendAgain is the network delivering a copy late. It returns once the broker has answered.
func (r request) sendAgain() error {
	conn, err := net.Dial("tcp", r.broker)
	if err != nil {
		return err
	}
	defer conn.Close()
	if _, err = conn.Write(bytes.Replace(r.wire, []byte("alpa"), []byte("late"), 1)); err == nil {
		_, err = conn.Read(make([]byte, 1))
	}
	return err
}

// saboteur sits in the embedded broker's connections, and spoils those of alpa alone.
type saboteur struct {
	rule atomic.Pointer[func(request) fate]
}

// decide sets the rule, which is called concurrently and may hold a request up.
func (s *saboteur) decide(rule func(request) fate) { s.rule.Store(&rule) }

func (s *saboteur) rest() { s.decide(func(request) fate { return served }) }

type sabotagedListener struct {
	net.Listener
	*saboteur
}

func (l sabotagedListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return &sabotagedConn{Conn: conn, saboteur: l.saboteur}, err
}

type sabotagedConn struct {
	net.Conn
	*saboteur
	unread     []byte
	loseAnswer atomic.Bool
}

func (c *sabotagedConn) Read(p []byte) (int, error) {
	if len(c.unread) == 0 {
		size := make([]byte, 4)
		if _, err := io.ReadFull(c.Conn, size); err != nil {
			return 0, err
		}
		c.unread = slices.Concat(size, make([]byte, binary.BigEndian.Uint32(size)))
		if _, err := io.ReadFull(c.Conn, c.unread[4:]); err != nil {
			return 0, err
		}
		if bytes.HasPrefix(c.unread[12:], []byte("\x00\x04alpa")) {
			fate := (*c.rule.Load())(request{kmsg.Key(binary.BigEndian.Uint16(c.unread[4:])), c.unread, c.LocalAddr().String()})
			if c.loseAnswer.Store(fate == answerLost); fate == requestLost {
				_ = c.Close()
				return 0, io.ErrUnexpectedEOF
			}
		}
	}
	n := copy(p, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}

func (c *sabotagedConn) Write(p []byte) (int, error) {
	if c.loseAnswer.Load() {
		_ = c.Close()
		return 0, io.ErrUnexpectedEOF
	}
	return c.Conn.Write(p)
}

// sabotagedApp has a cluster of its own, which is an embedded one.
func sabotagedApp(t *testing.T) (*app, *kfake.Cluster, *saboteur) {
	onlyEmbedded(t)
	s := new(saboteur)
	s.rest()
	cluster, err := kfake.NewCluster(kfake.NumBrokers(3), kfake.GroupMinSessionTimeout(time.Second/2),
		kfake.ListenFn(func(network, address string) (net.Listener, error) {
			listener, err := net.Listen(network, address)
			return sabotagedListener{listener, s}, err
		}))
	must(t, err)
	t.Cleanup(cluster.Close)
	return newAppOn(t, strings.Join(cluster.ListenAddrs(), ",")).withInput(), cluster, s
}
