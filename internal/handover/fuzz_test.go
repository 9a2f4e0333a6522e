package handover

import (
	"bytes"
	"context"
	"encoding/gob"
	"io"
	"net"
	"testing"
)

// FuzzServer sends any bytes to a server, over a pipe in memory. It must answer or hang up.
func FuzzServer(f *testing.F) {
	var session bytes.Buffer
	encoder := gob.NewEncoder(&session)
	for _, part := range []any{
		Command{Args: []string{"ingest", "-"}, Variables: map[string]string{"A": "b"}, OutWidth: 80},
		message{Kind: input, Data: []byte("id\n1\n")}, message{Kind: inputEnded}, message{Kind: interrupted},
	} {
		if err := encoder.Encode(part); err != nil {
			f.Fatal(err)
		}
		f.Add(bytes.Clone(session.Bytes()))
	}
	f.Fuzz(func(t *testing.T, sent []byte) {
		client, server := net.Pipe()
		go func() { _, _ = io.Copy(io.Discard, client) }()
		go func() {
			_, _ = client.Write(sent)
			_ = client.Close()
		}()
		new(entrance).answer(t.Context(), server, func(_ context.Context, _ Command, streams Streams) int {
			if n, _ := io.Copy(streams.Out, streams.In); n > int64(len(sent)) {
				t.Errorf("the command read %d bytes of %d", n, len(sent))
			}
			return 0
		})
	})
}
