package processor

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/alpa/processor/internal/broker"
)

func (c *checkup) checkTopics(ctx context.Context) {
	c.section("Topics")
	risks := map[string][]string{} // the topics that run each, so that a cluster's default is told once
	for _, name := range c.config.Input {
		s, found := c.survey(ctx, name, "Read")
		if !found {
			continue
		}
		if !s.Exists {
			c.unusable = true
			c.fail("input topic %q does not exist: check --input, or create and fill the topic with alpa send", name)
			continue
		}
		if c.topics.inputs = append(c.topics.inputs, s.Topic); c.checkUsable(s, "Read") {
			c.readable = append(c.readable, s.Topic)
			c.ok("%s: %s", name, describeSurvey(s))
		}
		c.checkInputSettings(s)
		noteRisks(risks, s, false)
	}
	c.topics.shards = shardsOf(c.topics.inputs, c.config.ShardByPartition)
	for _, want := range c.topics.own(c.config) {
		if s, found := c.checkOwnTopic(ctx, want); found {
			noteRisks(risks, s, true)
		}
	}
	for _, risk := range slices.Sorted(maps.Keys(risks)) {
		c.warn("%s: %s", strings.Join(risks[risk], ", "), risk)
	}
}

// survey names all that is needed on a topic that may not even be seen.
func (c *checkup) survey(ctx context.Context, name string, needed ...string) (s broker.Survey, found bool) {
	s, err := c.client.Survey(ctx, name)
	if errors.As(err, new(broker.MissingACL)) {
		c.fail("%v", broker.MissingOnTopic(name, needed...))
	} else if err != nil {
		c.fail("looking up topic %q: %v", name, err)
	}
	c.unusable = c.unusable || err != nil
	return s, err == nil
}

func (c *checkup) checkUsable(s broker.Survey, needed ...string) bool {
	before := c.failures
	if lacking := s.Lacks(needed...); len(lacking) > 0 {
		c.fail("%v", broker.MissingOnTopic(s.Name, lacking...))
	}
	if len(s.Leaderless) > 0 {
		c.fail("%s has no leader for the partitions %v: bring their brokers back", s.Name, s.Leaderless)
	}
	c.unusable = c.unusable || c.failures > before
	return c.failures == before
}

func (c *checkup) checkInputSettings(s broker.Survey) {
	if strings.Contains(s.Settings["cleanup.policy"], "compact") {
		c.warn("%s is compacted, so a new application sees only each key's last event: unless each edge has its own key, set cleanup.policy=delete", s.Name)
	}
	if kept, limited := retentionOf(s); limited && kept < 24*time.Hour {
		c.warn("%s keeps records for only %s, and a worker that falls further behind cannot go on: raise its retention.ms", s.Name, spellRetention(kept))
	}
	if size, _ := strconv.ParseInt(s.Settings["retention.bytes"], 10, 64); size > 0 {
		c.warn("%s keeps only %d bytes of each partition, and a worker that falls further behind cannot go on: see that its retention.bytes outlasts a burst", s.Name, size)
	}
}

func (c *checkup) checkOwnTopic(ctx context.Context, want ownTopic) (broker.Survey, bool) {
	needed, advised := []string{"Read", "Write"}, []string{"DescribeConfigs"}
	switch want.place {
	case &c.topics.deadLetters:
		needed = []string{"Write"}
	case &c.topics.state:
		advised = append(advised, "Delete")
	}
	s, found := c.survey(ctx, want.Name, slices.Concat(needed, advised, []string{"Create"})...)
	if !found {
		return s, false
	}
	*want.place = s.Topic
	if want.place == &c.topics.state && s.Exists && s.Partitions < want.Partitions {
		needed = append(needed, "Alter")
	}
	before := c.failures
	if c.checkUsable(s, needed...); s.Exists {
		c.passes(want.checkSettings(s.Topic))
		if least := min(minInSync(s), s.Replicas); s.InSync < least {
			c.fail("%s has %s in sync where a write needs %d: bring its brokers back", s.Name, counted(s.InSync, "replica"), least)
		}
	} else if !c.passes(c.rehearse(ctx, &s, want.Topic)) {
		return s, false
	}
	if c.failures == before {
		c.ok("%s: %s", s.Name, describeSurvey(s))
		c.adviseOnOwnTopic(want, s, advised)
	}
	return s, true
}

