package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/bifolium/bifolium/catalog"
	"github.com/bifolium/bifolium/internal/handover"
	"github.com/bifolium/bifolium/internal/lazyregexp"
	"github.com/bifolium/bifolium/internal/records"
	"github.com/bifolium/bifolium/internal/report/profile"
	"github.com/bifolium/bifolium/internal/web"
	"github.com/bifolium/bifolium/rdfstore"
	"github.com/bifolium/bifolium/shapes/profiles"
)

const tokenVariable = "BIFOLIUM_TOKEN"

type serveFlags struct {
	web.Config
	addr, publicURL, log string
	remotes              []string
	memoryMiB, uploadMiB uint32
	push                 bool
	engine               catalog.PushRequest
}

func (a *app) serveCommand() *cobra.Command {
	var flags serveFlags
	command := &cobra.Command{
		Use:   "serve",
		Short: "Serve the store: pages, SPARQL, OAI-PMH and reconciliation",
		Long: `Start a web server with pages for people, and /sparql, /store, /oai and /reconcile for
programs. You can still use the other commands while it runs.

Anyone who can reach the server can read your public data. To make changes, or to see
findings and private fields, you need the token in $` + tokenVariable + `.
If that is not set, the server makes a token and prints a link that signs you in.`,
		Example: `  bifolium serve
  BIFOLIUM_TOKEN=... bifolium serve --public-url https://data.example.edu/`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return a.serve(command.Context(), flags) },
	}
	set := command.Flags()
	flags.addShared(set, 1024)
	set.StringVar(&flags.Name, "name", "",
		"the `NAME` shown on the pages and in the feed (default: the institution in Settings, or Bifolium)")
	set.BoolVar(&flags.Authorised, "authorised", false,
		"in the feed, use the authority's label for each linked heading")
	set.StringVar(&flags.Email, "admin-email", "",
		"the contact email `ADDRESS` for harvesters (default: the one in Settings)")
	set.StringVar(&flags.publicURL, "public-url", "",
		"the `URL` that the public uses, if the server is behind a reverse proxy")
	set.StringArrayVar(&flags.Hosts, "allow-host", nil,
		"accept requests for this host `NAME`, as well as localhost and IP addresses")
	set.BoolVar(&flags.NoUnion, "no-union", false, "in queries, use only the unnamed graph as the default graph")
	set.BoolVar(&flags.push, "push", false, "after every change, push to the engine at --graph-store and --update")
	registerEngine(set, &flags.engine)
	set.StringVar(&flags.log, "log", "text", "the log's `FORMAT`: text, json or none")
	return command
}

// addShared adds the flags that serve and open both have.
func (flags *serveFlags) addShared(set *pflag.FlagSet, uploadMiB uint32) {
	set.StringVar(&flags.addr, "addr", "127.0.0.1:8080", "listen on `HOST:PORT`")
	set.StringArrayVar(&flags.remotes, "allow-remote", nil,
		"let SERVICE, LOAD, JSON-LD contexts and harvests from the pages reach this `URL` and addresses under it")
	set.DurationVar(&flags.Timeout, "timeout", time.Minute, "stop a query or an update after this `DURATION`")
	set.Uint32Var(&flags.memoryMiB, "memory", 1024,
		"stop a query that needs more than `MIB` megabytes (MiB) of memory")
	set.IntVar(&flags.Queries, "max-queries", 8, "run up to `N` queries at once; the rest wait")
	set.Uint32Var(&flags.uploadMiB, "max-upload", uploadMiB,
		"refuse a file or graph of more than `MIB` megabytes (MiB)")
}

func (a *app) serve(ctx context.Context, flags serveFlags) error {
	config, err := a.serverConfig(flags)
	if err != nil {
		return err
	}
	if handover.IsServed(a.storePath()) {
		return withHint(fmt.Errorf("a server is already using %s",
			a.storePath()), "stop that one, or name another store with --store")
	}
	listener, err := listen(ctx, flags.addr)
	if err != nil {
		return err
	}
	return a.runServer(ctx, listener, config, func(*web.Server) { a.welcome(listener.Addr().(*net.TCPAddr), config) })
}

func listen(ctx context.Context, address string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, withHint(err, "choose another address, as in --addr 127.0.0.1:8081")
	}
	return listener, nil
}

// runServer serves the store until ctx ends. It calls started when the first request can be answered.
func (a *app) runServer(ctx context.Context, listener net.Listener, config web.Config, started func(*web.Server)) error {
	defer func() { _ = listener.Close() }() // the server closes it, if it gets to run
	store, err := rdfstore.Open(a.storePath(), rdfstore.Options{})
	if err != nil {
		return err
	}
	address, site := listener.Addr().(*net.TCPAddr), web.New(store, config)
	root := rootOf(address)
	if config.PublicURL != nil {
		root = config.PublicURL.String()
	}
	stop, err := takeCommands(store, func() string { return root + site.SignInPath() })
	if err != nil {
		return errors.Join(err, site.Close(), store.Close())
	}
	a.warnOfFeed(store, address, config)
	started(site)
	err = errors.Join(site.Run(ctx, listener), site.Close())
	stop()
	return errors.Join(err, store.Close())
}

