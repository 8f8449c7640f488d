package alpa

import "time"

// Step is the net effect of one step on one graph.
type Step struct {
	Graph       string
	Number      int64     // counts the graph's steps from 1
	Time        time.Time // the latest among the step's events, in UTC; zero if none has one
	Changes     []Change
	Memberships []Membership
}

// Membership says that a node appeared, changed its community or was removed.
// Community 0 is none: the node's group is too small to be announced.
type Membership struct {
	Node      string
	Community int64
	Previous  int64
	Removed   bool
}

// ChangeType is one of the six events in a community's life.
type ChangeType string

// The life-cycle events.
const (
	Birth  ChangeType = "birth"
	Death  ChangeType = "death"
	Split  ChangeType = "split"
	Merge  ChangeType = "merge"
	Grow   ChangeType = "grow"
	Shrink ChangeType = "shrink"
)

// Change is a life-cycle event. To follow which communities are alive,
// drop those in From and add those in Into.
type Change struct {
	Type      ChangeType
	Community int64    // the one born, dead, surviving or resized
	From      []Size   // with the sizes that their last events gave
	Into      []Size   // with their sizes after the step
	Hubs      []string // up to five of Community's members, by weighted degree
	Seq       int64    // counts the graph's changes from 1
}

// Size is a community with its number of members.
type Size struct {
	Community int64
	Size      int
}
