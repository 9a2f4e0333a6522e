package handover

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
)

// ErrNoServer means that no server holds the store, so the command has not been run.
var ErrNoServer = errors.New("no server is using the store")

// IsServed reports whether a server holds a store.
func IsServed(store string) bool {
	connection, err := dial(store)
	return err == nil && connection.Close() == nil
}

// IsOlder reports whether a server of an earlier release holds a store.
func IsOlder(ctx context.Context, store string) bool {
	// Such a server runs the command, so it is a harmless one.
	status, err := Run(ctx, store, Command{Args: []string{"version"}, Probe: true}, Streams{Out: io.Discard, Err: io.Discard})
	return err == nil && status < protocol
}

func dial(store string) (net.Conn, error) {
	path := socketPath(store)
	if target, err := os.Readlink(path); err == nil {
		path = target
	}
	if connection, err := net.Dial("unix", path); err == nil {
		return connection, nil
	}
	return dialLoopback(store)
}

// Run runs a command in the server that holds a store, and returns its exit status.
// If ctx ends, the command is interrupted.
func Run(ctx context.Context, store string, command Command, streams Streams) (int, error) {
	connection, err := dial(store)
	if err != nil {
		return 0, ErrNoServer
	}
	defer func() { _ = connection.Close() }()

	// An encoder may be shared by goroutines. One that fails has lost the server,
	// which the loop below finds out.
	to, from := gob.NewEncoder(connection), gob.NewDecoder(connection)
	_ = to.Encode(command)
	defer context.AfterFunc(ctx, func() { _ = to.Encode(message{Kind: interrupted}) })()
	for {
		var m message
		if err := from.Decode(&m); err != nil {
			return 0, fmt.Errorf("the server that is using the store stopped before it had answered: %w", err)
		}
		switch m.Kind {
		case output:
			_, err = streams.Out.Write(m.Data)
		case errorOutput:
			_, _ = streams.Err.Write(m.Data)
		case inputWanted:
			go func() { _ = to.Encode(readInput(streams.In)) }()
		case finished:
			return m.Status, nil
		}
		if err != nil {
			return 0, err
		}
	}
}

func readInput(in io.Reader) message {
	data := make([]byte, 256<<10)
	switch n, err := io.ReadAtLeast(in, data, 1); {
	case err == nil:
		return message{Kind: input, Data: data[:n]}
	case errors.Is(err, io.EOF):
		return message{Kind: inputEnded}
	default:
		return message{Kind: inputFailed, Data: []byte(err.Error())}
	}
}
