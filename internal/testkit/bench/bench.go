package main

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"
)

//go:embed peers
var peerFiles embed.FS

// rounds is how many times a long step is run. The median counts.
const rounds = 3

// bench is one run of the benchmark. Several parts need the same stores, so each
// is made when it is first asked for.
type bench struct {
	ctx                           context.Context
	workload, data, work, program string
	// release is the program of the last release, or "".
	release string
	records int
	rows    []row
	// disagreements fail the run, but only once all has been measured.
	disagreements []error

	steps    map[string]usage
	virtuoso *virtuoso
}

func newBench(ctx context.Context, workload, data string, records int) (b *bench, err error) {
	b = &bench{ctx: ctx, records: records, steps: map[string]usage{}}
	if b.workload, err = filepath.Abs(workload); err != nil {
		return nil, err
	}
	if b.work, err = os.MkdirTemp("", "bifolium-bench-"); err != nil {
		return nil, err
	}
	b.program = b.path("bifolium")
	if b.data, err = filepath.Abs(cmp.Or(data, b.work)); err == nil {
		err = os.CopyFS(b.work, peerFiles)
	}
	if err == nil {
		_, err = b.run(nil, "go", "build", "-o", b.program, "github.com/bifolium/bifolium/cmd/bifolium")
	}
	if err != nil {
		b.close()
		return nil, err
	}
	return b, nil
}

func (b *bench) close() {
	b.virtuoso.stop()
	_ = os.RemoveAll(b.work)
}

func (b *bench) path(name string) string { return filepath.Join(b.work, name) }

func (b *bench) shapes() string { return filepath.Join(b.workload, "shapes.ttl") }

// generated returns the path of records.csv or records.nt for n records.
func (b *bench) generated(n int, name string) (string, error) {
	folder := filepath.Join(b.data, strconv.Itoa(n))
	if _, err := os.Stat(folder); err == nil {
		return filepath.Join(folder, name), nil
	}
	if _, err := b.run(nil, "python3", filepath.Join(b.workload, "gen.py"), strconv.Itoa(n), folder+".part"); err != nil {
		return "", err
	}
	return filepath.Join(folder, name), os.Rename(folder+".part", folder)
}

// usage is what one run of a program took.
type usage struct {
	seconds float64
	// memoryMB is the most anonymous memory that the process had.
	memoryMB float64
}

func (b *bench) command(name string, args ...string) *exec.Cmd {
	return exec.CommandContext(b.ctx, name, args...)
}

// run runs a program to its end.
func (b *bench) run(stdout io.Writer, name string, args ...string) (usage, error) {
	return b.measure(b.command(name, args...), stdout)
}

func (b *bench) measure(command *exec.Cmd, stdout io.Writer) (used usage, err error) {
	var messages bytes.Buffer
	command.Stdout, command.Stderr = stdout, &messages
	ours := command.Path == b.program || command.Path == b.release
	start := time.Now()
	if err = command.Start(); err == nil {
		peak := watchMemory(command.Process.Pid)
		err = command.Wait()
		used.seconds = time.Since(start).Seconds()
		used.memoryMB = peak()
	}
	// Some of the workload's records break their profile, for which Bifolium exits with 1.
	var exit *exec.ExitError
	if err != nil && (!ours || !errors.As(err, &exit) || exit.ExitCode() != 1) {
		return used, fmt.Errorf("%s: %w\n%s", command, err, messages.Bytes())
	}
	return used, nil
}

// bifolium runs one of our commands on a store of the working folder.
func (b *bench) bifolium(stdout io.Writer, store string, args ...string) (usage, error) {
	return b.run(stdout, b.program, append(args, "--store", b.path(store))...)
}

// step is something to be timed.
type step func() (usage, error)

// median runs a step several times, and returns the run of median length.
func median(times int, timed step) (usage, error) {
	medians, err := inTurns(times, timed)
	return medians[0], err
}

// inTurns is median for steps that are to be compared. They take turns, so that a slow minute of the
// machine does not fall on one alone.
func inTurns(times int, steps ...step) ([]usage, error) {
	medians, runs := make([]usage, len(steps)), make([][]usage, len(steps))
	for range times {
		for i, timed := range steps {
			used, err := timed()
			if err != nil {
				return medians, err
			}
			runs[i] = append(runs[i], used)
		}
	}
	for i := range runs {
		slices.SortFunc(runs[i], func(a, b usage) int { return cmp.Compare(a.seconds, b.seconds) })
		medians[i] = runs[i][times/2]
	}
	return medians, nil
}

func filledStore(command string, n int) string { return fmt.Sprintf("%s-%d.db", command, n) }

// filling has "load" or "ingest" fill a new store with n records.
func (b *bench) filling(command string, n int) step {
	return func() (usage, error) {
		input, err := b.generated(n, map[string]string{"load": "records.nt", "ingest": "records.csv"}[command])
		if err != nil {
			return usage{}, err
		}
		store := filledStore(command, n)
		_ = os.Remove(b.path(store))
		return b.bifolium(nil, store, command, input)
	}
}

// filled returns the name of a store that "load" or "ingest" has filled with n
// records, and what that took.
func (b *bench) filled(command string, n int) (store string, used usage, err error) {
	store = filledStore(command, n)
	if used, done := b.steps[store]; done {
		return store, used, nil
	}
	used, err = median(rounds, b.filling(command, n))
	b.steps[store] = used
	return store, used, err
}

func fileSize(path string) (float64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	return float64(info.Size()), nil
}

// lineCounter counts the lines written to it.
type lineCounter int

func (c *lineCounter) Write(data []byte) (int, error) {
	*c += lineCounter(bytes.Count(data, []byte("\n")))
	return len(data), nil
}
