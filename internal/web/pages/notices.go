package pages

import (
	"sync"

	"github.com/bifolium/bifolium/internal/records"
)

// Notices holds what the catalog has said by the way, for the note about a change that upgrades the store.
type Notices struct {
	lock    sync.Mutex
	waiting []string
}

// Add keeps a message, and drops the oldest if too many are waiting.
func (n *Notices) Add(message string) {
	const mostWaiting = 10
	n.lock.Lock()
	defer n.lock.Unlock()
	n.waiting = append(n.waiting[max(len(n.waiting)-mostWaiting+1, 0):], message)
}

func (n *Notices) take() []string {
	n.lock.Lock()
	defer n.lock.Unlock()
	messages := n.waiting
	n.waiting = nil
	return messages
}

// needsUpgrade reports whether the next change will upgrade the store's format.
func (s *Site) needsUpgrade() (isOld bool) {
	// Whatever reads the store next reports its damage.
	_ = s.read(func(c *records.Reader) error {
		isOld = c.IsFormat1()
		return nil
	})
	return isOld
}
