package processor

import "example.com/alpa/alpa"

const (
	stateStarting  = "starting"
	stateRestoring = "restoring"
	stateStandby   = "standby"
	stateRunning   = "running"
	stateStopping  = "stopping"
)

// Counts are amounts of work done.
type Counts struct {
	Records     int64 // applied
	Bad         int64 // records refused
	Events      int64
	Steps       int64
	Changes     int64 // life-cycle events
	Memberships int64
}

func (c *Counts) addSteps(steps []alpa.Step) {
	c.Steps += int64(len(steps))
	for i := range steps {
		c.Changes += int64(len(steps[i].Changes))
		c.Memberships += int64(len(steps[i].Memberships))
	}
}

func (c *Counts) add(more Counts) {
	c.Records += more.Records
	c.Bad += more.Bad
	c.Events += more.Events
	c.Steps += more.Steps
	c.Changes += more.Changes
	c.Memberships += more.Memberships
}

// Status is how far a worker or a replay has come.
type Status struct {
	State  string // of a worker: starting, restoring, standby, running or stopping
	Counts        // since it started
	Stats  alpa.Stats
	Lag    int64 // offsets left of the input or, for a shard that it follows, of the journal
}
