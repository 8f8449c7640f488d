// Package processor runs the engine between Kafka topics, exactly once.
//
// A [Worker] holds shards: each has some input partitions, their graphs, a transactional id and a
// partition of the state topic. A consumer group says which it owns and which it follows. For each it does this:
//
//  1. Restore: load the newest checkpoint, and apply the journal after it. A standby stays at this.
//  2. Fence the last writer, and apply what that committed meanwhile.
//  3. Apply records to the engine as they are merged, and collect the outputs.
//  4. Commit outputs, dead letters, offsets and a journal entry in one
//     transaction, while step 3 goes on with the next.
//  5. Now and then, save the state as of a commit that has succeeded, and trim the journal.
//
// A crash in 3 or 4 loses only work that no committed reader has seen, and that
// is done again. A crash in 5 leaves the older checkpoint and a longer journal.
// A worker that is fenced in 4 drops its state and goes back to 1.
//
// [ReplayFiles] and [ReplayTopics] share step 3 and write JSON lines instead.
// A [Sender] puts records on an input topic.
package processor
