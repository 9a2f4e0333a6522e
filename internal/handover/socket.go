package handover

import (
	"errors"
	"net"
	"os"
	"path/filepath"
)

// longestAddress is the longest path that every system takes for a socket.
const longestAddress = 100

// listenOnSocket makes a socket at path that no other user has had a moment to connect to:
// it is bound inside a private folder, and comes out only once it is private itself.
// Where the path is too long for a socket, or the file system has none, the socket
// stays in a temporary folder and path is a link to it.
func listenOnSocket(path string) (listener *net.UnixListener, remove func(), err error) {
	// The caller holds the store, so a socket that is there is a dead server's.
	_ = os.Remove(path)
	removePath := func() { _ = os.Remove(path) }
	if absolute, err := filepath.Abs(path); err == nil && len(absolute) <= longestAddress {
		if listener, folder, err := bindPrivately(filepath.Dir(path)); err == nil {
			if err = errors.Join(os.Rename(listener.Addr().String(), path), os.RemoveAll(folder)); err == nil {
				return listener, removePath, nil
			}
			_ = listener.Close()
		}
	}
	listener, folder, err := bindPrivately("")
	if err != nil {
		return nil, nil, err
	}
	if err := os.Symlink(listener.Addr().String(), path); err != nil {
		return nil, nil, errors.Join(err, listener.Close(), os.RemoveAll(folder))
	}
	return listener, func() { removePath(); _ = os.RemoveAll(folder) }, nil
}

func bindPrivately(within string) (listener *net.UnixListener, folder string, err error) {
	if folder, err = os.MkdirTemp(within, ".b"); err != nil {
		return nil, "", err
	}
	address := filepath.Join(folder, "s")
	if listener, err = net.ListenUnix("unix", &net.UnixAddr{Name: address}); err != nil {
		return nil, "", errors.Join(err, os.RemoveAll(folder))
	}
	listener.SetUnlinkOnClose(false)
	if err := os.Chmod(address, 0o600); err != nil {
		return nil, "", errors.Join(err, listener.Close(), os.RemoveAll(folder))
	}
	return listener, folder, nil
}
