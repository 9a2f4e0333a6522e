package handover

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// storeWithoutSocket returns a store beside which no socket can be made, for a user with no cards.
func storeWithoutSocket(t *testing.T) string {
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, t.TempDir())
	}
	store := filepath.Join(t.TempDir(), "s.db")
	must(t, os.WriteFile(store, nil, 0o600))
	must(t, os.MkdirAll(filepath.Join(store+".sock", "in the way"), 0o700))
	return store
}

func onlyCard(t *testing.T, store string) (path string, c card) {
	t.Helper()
	count := 0
	for path, c = range cardsOf(store) {
		count++
	}
	if count != 1 {
		t.Fatalf("the store has %d cards", count)
	}
	return path, c
}

func TestOnlyTheOwnerGetsInByLoopback(t *testing.T) {
	store := storeWithoutSocket(t)
	stop, err := Serve(store, func(context.Context, Command, Streams) int { return 7 })
	must(t, err)
	if status, err := Run(t.Context(), store, Command{}, Streams{}); status != 7 || err != nil {
		t.Errorf("status %d, error %v", status, err)
	}
	path, c := onlyCard(t, store)
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("the card is not private: %v, %v", info, err)
	}

	stranger, err := net.Dial("tcp", c.Address)
	must(t, err)
	_, err = io.WriteString(stranger, strings.Repeat("A", len(c.ClientPassword)))
	must(t, err)
	if answer, _ := io.ReadAll(stranger); len(answer) > 0 {
		t.Errorf("a wrong password was answered with %q", answer)
	}
	must(t, stranger.Close())

	copied := filepath.Join(t.TempDir(), "s.db")
	must(t, os.WriteFile(copied, nil, 0o600))
	if IsServed(copied) {
		t.Error("a copy of the store counts as served")
	}
	stop()
	if _, err := os.Stat(path); err == nil || IsServed(store) {
		t.Error("the card outlasted the server")
	}
}

func TestNoCommandGoesToWhoeverHasADeadServersPort(t *testing.T) {
	store := storeWithoutSocket(t)
	other, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer func() { _ = other.Close() }()
	_, err = card{Store: store, Address: other.Addr().String(), ClientPassword: "client", ServerPassword: "server"}.save()
	must(t, err)
	heard := make(chan []byte, 1)
	go func() {
		defer close(heard)
		if connection, err := other.Accept(); err == nil {
			_, _ = io.WriteString(connection, "hello!")
			text, _ := io.ReadAll(connection)
			_ = connection.Close()
			heard <- text
		}
	}()
	_, err = Run(t.Context(), store, Command{Args: []string{"SECRET"}}, Streams{})
	if text := <-heard; !errors.Is(err, ErrNoServer) || string(text) != "client" {
		t.Errorf("error %v, and the other program heard %q", err, text)
	}

	stop, err := Serve(store, nil)
	must(t, err)
	defer stop()
	onlyCard(t, store)
}