func (c *checkup) rehearse(ctx context.Context, s *broker.Survey, want broker.Topic) error {
	if c.config.Replicas > len(c.nodes) {
		return fmt.Errorf("%s is missing, and %d replicas do not fit on %s: lower --replication-factor", s.Name, c.config.Replicas, counted(len(c.nodes), "broker"))
	}
	if err := c.client.Rehearse(ctx, s, want, int16(c.config.Replicas)); err != nil {
		return fmt.Errorf("%s is missing and cannot be created: %w; or create it yourself with %s and %s", s.Name, err, counted(want.Partitions, "partition"), spellSettings(want.Settings))
	}
	return nil
}

var withoutACL = map[string]string{"DescribeConfigs": "its settings go unchecked", "Delete": "it grows for ever"}

func (c *checkup) adviseOnOwnTopic(want ownTopic, s broker.Survey, advised []string) {
	for _, operation := range s.Lacks(advised...) {
		c.warn("%s: %s, since the worker is %v", s.Name, withoutACL[operation], broker.MissingOnTopic(s.Name, operation))
	}
	switch policy, wanted := s.Settings["cleanup.policy"], want.Settings["cleanup.policy"]; {
	case policy == "" || policy == wanted:
	case wanted == "compact":
		c.warn("%s has cleanup.policy=%s, so a node that stays in its community drops out of it: set it to compact", s.Name, policy)
	default:
		c.warn("%s has cleanup.policy=%s, which drops all but each key's last record and refuses those without a key: set it to delete", s.Name, policy)
	}
}

// noteRisks lists how the topic could lose records or stop.
func noteRisks(risks map[string][]string, s broker.Survey, written bool) {
	note := func(risk string) { risks[risk] = append(risks[risk], s.Name) }
	switch least := minInSync(s); {
	case s.Replicas == 1:
		note("1 replica, so one lost disk loses records: in production use 3")
	case least == 1 && s.Replicas > 1:
		note("min.insync.replicas=1, so a write that one broker alone took can be lost: use 2, with 3 replicas")
	case written && least >= s.Replicas && s.Replicas > 1:
		note("min.insync.replicas needs every replica, so one broker's restart holds the worker up: use 2, with 3 replicas")
	}
	if s.Settings["unclean.leader.election.enable"] == "true" {
		note("a replica that lacks records may become the leader: set unclean.leader.election.enable=false")
	}
}

// minInSync is 0 if unknown.
func minInSync(s broker.Survey) int {
	least, _ := strconv.Atoi(s.Settings["min.insync.replicas"])
	return least
}

func retentionOf(s broker.Survey) (kept time.Duration, limited bool) {
	kept, err := time.ParseDuration(s.Settings["retention.ms"] + "ms")
	return kept, err == nil && kept >= 0 && s.Settings["cleanup.policy"] != "compact"
}

func spellRetention(kept time.Duration) string {
	const day = 24 * time.Hour
	if kept >= day && kept%day == 0 {
		return counted(int64(kept/day), "day")
	}
	return kept.String()
}

func spellSettings(settings map[string]string) string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		pairs = append(pairs, name+"="+settings[name])
	}
	return strings.Join(pairs, ", ")
}

func describeSurvey(s broker.Survey) string {
	facts := []string{counted(s.Partitions, "partition")}
	if !s.Exists {
		facts[0] = "will be created with " + facts[0]
	}
	if s.Replicas > 0 {
		facts = append(facts, counted(s.Replicas, "replica"))
	}
	if least := minInSync(s); least > 0 && s.Replicas > 1 {
		facts = append(facts, fmt.Sprint("min.insync.replicas=", least))
	}
	if strings.Contains(s.Settings["cleanup.policy"], "compact") {
		facts = append(facts, "compacted")
	}
	if kept, limited := retentionOf(s); limited {
		facts = append(facts, "kept for "+spellRetention(kept))
	} else if s.Settings["retention.ms"] == "-1" {
		facts = append(facts, "kept for ever")
	}
	return strings.Join(facts, ", ")
}
