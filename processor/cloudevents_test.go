package processor

import (
	"testing"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
)

// Receivers store ids, so a release must not spell them in another way. The digest is XXH64's published one of "a".
func TestTheIDOfACloudEventIsPinned(t *testing.T) {
	if got := string(appendEventID(nil, 812, 2, []byte("a"))); got != "812-3-d24ec4f1a98c6e5b" {
		t.Errorf("got %s", got)
	}
}

func TestPublishingAllocatesNothingForARecord(t *testing.T) {
	step := alpa.Step{
		Number: 1, Time: time.Unix(1e9, 0).UTC(),
		Changes:     []alpa.Change{{Type: alpa.Birth, Community: 1, Into: []alpa.Size{{Community: 1, Size: 3}}, Seq: 1}},
		Memberships: []alpa.Membership{{Node: "名前\n", Community: 1}, {Node: "cy", Removed: true}},
	}
	steps := []alpa.Step{step, step}
	steps[1].Graph = "eu west"
	topic := broker.Topic{Partitions: 1}
	for _, wanted := range []bool{false, true} {
		pending := newTransaction(&topics{memberships: topic, communities: topic}, &Config{AppID: "alpa", CloudEvents: wanted})
		if n := testing.AllocsPerRun(1000, func() { pending.publish(steps) }); n > 0 {
			t.Errorf("%v allocations with CloudEvents %v", n, wanted)
		}
	}
}
