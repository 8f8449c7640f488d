package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"golang.org/x/sync/errgroup"

	"example.com/alpa/codec"
	"example.com/alpa/processor"
)

const (
	demoTopic = "graph-events"
	demoHTTP  = "127.0.0.1:8080"
)

type demoCommand struct {
	Files    []string  `arg:"" optional:"" name:"file" sep:"none" help:"Files, a folder of snapshots, or - for standard input; a generated story if none."`
	Port     int       `placeholder:"N" help:"Port of the embedded broker on 127.0.0.1; a free one if not given."`
	HTTP     string    `default:"127.0.0.1:8080" help:"Address for the page, the API and /metrics; \"\" for none."`
	Pace     *duration `placeholder:"DURATION" help:"Time from one chapter, line or snapshot to the next. If not given, the story is paced for watching and files go at full speed."`
	UntilEnd bool      `help:"Exit when the story or the files end, instead of waiting for more events."`

	Engine  engineFlags `embed:"" group:"engine"`
	Reading fileFlags   `embed:"" group:"input"`
}

func (*demoCommand) Help() string {
	return `Starts a Kafka broker in memory and a worker, plays a story or your files, and shows what happens to the communities,
here and on a page. Any Kafka client can then produce to it. Nothing is kept.

Examples:

	alpa demo
	alpa demo friends.csv --min-size 10
	alpa demo snapshots/ --pace 200ms`
}

// demo is a running demo.
type demo struct {
	*demoCommand
	config   processor.Config
	worker   *processor.Worker
	narrator *narrator
	shipment shipment
	page     string // its address, if it is served
	quit     context.CancelFunc
}

// say prints, and ends the demo once nobody reads it.
func (d *demo) say(format string, args ...any) {
	if _, err := fmt.Printf(format, args...); err != nil {
		d.quit()
	}
}

