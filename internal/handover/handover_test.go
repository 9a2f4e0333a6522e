package handover_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/bifolium/bifolium/internal/handover"
)

func serve(t *testing.T, folder string, run handover.Runner) (store string, stop func()) {
	t.Helper()
	store = filepath.Join(t.TempDir(), folder, "s.db")
	if err := os.MkdirAll(filepath.Dir(store), 0o700); err != nil {
		t.Fatal(err)
	}
	stop, err := handover.Serve(store, run)
	if err != nil {
		t.Fatal(err)
	}
	return store, stop
}

func TestStreamsAndStatusAreRelayed(t *testing.T) {
	for _, folder := range []string{"", strings.Repeat("long", 40)} {
		store, stop := serve(t, folder, func(_ context.Context, command handover.Command, streams handover.Streams) int {
			_, err := io.Copy(streams.Out, streams.In)
			fmt.Fprint(streams.Err, command.Args, err)
			return 7
		})
		if info, err := os.Stat(store + ".sock"); runtime.GOOS != "windows" && (err != nil || info.Mode().Perm() != 0o600) {
			t.Errorf("the socket is not private: %v, %v", info, err)
		}
		var out, messages strings.Builder
		text := strings.Repeat("record\n", 100_000)
		status, err := handover.Run(t.Context(), store, handover.Command{Args: []string{"ingest", "-"}},
			handover.Streams{In: strings.NewReader(text), Out: &out, Err: &messages})
		if status != 7 || err != nil || out.String() != text || messages.String() != "[ingest -] <nil>" {
			t.Errorf("status %d, error %v, %d bytes, messages %q", status, err, out.Len(), messages.String())
		}
		stop()
		if _, err := handover.Run(t.Context(), store, handover.Command{}, handover.Streams{}); !errors.Is(err, handover.ErrNoServer) {
			t.Errorf("after the server stopped: %v", err)
		}
		if left, _ := os.ReadDir(filepath.Dir(store)); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	}
}

func TestInterruptReachesTheCommand(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	store, stop := serve(t, "", func(ctx context.Context, _ handover.Command, _ handover.Streams) int {
		interrupt()
		<-ctx.Done()
		return 2
	})
	defer stop()
	if status, err := handover.Run(ctx, store, handover.Command{}, handover.Streams{}); status != 2 || err != nil {
		t.Errorf("status %d, error %v", status, err)
	}
}
