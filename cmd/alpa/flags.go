package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/codec"
	"example.com/alpa/processor"
)

type engineFlags struct {
	Method     string   `default:"map" enum:"map,modularity,paper" help:"map finds fine communities, modularity few and large ones; paper is ALPA as published."`
	Resolution float64  `default:"1" help:"Above 1 for smaller communities, below 1 for larger."`
	MinSize    int      `default:"3" help:"Members at which a community is announced."`
	Seed       uint64   `default:"0" help:"Seed for the order of votes."`
	Step       duration `placeholder:"DURATION" help:"Settle once per window of event time, such as 1h, instead of once per record."`
	TTL        duration `placeholder:"DURATION" help:"Remove an edge this long after its event time, such as 14d."`
	Repeats    string   `default:"set" enum:"set,sum" help:"Whether adding an edge again sets its weight or adds to it: set or sum."`
}

func (f engineFlags) options() (alpa.Options, error) {
	options := alpa.Options{
		Method: alpa.Method(f.Method), Resolution: f.Resolution, MinSize: f.MinSize, Seed: f.Seed,
		Window: time.Duration(f.Step), TTL: time.Duration(f.TTL), SumRepeats: f.Repeats == "sum",
	}
	// The library would read 0 as "the default".
	if f.Resolution == 0 || f.MinSize == 0 {
		return options, errors.New("--resolution and --min-size must be above 0")
	}
	_, err := alpa.New(options)
	return options, err
}

// Validate is called by the parser, so that a wrong value is a mistake on the command line.
func (f engineFlags) Validate() error {
	_, err := f.options()
	return err
}

type inputFlags struct {
	Format  string   `default:"auto" enum:"auto,json,debezium,lines,edges,array,gephi,gml,graphml,pajek,mtx" help:"json, debezium, lines (+ u v) or edges (rows); for files also array, gephi, gml, graphml, pajek or mtx; auto goes by content."`
	Field   []string `placeholder:"ROLE=NAME" help:"Take source, target, node, weight, time, id, op or graph from another JSON path or heading."`
	Columns []string `placeholder:"NAME" help:"Columns of rows without a heading, such as time,source,target; - skips one."`
	OnError string   `default:"dead-letter" enum:"dead-letter,skip,fail" help:"For a bad record: dead-letter (report it and go on), skip (only count it) or fail."`

	Dates           string `default:"auto" enum:"auto,day-first,month-first" help:"How to read 03/04/2024: day-first or month-first; auto refuses what the input leaves open."`
	NegativeWeights string `default:"refuse" enum:"refuse,zero,absolute" help:"For a weight below 0: refuse the record, take it as zero (no link), or take its absolute value."`

	renamingFlags
}

func (f inputFlags) options() (codec.Options, error) {
	options := codec.Options{Format: f.Format, Columns: f.Columns, Fields: map[string]string{}, Notify: func(s string) { note("%s", s) }}
	options.Dates, options.NegativeWeights = f.Dates, f.NegativeWeights
	for _, field := range f.Field {
		role, name, found := strings.Cut(field, "=")
		if !found {
			return options, fmt.Errorf("--field %q has no '=': write it like --field source=payer", field)
		}
		if earlier, repeated := options.Fields[role]; repeated && earlier != name {
			return options, fmt.Errorf("--field names %s twice: keep one", role)
		}
		options.Fields[role] = name
	}
	return options, f.rename(&options)
}

// Validate checks what does not depend on the format.
func (f inputFlags) Validate() error {
	options, err := f.options()
	if err == nil {
		_, err = codec.NewDecoder(codec.Options{Fields: options.Fields, Columns: options.Columns, Ops: options.Ops})
	}
	return err
}

// fileFlags are for the commands that read files.
type fileFlags struct {
	inputFlags
	Snapshots bool `help:"Read each file as a whole graph, as the files of a folder are."`
	Sort      bool `help:"Order the records of all files by time first."`
}

func (f fileFlags) open(paths []string, sumRepeats bool) (*codec.Reader, error) {
	options, err := f.options()
	if err != nil {
		return nil, err
	}
	options.Snapshots, options.SumRepeats, options.Sort = f.Snapshots, sumRepeats, f.Sort
	return codec.Open(paths, os.Stdin, options)
}

// mostReported keeps a file of the wrong kind from filling the terminal.
const mostReported = 100

// onBad returns what to do with each bad record when there is no dead-letter topic.
func (f inputFlags) onBad() func(error) error {
	reported := 0
	return func(bad error) error {
		switch reported++; {
		case f.OnError == string(processor.Fail):
			return bad
		case f.OnError == string(processor.Skip):
		case reported <= mostReported:
			note("%v", bad)
		case reported == mostReported+1:
			note("further bad records are only counted")
		}
		return nil
	}
}

// duration is time.Duration with days and weeks.
type duration time.Duration

var longUnit = regexp.MustCompile(`[0-9]*\.?[0-9]+[dw]`)

func (d *duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(longUnit.ReplaceAllStringFunc(string(text), func(term string) string {
		number, _ := strconv.ParseFloat(term[:len(term)-1], 64)
		hours := map[byte]float64{'d': 24, 'w': 7 * 24}[term[len(term)-1]]
		return strconv.FormatFloat(number*hours, 'f', -1, 64) + "h"
	}))
	if err != nil || parsed < 0 {
		return fmt.Errorf("%q is not a duration: write it like 100ms, 90s, 1h30m, 14d or 2w", text)
	}
	*d = duration(parsed)
	return nil
}

type moment time.Time

func (m *moment) UnmarshalText(text []byte) error {
	parsed, err := codec.ParseTime(string(text))
	*m = moment(parsed)
	return err
}
