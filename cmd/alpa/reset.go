package main

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"example.com/alpa/processor"
)

// resetCommand has the flags of Kafka Streams' reset tool.
type resetCommand struct {
	AppID           string   `default:"alpa" aliases:"application-id" help:"The application. Also --application-id."`
	Input           []string `aliases:"input-topics" placeholder:"TOPIC" help:"Topics to set offsets in; those it has read if not given. Also --input-topics."`
	BootstrapServer []string `aliases:"bootstrap-servers" hidden:""`

	ToEarliest bool    `xor:"to" help:"Read again from the start of each partition. The default."`
	ToLatest   bool    `xor:"to" help:"Pass over all input that exists now."`
	ToOffset   *int64  `xor:"to" placeholder:"N" help:"Go to this offset of each partition."`
	ToDatetime *moment `xor:"to" placeholder:"TIME" help:"Go to the first record with this Kafka timestamp or a later one."`
	ByDuration *period `xor:"to" placeholder:"DURATION" help:"Go to the time so long before now, such as 14d or P14D."`
	ShiftBy    *int64  `xor:"to" placeholder:"N" help:"Go forward, or if negative back, by so many offsets."`
	FromFile   string  `xor:"to" placeholder:"FILE" help:"Take each offset from rows of topic,partition,offset."`

	DryRun bool `help:"Show what would be done, and change nothing."`
	Force  bool `help:"Remove the group's members, as after a crash, instead of refusing."`

	CloudEvents bool `name:"cloudevents" help:"Give the tombstones and deaths CloudEvents headers. Set it if the workers have it."`

	Kafka clusterFlags `embed:"" group:"kafka"`
}

func (*resetCommand) Help() string {
	return `Publishes a tombstone for every node and a death for every community, and sets the input's offsets.
The next worker starts with empty graphs, and may have other detection settings. Stop the workers first.

Example:

	alpa reset --brokers localhost:9092 --app-id rings --by-duration 14d --dry-run`
}

func (c *resetCommand) Validate() error {
	if len(c.BootstrapServer) > 0 {
		c.Kafka.Brokers = c.BootstrapServer
	}
	return requiredClusterFlags{c.Kafka}.Validate()
}

func (c *resetCommand) Run(ctx context.Context) (err error) {
	reset := processor.Reset{AppID: c.AppID, Input: c.Input, DryRun: c.DryRun, Force: c.Force, CloudEvents: c.CloudEvents}
	if reset.Cluster, err = c.Kafka.cluster(warn); err != nil {
		return err
	}
	if reset.To, err = c.target(); err != nil {
		return err
	}
	rewinds, removed, err := reset.Run(ctx)
	if len(rewinds) > 0 {
		table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
		_, _ = fmt.Fprintln(table, "TOPIC\tPARTITION\tOFFSET\tNEW OFFSET")
		for _, r := range rewinds {
			_, _ = fmt.Fprintf(table, "%s\t%d\t%d\t%d\n", r.Topic, r.Partition, r.From, r.To)
		}
		err = errors.Join(err, table.Flush())
	}
	if err != nil {
		return err
	}
	held := count(removed.Nodes, "node") + " and " + count(removed.Communities, "community")
	if c.DryRun {
		note("nothing was changed; a reset would tell subscribers that %s are gone", held)
	} else {
		note("application %q is reset, and its subscribers are told that %s are gone", c.AppID, held)
	}
	return nil
}

func (c *resetCommand) target() (func(processor.Rewind) (processor.Bound, error), error) {
	fixed := bound(c.ToOffset, c.ToDatetime)
	switch {
	case c.ToLatest:
		fixed.Offset = new(int64(math.MaxInt64))
	case c.ByDuration != nil:
		fixed.Time = time.Now().Add(-time.Duration(*c.ByDuration))
	case c.ShiftBy != nil:
		return func(r processor.Rewind) (processor.Bound, error) {
			return processor.Bound{Offset: new(r.From + min(*c.ShiftBy, math.MaxInt64-r.From))}, nil
		}, nil
	case c.FromFile != "":
		offsets, err := readOffsets(c.FromFile)
		return func(r processor.Rewind) (processor.Bound, error) {
			if offset, listed := offsets[fmt.Sprint(r.Topic, ",", r.Partition)]; listed {
				return processor.Bound{Offset: &offset}, nil
			}
			return processor.Bound{}, fmt.Errorf("%s has no row for partition %d of topic %s: add one", c.FromFile, r.Partition, r.Topic)
		}, err
	}
	return func(processor.Rewind) (processor.Bound, error) { return fixed, nil }, nil
}

// readOffsets reads what kafka-consumer-groups --export writes, by "topic,partition".
func readOffsets(path string) (map[string]int64, error) {
	const mostBytes = 16 << 20
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(file, unicode.BOMOverride(transform.Nop)), mostBytes+1))
	if err != nil || len(data) > mostBytes {
		return nil, cmp.Or(err, fmt.Errorf("%s is larger than 16 MiB: name a file of topic,partition,offset", path))
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", ";", ",", "\t", ",").Replace(string(data))
	rows := csv.NewReader(strings.NewReader(text))
	rows.FieldsPerRecord, rows.TrimLeadingSpace, rows.Comment = -1, true, '#'
	for offsets := map[string]int64{}; ; {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return offsets, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		row = append(row, "", "")
		partition, errPartition := strconv.ParseUint(strings.TrimSpace(row[1]), 10, 31)
		offset, errOffset := strconv.ParseInt(strings.TrimSpace(row[2]), 10, 64)
		switch topic := strings.TrimSpace(row[0]); {
		case errPartition == nil && errOffset == nil:
			offsets[fmt.Sprint(topic, ",", partition)] = offset
		case strings.TrimSpace(strings.Join(row, "")) != "" && !strings.EqualFold(topic, "topic"):
			line, _ := rows.FieldPos(0)
			return nil, fmt.Errorf("%s:%d: the row is not topic,partition,offset: write it like payments,0,1500", path, line)
		}
	}
}

// period is a duration that may also be written as in ISO 8601.
type period duration

var isoPeriod = regexp.MustCompile(`^p(\d+d)?(?:t(\d+h)?(\d+m)?([\d.]+s)?)?$`)

func (p *period) UnmarshalText(text []byte) error {
	if parts := isoPeriod.FindStringSubmatch(strings.ToLower(string(text))); parts != nil {
		text = []byte(strings.Join(parts[1:], ""))
	}
	return (*duration)(p).UnmarshalText(text)
}
