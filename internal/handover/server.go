package handover

import (
	"context"
	"encoding/gob"
	"errors"
	"io"
	"net"
	"runtime"
	"sync"
	"time"
)

// Runner runs a command and returns its exit status.
type Runner func(context.Context, Command, Streams) int

// entrance is where a server takes commands.
type entrance struct {
	net.Listener
	// admit, if set, fails for a connection that is not the owner's.
	admit func(net.Conn) error
	// remove takes away the file by which clients find the entrance.
	remove func()
}

func listen(store string) (*entrance, error) {
	// On Windows a socket has the access rules of its folder, which may be anyone's.
	if runtime.GOOS != "windows" {
		if listener, remove, err := listenOnSocket(socketPath(store)); err == nil {
			return &entrance{Listener: listener, remove: remove}, nil
		}
	}
	return listenOnLoopback(store)
}

// Serve takes commands for a store that the caller holds open for writing. Stop
// interrupts those under way, waits for them and removes the socket.
func Serve(store string, run Runner) (stop func(), err error) {
	listener, err := listen(store)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		for {
			connection, err := listener.Accept()
			switch {
			case errors.Is(err, net.ErrClosed):
				return
			case err != nil: // out of file handles, for now
				time.Sleep(100 * time.Millisecond)
			default:
				running.Go(func() { listener.answer(ctx, connection, run) })
			}
		}
	})
	return func() {
		listener.remove()
		_ = listener.Close()
		cancel()
		running.Wait()
	}, nil
}

func (e *entrance) answer(ctx context.Context, connection net.Conn, run Runner) {
	// A client that has stopped reading must not hold up a shutdown.
	const grace = 5 * time.Second
	defer func() { _ = connection.Close() }()
	if e.admit != nil && e.admit(connection) != nil {
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(ctx, func() { _ = connection.SetDeadline(time.Now().Add(grace)) })()

	to, from := gob.NewEncoder(connection), gob.NewDecoder(connection)
	var command Command
	if from.Decode(&command) != nil {
		return
	}
	if command.Probe {
		_ = to.Encode(message{Kind: finished, Status: protocol}) // The client has gone if this fails.
		return
	}
	in := &remoteInput{ctx: ctx, to: to, replies: make(chan message, 1)}
	go func() {
		defer cancel()
		for {
			var m message
			if from.Decode(&m) != nil || m.Kind == interrupted {
				return
			}
			select {
			case in.replies <- m:
			case <-ctx.Done():
				return
			}
		}
	}()
	status := run(ctx, command, Streams{In: in, Out: remoteOutput{to, output}, Err: remoteOutput{to, errorOutput}})
	if ctx.Err() != nil {
		// The command may have used up the grace in finishing.
		_ = connection.SetDeadline(time.Now().Add(grace))
	}
	_ = to.Encode(message{Kind: finished, Status: status})
}

type remoteOutput struct {
	to   *gob.Encoder
	kind kind
}

func (o remoteOutput) Write(data []byte) (int, error) {
	if err := o.to.Encode(message{Kind: o.kind, Data: data}); err != nil {
		return 0, err
	}
	return len(data), nil
}

type remoteInput struct {
	ctx     context.Context
	to      *gob.Encoder
	replies chan message
	unread  []byte
	err     error
}

func (in *remoteInput) Read(data []byte) (int, error) {
	if len(in.unread) == 0 && in.err == nil {
		in.unread, in.err = in.fetch()
	}
	n := copy(data, in.unread)
	in.unread = in.unread[n:]
	return n, in.err
}

func (in *remoteInput) fetch() ([]byte, error) {
	if err := in.to.Encode(message{Kind: inputWanted}); err != nil {
		return nil, err
	}
	select {
	case <-in.ctx.Done():
		return nil, in.ctx.Err()
	case m := <-in.replies:
		switch m.Kind {
		case input:
			return m.Data, nil
		case inputEnded:
			return nil, io.EOF
		default:
			return nil, errors.New(string(m.Data))
		}
	}
}
