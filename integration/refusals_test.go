package integration

import (
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// Kafka answers so when a handler throws: 4.4 does for a commit that arrives while a successor is fencing its sender.
func TestAnUnknownServerErrorAtAnyRequestChangesNoByte(t *testing.T) {
	t.Parallel()
	a, cluster, _ := sabotagedApp(t)
	a.produce(triangles...)
	faults := map[kmsg.Key]*kfake.FaultHandle{}
	for _, key := range []kmsg.Key{
		kmsg.Metadata, kmsg.CreateTopics, kmsg.DescribeConfigs, kmsg.FindCoordinator, kmsg.JoinGroup, kmsg.SyncGroup, kmsg.Heartbeat, kmsg.ListOffsets, kmsg.Fetch,
		kmsg.OffsetFetch, kmsg.InitProducerID, kmsg.AddPartitionsToTxn, kmsg.Produce, kmsg.AddOffsetsToTxn, kmsg.TxnOffsetCommit, kmsg.EndTxn,
	} {
		faults[key] = cluster.Fault(kfake.Fault{Keys: []kmsg.Key{key}, Err: kerr.UnknownServerError, Count: 3})
	}
	a.start().awaitApplied(len(triangles)).stop()
	for key, fault := range faults {
		if fault.Remove(); fault.Hits() == 0 {
			t.Errorf("no %s failed", key.Name())
		}
	}
	a.matchesUndisturbedRun()
}

func TestAServerErrorThatLastsStopsTheWorkerWithTheRemedy(t *testing.T) {
	t.Parallel()
	a, cluster, _ := sabotagedApp(t)
	a.produce(triangles...)
	fault := cluster.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.EndTxn}, Err: kerr.UnknownServerError, Count: -1})
	a.start().failsWith(1, "committing a transaction", "its log")
	fault.Remove()
	a.runToEnd()
	a.matchesUndisturbedRun()
}

// Taking a transactional id aborts the open transaction, and Kafka passes on how that failed if its writer ended it first.
func TestATakeoverThatLosesARaceIsTriedAgain(t *testing.T) {
	t.Parallel()
	for _, refusal := range []*kerr.Error{kerr.ProducerFenced, kerr.InvalidTxnState} {
		a, cluster, _ := sabotagedApp(t)
		a.produce(triangles...)
		cluster.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.InitProducerID}, TxnID: a.id + "-0", Err: refusal})
		worker := a.start().awaitApplied(len(triangles))
		worker.says("going back to the last commit")
		worker.stop()
		a.matchesUndisturbedRun()
	}
}