func (c *demoCommand) Run(ctx context.Context) error {
	engine, err := c.Engine.options()
	if err != nil {
		return err
	}
	var files *codec.Reader
	if len(c.Files) > 0 {
		if files, err = c.Reading.open(c.Files, engine.SumRepeats); err != nil {
			return err
		}
	}
	// A closed pipe or terminal must not kill the demo before it has removed its state directory.
	signal.Ignore(syscall.SIGPIPE)
	ctx, quit := signal.NotifyContext(ctx, syscall.SIGHUP)
	defer quit()
	cluster, err := kfake.NewCluster(kfake.Ports(c.Port))
	if err != nil {
		return fmt.Errorf("starting the embedded broker (%w): choose another --port", err)
	}
	defer cluster.Close()
	stateDir, err := os.MkdirTemp("", "alpa-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(stateDir)

	d := &demo{demoCommand: c, quit: quit, config: processor.Config{
		Cluster: processor.Cluster{Brokers: cluster.ListenAddrs()}, Input: []string{demoTopic}, StateDir: stateDir, Engine: engine,
		OnError: processor.OnError(c.Reading.OnError), Version: version(), History: usualHistory,
		Log: slog.New(slog.NewTextHandler(stderr, &slog.HandlerOptions{Level: slog.LevelWarn})),
	}}
	if err := d.run(ctx, files); err != nil && ctx.Err() == nil {
		return err
	}
	return nil
}

func (d *demo) run(ctx context.Context, files *codec.Reader) error {
	sender, err := processor.NewSender(ctx, d.config.Cluster, demoTopic)
	if err != nil {
		return err
	}
	defer sender.Close()
	d.shipment.sender, d.shipment.flags = sender, d.Reading.inputFlags
	if d.worker, err = processor.NewWorker(d.config); err != nil {
		return err
	}
	address := d.config.Cluster.Brokers[0]
	d.say("A Kafka broker listens at %s. A worker reads its topic %s,\nand publishes to alpa-memberships and alpa-communities.\n", address, demoTopic)
	if d.HTTP != "" {
		server, err := serverFlags{}.serve(ctx, d.HTTP, d.worker.Handler(), warn)
		if err != nil && d.HTTP == demoHTTP {
			server, err = serverFlags{}.serve(ctx, "127.0.0.1:0", d.worker.Handler(), warn)
		}
		if err != nil {
			return err
		}
		defer server.Close()
		d.page = server.url
		d.invite()
	}

	group, ctx := errgroup.WithContext(ctx)
	workerCtx, stopWorker := context.WithCancel(ctx)
	narratorCtx, stopNarrator := context.WithCancel(ctx)
	stopped := make(chan struct{})
	d.narrator = &narrator{say: d.say}
	group.Go(func() error {
		defer close(stopped)
		return d.worker.Run(workerCtx)
	})
	group.Go(func() error {
		defer stopWorker()
		defer stopNarrator()
		if err := await(ctx, func() bool { return d.worker.Status().State == "running" }); err != nil {
			return err
		}
		group.Go(func() error { return d.narrator.follow(narratorCtx, address, "alpa-communities") })
		if err := d.play(ctx, files); err != nil {
			return err
		}
		if d.UntilEnd {
			stopWorker()
			<-stopped
			return d.finish(ctx)
		}
		d.say("\n%s.\nThe worker goes on until Ctrl-C. Produce to it with any Kafka client, or:\n\n", summary(d.worker.Status()))
		d.say("  printf '+ ann bob\\n+ bob cy\\n+ cy ann\\n' | %s send - --brokers %s --topic %s\n", invocation(), address, demoTopic)
		d.invite()
		d.say("\n")
		<-ctx.Done()
		return nil
	})
	return group.Wait()
}

func (d *demo) play(ctx context.Context, files *codec.Reader) error {
	if files == nil {
		return d.playStory(ctx)
	}
	d.say("\n")
	if !isTerminal(os.Stdout) {
		defer showProgress(func() string { return workerLine(d.worker.Status()) })()
	}
	if d.pace() > 0 {
		d.shipment.beat = &metronome{interval: d.pace()}
	}
	if err := d.shipment.send(ctx, files); err != nil {
		return err
	}
	if err := requireValid(d.shipment.records, d.shipment.bad); err != nil {
		return err
	}
	return d.awaitTelling(ctx)
}

// invite sets the page's address apart from what is told.
func (d *demo) invite() {
	switch {
	case d.page == "":
	case isTerminal(os.Stdout) && os.Getenv("NO_COLOR") == "":
		d.say("\n    Watch it at \x1b[1;4m%s\x1b[0m\n", d.page)
	default:
		d.say("\n    Watch it at %s\n", d.page)
	}
}

// awaitTelling waits until all that was sent has been committed and told.
func (d *demo) awaitTelling(ctx context.Context) error {
	return await(ctx, func() bool {
		s := d.worker.Status()
		return s.Events >= d.shipment.events.Load() && s.Lag == 0 && d.narrator.told.Load() >= s.Changes
	})
}

// finish ends a window that is still open, as a worker that runs until the end does, and sums up.
func (d *demo) finish(ctx context.Context) error {
	status := d.worker.Status()
	if d.config.Engine.Window > 0 {
		d.config.UntilEnd = true
		last, err := processor.NewWorker(d.config)
		if err == nil {
			err = last.Run(ctx)
		}
		if err != nil {
			return err
		}
		rest := last.Status()
		status.Steps, status.Changes, status.Stats = status.Steps+rest.Steps, status.Changes+rest.Changes, rest.Stats
	}
	if err := await(ctx, func() bool { return d.narrator.told.Load() >= status.Changes }); err != nil {
		return err
	}
	d.say("\n%s.\n", summary(status))
	return nil
}

func await(ctx context.Context, done func() bool) error {
	for tick := time.Tick(5 * time.Millisecond); !done(); {
		select {
		case <-tick:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// invocation is how the user started this program.
func invocation() string {
	if strings.Contains(os.Args[0], "go-build") {
		return "go run ./cmd/alpa"
	}
	return os.Args[0]
}