func (a *app) serverConfig(flags serveFlags) (web.Config, error) {
	config := flags.Config
	config.Profiles, config.LOCURL = a.everyProfile, a.getenv(locVariable)
	config.Memory, config.MaxUpload = int64(flags.memoryMiB)<<20, int64(flags.uploadMiB)<<20
	if config.Timeout <= 0 || config.Memory == 0 || config.Queries <= 0 || config.MaxUpload == 0 {
		return config, errors.New("--timeout, --memory, --max-queries and --max-upload must be more than zero")
	}
	if config.Token = a.getenv(tokenVariable); config.Token == "" {
		config.Token = rand.Text()
	}
	if flags.push {
		config.Push = &flags.engine
		if err := a.completeEngine(config.Push); err != nil {
			return config, err
		}
	} else if flags.engine.GraphStore != "" || flags.engine.Update != "" {
		return config, withHint(errors.New("an engine's addresses are used only with --push"), "add --push")
	}
	if flags.publicURL != "" {
		root, err := records.ParseBase(flags.publicURL)
		if err != nil {
			return config, fmt.Errorf("--public-url %q is not a web address such as https://data.example.edu/", flags.publicURL)
		}
		config.PublicURL, _ = url.Parse(string(root)) // it has just been parsed
	}
	for _, remote := range flags.remotes {
		address, err := url.Parse(remote)
		if err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" {
			return config, fmt.Errorf("--allow-remote %q is not a web address such as https://query.example.org/sparql", remote)
		}
		config.Remotes = append(config.Remotes, address)
	}
	switch flags.log {
	case "text":
		config.Log = slog.New(slog.NewTextHandler(a.stderr, nil))
	case "json":
		config.Log = slog.New(slog.NewJSONHandler(a.stderr, nil))
	case "none":
		config.Log = slog.New(slog.DiscardHandler)
	default:
		return config, fmt.Errorf("--log %q is not text, json or none", flags.log)
	}
	return config, nil
}

// everyProfile returns the built-in profiles, and the local ones that can be read.
func (a *app) everyProfile(ctx context.Context) (all []*profile.Profile, _ error) {
	names := profiles.Names()
	for _, name := range profile.Local(a.profileFolder()) {
		names = append(names, filepath.Join(a.profileFolder(), name+".ttl"))
	}
	for _, name := range names {
		if p, err := profile.Load(ctx, name); err == nil {
			all = append(all, p)
		}
	}
	return all, ctx.Err()
}

// rootOf returns the address at which this computer reaches a server.
func rootOf(address *net.TCPAddr) string {
	if address.IP.IsUnspecified() {
		return "http://localhost:" + strconv.Itoa(address.Port) + "/"
	}
	return "http://" + address.String() + "/"
}

// welcome says where the server is. A token that the user chose is never printed.
func (a *app) welcome(address *net.TCPAddr, config web.Config) {
	root := rootOf(address)
	fmt.Fprintf(a.stdout, "Serving %s at %s\n", a.storePath(), root)
	if config.PublicURL != nil {
		root = config.PublicURL.String()
	} else if !address.IP.IsLoopback() {
		config.Log.Warn("other machines can reach this server, and the token is sent unencrypted; " +
			"put the server behind an HTTPS proxy")
	}
	if a.getenv(tokenVariable) == "" {
		fmt.Fprintf(a.stdout, "Sign in at %ssignin?token=%s\n", root, config.Token)
	}
}

var emailAddress = lazyregexp.New(`^\S+@(\S+\.)+\S+$`)

// warnOfFeed tells of what would trouble the harvesters of a server that other machines can reach.
func (a *app) warnOfFeed(store *rdfstore.Store, address *net.TCPAddr, config web.Config) {
	if config.Email != "" && !emailAddress.MatchString(config.Email) {
		fmt.Fprintf(a.stderr, "warning: validators will refuse the feed, since %q is not a complete email address.\n",
			config.Email)
	}
	if config.PublicURL == nil && len(config.Hosts) == 0 && address.IP.IsLoopback() {
		return
	}
	// A store that cannot be read is reported by the first request.
	_ = store.View(func(snapshot *rdfstore.Snapshot) error {
		reader := records.NewReader(snapshot)
		namings, err := reader.Namings()
		if err != nil || !reader.HasBase || !namings.Present().OAI.IsLocal() {
			return err
		}
		site := "https://YOUR-SITE/"
		if config.PublicURL != nil {
			site = config.PublicURL.String()
		}
		fmt.Fprintf(a.stderr, "warning: the feed's identifiers begin with %s, which only this computer can reach. "+
			"Harvesters keep identifiers, so first run: %s\n", namings.Present().OAI, a.command("store rebase %s", site))
		return nil
	})
}
