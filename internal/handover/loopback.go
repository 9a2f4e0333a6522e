package handover

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/bifolium/bifolium/internal/atomicfile"
)

// Where there is no private socket, a server listens on a loopback port, to which any user could connect. So
// it leaves a card with two passwords in its user's own folder: a client says one, and the server answers
// with the other. The card is not beside the store, whose folder may be shared or may be copied.

// card tells how to reach the server of a store.
type card struct {
	Store, Address                 string
	ClientPassword, ServerPassword string
}

// greetingTime is how long either side waits for the other's password.
const greetingTime = 5 * time.Second

var errStranger = errors.New("the other end does not know the password")

func cardFolder() (string, error) {
	folder, err := os.UserCacheDir()
	return filepath.Join(folder, "bifolium", "servers"), err
}

// cardsOf returns the cards for a store, by the paths of their files.
func cardsOf(store string) iter.Seq2[string, card] {
	return func(yield func(string, card) bool) {
		folder, err := cardFolder()
		if err != nil {
			return
		}
		files, _ := os.ReadDir(folder) // Usually there is no folder.
		for _, file := range files {
			var c card
			path := filepath.Join(folder, file.Name())
			text, err := os.ReadFile(path)
			if err == nil && json.Unmarshal(text, &c) == nil && isSameFile(c.Store, store) && !yield(path, c) {
				return
			}
		}
	}
}

// isSameFile tries the names first, since a store that is being replaced has no file for a moment.
func isSameFile(absolute, path string) bool {
	if other, err := filepath.Abs(path); err == nil && other == absolute {
		return true
	}
	first, err := os.Stat(absolute)
	second, otherErr := os.Stat(path)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}

func listenOnLoopback(store string) (*entrance, error) {
	// The caller holds the store, so any card for it is a dead server's.
	for path := range cardsOf(store) {
		_ = os.Remove(path)
	}
	absolute, err := filepath.Abs(store)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	c := card{
		Store: absolute, Address: listener.Addr().String(), ClientPassword: rand.Text(), ServerPassword: rand.Text(),
	}
	path, err := c.save()
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return &entrance{Listener: listener, admit: c.admit, remove: func() { _ = os.Remove(path) }}, nil
}

func (c card) save() (path string, _ error) {
	folder, err := cardFolder()
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", err
	}
	path = filepath.Join(folder, rand.Text()+".json")
	return path, atomicfile.WriteMode(path, 0o600, func(w io.Writer) error { return json.NewEncoder(w).Encode(c) })
}

// admit is the server's side of the greeting.
func (c card) admit(connection net.Conn) error {
	_ = connection.SetDeadline(time.Now().Add(greetingTime))
	if err := expect(connection, c.ClientPassword); err != nil {
		return err
	}
	_, err := io.WriteString(connection, c.ServerPassword)
	return errors.Join(err, connection.SetDeadline(time.Time{}))
}

// greet is the client's side. A dead server's port may be another program's by now, which must not be sent
// a command, since that may hold secrets.
func (c card) greet(connection net.Conn) error {
	_ = connection.SetDeadline(time.Now().Add(greetingTime))
	if _, err := io.WriteString(connection, c.ClientPassword); err != nil {
		return err
	}
	if err := expect(connection, c.ServerPassword); err != nil {
		return err
	}
	return connection.SetDeadline(time.Time{})
}

func expect(from io.Reader, password string) error {
	said := make([]byte, len(password))
	if _, err := io.ReadFull(from, said); err != nil {
		return err
	}
	if password == "" || subtle.ConstantTimeCompare(said, []byte(password)) != 1 {
		return errStranger
	}
	return nil
}

func dialLoopback(store string) (net.Conn, error) {
	for _, c := range cardsOf(store) {
		connection, err := net.DialTimeout("tcp", c.Address, greetingTime)
		if err != nil {
			continue
		}
		if c.greet(connection) == nil {
			return connection, nil
		}
		_ = connection.Close()
	}
	return nil, ErrNoServer
}
