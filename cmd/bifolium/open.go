package main

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/inconshreveable/mousetrap"
	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"github.com/bifolium/bifolium/internal/handover"
	"github.com/bifolium/bifolium/internal/web"
)

func (a *app) openCommand() *cobra.Command {
	var flags serveFlags
	var noBrowser bool
	command := &cobra.Command{
		Use:   "open",
		Short: "Open the workbench in your browser, signed in",
		Long: `Open the workbench in your browser, signed in. Double-clicking the program does the same.

Only this computer can reach the workbench. It runs until you press Ctrl-C or close this
window. If Bifolium is already serving the store, this opens that server's pages.`,
		Example: "  bifolium open",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			show := a.showInBrowser
			if noBrowser {
				show = func(link string) { fmt.Fprintln(a.stdout, link) }
			}
			return a.openWorkbench(command.Context(), flags, !command.Flags().Changed("addr"), show)
		},
	}
	flags.addShared(command.Flags(), 16<<10)
	command.Flags().BoolVar(&noBrowser, "no-browser", false,
		"print a link that signs you in once, instead of opening the browser")
	return command
}

// openWorkbench serves the store unless it is served already, and shows a link that signs a browser in.
func (a *app) openWorkbench(ctx context.Context, flags serveFlags, mayMove bool, show func(link string)) error {
	if a.signInLink != nil {
		show(a.signInLink())
		return nil
	}
	if handover.IsServed(a.storePath()) {
		return a.openServed(ctx, show)
	}
	if !signal.Ignored(syscall.SIGHUP) {
		// Closing the window is the usual way to stop, and must delete the uploaded files as any other does.
		var stop context.CancelFunc
		ctx, stop = signal.NotifyContext(ctx, syscall.SIGHUP)
		defer stop()
	}
	flags.log, flags.IsPersonal = "none", true
	config, err := a.serverConfig(flags)
	if err != nil {
		return err
	}
	config.Log = slog.New(slog.NewTextHandler(a.stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	listener, err := listen(ctx, flags.addr)
	if err != nil && mayMove {
		listener, err = listen(ctx, "127.0.0.1:0")
	}
	if err != nil {
		return err
	}
	return a.runServer(ctx, listener, config, func(site *web.Server) {
		root := rootOf(listener.Addr().(*net.TCPAddr))
		a.welcome(listener.Addr().(*net.TCPAddr), config)
		fmt.Fprintln(a.stdout, "Keep this window open while you work. To stop Bifolium, close it or press Ctrl-C.")
		show(root + site.SignInPath())
	})
}

// openServed asks the server that holds the store for a link.
func (a *app) openServed(ctx context.Context, show func(link string)) error {
	var link, complaint strings.Builder
	request := handover.Command{Args: []string{"open", "--no-browser"}}
	status, err := handover.Run(ctx, a.storePath(), request, handover.Streams{
		In: strings.NewReader(""), Out: &link, Err: &complaint,
	})
	if err != nil {
		return err
	}
	if status != 0 {
		return withHint(fmt.Errorf("an older version of Bifolium is serving %s",
			a.storePath()), "stop it, and try again")
	}
	show(strings.TrimSpace(link.String()))
	return nil
}

// showInBrowser waits only for a moment, since some systems' openers last as long as the browser does.
func (a *app) showInBrowser(link string) {
	failed := make(chan error, 1)
	go func() { failed <- browser.OpenURL(link) }()
	select {
	case err := <-failed:
		if err != nil {
			fmt.Fprintf(a.stderr, "No browser could be started. Open this address in yours: %s\n", link)
		}
	case <-time.After(2 * time.Second):
	}
}

// wasDoubleClicked reports whether the program was started from a file manager, and not by a command. The Finder
// gives it a terminal, and runs it by its whole path from the home folder.
func (a *app) wasDoubleClicked(args []string) bool {
	if len(args) > 1 {
		return false
	}
	home, _ := os.UserHomeDir()
	folder, _ := os.Getwd()
	return mousetrap.StartedByExplorer() ||
		runtime.GOOS == "darwin" && a.interactive && filepath.IsAbs(args[0]) && folder == home
}

// runAfterDoubleClick opens the workbench, and returns the exit status.
func (a *app) runAfterDoubleClick(ctx context.Context) int {
	args := []string{"open"}
	if a.getenv(storeVariable) == "" {
		args = append(args, "--store", personalStore())
	}
	status := a.run(ctx, args)
	if status != 0 {
		// The window would close before its message could be read.
		fmt.Fprintln(a.stderr, "Press Enter to close this window.")
		_, _ = fmt.Fscanln(a.stdin)
	}
	return status
}

// personalStore returns the path of the store beside the program if there is one, and otherwise of that in the folder
// Bifolium of the user's home, where replacing the program or emptying Downloads cannot lose it.
func personalStore() string {
	program, _ := os.Executable() // Without it, the current folder stands in.
	beside := filepath.Join(filepath.Dir(program), defaultStore)
	if _, err := os.Stat(beside); err == nil {
		return beside
	}
	home, err := os.UserHomeDir()
	if err == nil {
		err = os.MkdirAll(filepath.Join(home, "Bifolium"), 0o700)
	}
	if err != nil {
		return beside
	}
	return filepath.Join(home, "Bifolium", defaultStore)
}
