package integration

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kadm"
)

// acl allows one operation on what a flag of kafka-acls names.
type acl struct {
	flag, name, operation string
	prefixed              bool
}

// documentedACLs are those that the commands in docs/security.md grant, for the visitor's application and input.
func documentedACLs(v *visitor) (acls []acl) {
	page, err := os.ReadFile("../docs/security.md")
	must(v.t, err)
	for line := range strings.Lines(strings.NewReplacer("payments", v.input, "rings", v.id).Replace(string(page))) {
		if words := strings.Fields(line); len(words) > 2 && words[0] == "grant" {
			for i, word := range words {
				if word == "--operation" {
					acls = append(acls, acl{words[1], words[2], words[i+1], slices.Contains(words, "prefixed")})
				}
			}
		}
	}
	return acls
}

// restricted is the same visitor as a new user who has just the ACLs.
func (v *visitor) restricted(acls ...acl) *visitor {
	t, l, name := v.t, secured(v.t), fmt.Sprint("user", apps.Add(1))
	for _, a := range acls {
		var operation kadm.ACLOperation
		must(t, operation.UnmarshalText([]byte(a.operation)))
		rule := kadm.NewACLs().Allow("User:" + name).AllowHosts().Operations(operation).ResourcePatternType(kadm.ACLPatternLiteral)
		if a.prefixed {
			rule.ResourcePatternType(kadm.ACLPatternPrefixed)
		}
		map[string]func(...string) *kadm.ACLBuilder{"--topic": rule.Topics, "--group": rule.Groups, "--transactional-id": rule.TransactionalIDs}[a.flag](a.name)
		results, err := l.admin.CreateACLs(t.Context(), rule)
		must(t, err)
		must(t, results[0].Err)
	}
	await(t, "the broker to have the ACLs", func() bool {
		found, err := l.admin.DescribeACLs(t.Context(), kadm.NewACLs().AnyResource().Allow("User:"+name).AllowHosts().Operations().ResourcePatternType(kadm.ACLPatternAny))
		return err == nil && len(found[0].Described) == len(acls)
	})
	must(t, l.addUser(name, kadm.ScramSha256))
	return &visitor{t, slices.Concat(at(l.sasl), trusting(t, rootIssuer), loggingIn(t, "SCRAM-SHA-256", name, password)), v.id, v.input}
}

func superuser(t *testing.T) *visitor {
	return visit(t, at(secured(t).sasl), trusting(t, rootIssuer), loggingIn(t, "PLAIN", user, password))
}

// largeInput makes the journal long enough for a checkpoint in Kafka, and so for trimming.
func largeInput() (lines []string) {
	for i := range 1000 {
		lines = append(lines, fmt.Sprintf("+ %0500d %0500d", i, i+1))
	}
	return lines
}

const savedInKafka = `alpa_state_topic_checkpoints_total{result="saved"}`

func TestTheDocumentedACLsAreEnough(t *testing.T) {
	t.Parallel()
	for _, shardBy := range []string{"none", "partition"} {
		t.Run(shardBy, func(t *testing.T) {
			owner := superuser(t)
			sender := owner.restricted(acl{"--topic", owner.input, "Create", false}, acl{"--topic", owner.input, "Write", false})
			sender.send(append(largeInput(), `{"source":"broken"`)...).succeeds()
			owner.restricted(acl{"--topic", owner.input, "Read", false}).replay().succeeds()

			v := owner.restricted(documentedACLs(owner)...)
			v.check("--shard-by", shardBy).succeeds().reports("it is new")
			worker := v.run("--shard-by", shardBy).awaitApplied(1000)
			feed(owner, worker, func() bool { return worker.metric(savedInKafka) > 0 })
			worker.stop()
			v.run("--shard-by", shardBy, "--until-end").succeeds().says("from=kafka")
			report := v.check("--shard-by", shardBy).succeeds().reports("fits these flags")
			if all := worker.stderr.String() + report.stdout.String(); strings.Contains(all, "authorized") {
				t.Errorf("something was refused:\n%s", all)
			}
		})
	}
}

func TestAMissingACLIsNamed(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ flag, operation, resource string }{
		{"--topic", "Read", `topic "events-of-ID"`},
		{"--topic", "Create", `topic "ID-state"`},
		{"--topic", "Write", `topic "ID-state"`},
		{"--group", "Read", `group "ID"`},
		{"--transactional-id", "Write", `transactional id "ID-0"`},
	} {
		t.Run(c.operation+" on "+c.resource, func(t *testing.T) {
			owner := superuser(t)
			owner.send(triangles...).succeeds()
			acls := documentedACLs(owner)
			missing := slices.IndexFunc(acls, func(a acl) bool { return a.flag == c.flag && a.operation == c.operation })
			acls[missing].operation = "Describe"
			v, want := owner.restricted(acls...), "grant the ACL "+c.operation+" on "+strings.Replace(c.resource, "ID", owner.id, 1)
			v.check().reports(want).failsWith(1, "run would fail")
			v.run("--until-end").failsWith(1, want)
		})
	}
}

func TestMoreShardsNeedAlterOnTheStateTopic(t *testing.T) {
	t.Parallel()
	owner, sharded := superuser(t), []string{"--shard-by", "partition", "--until-end"}
	owner.send(triangles...).succeeds()
	v := owner.restricted(documentedACLs(owner)...)
	v.run(sharded...).succeeds()
	_, err := secured(t).admin.CreatePartitions(t.Context(), 1, v.input)
	must(t, err)
	await(t, "check to see the new partition", func() bool { return v.check(sharded...).exitCode() != 0 })
	want := "--operation Alter --topic " + v.id + "-state"
	v.check(sharded...).reports(want)
	v.run(sharded...).failsWith(1, want)
	owner.restricted(append(documentedACLs(owner), acl{"--topic", v.id + "-state", "Alter", false})...).run(sharded...).succeeds()
}

func TestAUserWithoutACLsIsToldWhatToAskFor(t *testing.T) {
	t.Parallel()
	v := superuser(t).restricted()
	v.send("+ 1 2").failsWith(1, "not authorized", "--topic "+v.input)
	v.check().reports("--operation Read --topic "+v.input, "--operation Delete --operation Create --topic "+v.id+"-state", "--group "+v.id, "--transactional-id "+v.id+"-0").
		failsWith(1, "7 problems")
}

func TestAWorkerThatMayNotTrimGoesOnAndSaysSo(t *testing.T) {
	t.Parallel()
	owner := superuser(t)
	owner.send(largeInput()...).succeeds()
	v := owner.restricted(slices.DeleteFunc(documentedACLs(owner), func(a acl) bool { return a.operation == "Delete" })...)
	want := fmt.Sprintf("--operation Delete --topic %s-state", v.id)
	v.run("--until-end").succeeds().says(want)
	v.check().succeeds().reports("it grows for ever", want)
}
