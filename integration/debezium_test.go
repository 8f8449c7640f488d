package integration

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	accounts "os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// connectors are the ways in which Debezium is commonly set up, by their topics' prefix.
var connectors = map[string]string{
	"wrapped":      "",
	"bare":         withoutWrapper,
	"flat":         withoutWrapper + flattened,
	"flat_wrapped": flattened,
	"rewritten":    flattened + "transforms.flatten.delete.tombstone.handling.mode=rewrite\n",
	// As older releases write.
	"unmarked": withoutWrapper + "extended.headers.enabled=false\n",
}

const (
	withoutWrapper = `key.converter=org.apache.kafka.connect.json.JsonConverter
key.converter.schemas.enable=false
value.converter=org.apache.kafka.connect.json.JsonConverter
value.converter.schemas.enable=false
decimal.handling.mode=double
`
	flattened = "transforms=flatten\ntransforms.flatten.type=io.debezium.transforms.ExtractNewRecordState\n"

	connectorProperties = `name=%[1]s
connector.class=io.debezium.connector.postgresql.PostgresConnector
database.hostname=127.0.0.1
database.port=%[2]s
database.user=postgres
database.dbname=postgres
plugin.name=pgoutput
publication.name=everything
slot.name=%[1]s
topic.prefix=%[1]s
`
	connectProperties = `bootstrap.servers=%s
listeners=http://%s
key.converter=org.apache.kafka.connect.json.JsonConverter
value.converter=org.apache.kafka.connect.json.JsonConverter
offset.storage.file.filename=%s
plugin.discovery=service_load
`
)

// TestDebezium follows a table of PostgreSQL through Kafka Connect. `make test-debezium` runs it.
func TestDebezium(t *testing.T) {
	libs := os.Getenv("DEBEZIUM_LIBS")
	if libs == "" {
		t.Skip("run by make test-debezium")
	}
	db := startPostgres(t)
	// The table keeps the default replica identity, so deletes carry only the key.
	db.run(`CREATE TABLE payments (id serial PRIMARY KEY, payer text NOT NULL, payee text, amount numeric(9,2) NOT NULL, paid timestamp NOT NULL DEFAULT now());
		CREATE PUBLICATION everything FOR ALL TABLES;
		INSERT INTO payments (payer, payee, amount) VALUES
			('a','b',5), ('b','c',5), ('c','a',5), ('d','e',5), ('e','f',5), ('f','d',5), ('x','a',4.5), ('x','d',0.25), ('a','b',1), ('a',NULL,1)`)
	workers := map[*app]*process{}
	for prefix := range connectors {
		a := newApp(t)
		a.input = prefix + ".public.payments"
		a.createTopic(a.input, 3)
		workers[a] = a.start("--field", "source=payer,target=payee,weight=amount,time=paid", "--repeats", "sum", "--on-error", "fail")
	}
	connect := startConnect(t, libs, db.port)

	for i, stage := range []struct{ what, sql, groups string }{
		{"the snapshot", "", "[[a b c x] [d e f]]"},
		{"new weights", "UPDATE payments SET amount = 4.75 - amount WHERE payer = 'x'", "[[a b c] [d e f x]]"},
		{"one of two rows deleted", "DELETE FROM payments WHERE id = 9", "[[a b c] [d e f x]]"},
		{"a moved edge", "UPDATE payments SET payee = 'b' WHERE id = 8", "[[a b c x] [d e f]]"},
		{"a new key", "UPDATE payments SET id = 1000 WHERE id = 7", "[[a b c x] [d e f]]"},
		{"null ends", "UPDATE payments SET payee = NULL WHERE payer = 'x'", "[[a b c] [d e f] [x]]"},
		{"deletes", "DELETE FROM payments WHERE payer > 'c'", "[[a b c] [d e f x]]"},
	} {
		if stage.sql != "" {
			db.run(stage.sql)
		}
		// Loops, which add only their node, show when each partition has delivered the stage.
		const markers = 12
		db.run(fmt.Sprintf("INSERT INTO payments (payer, payee, amount) SELECT '#%[1]d.' || n, '#%[1]d.' || n, 1 FROM generate_series(1, %d) n", i, markers))
		pairs := db.run("SELECT count(DISTINCT (least(payer, payee), greatest(payer, payee))) FROM payments WHERE payer <> payee")
		for a, worker := range workers {
			worker.await(stage.what+" in "+a.input, func() bool {
				if connect.hasExited() || strings.Contains(connect.stderr.String(), "unrecoverable exception") {
					t.Fatalf("Kafka Connect has failed:\n%s", connect.stderr.String())
				}
				return worker.metric("alpa_nodes") == float64(7+markers*(i+1))
			})
			partition := a.communities()
			for node := range partition {
				if node[0] == '#' {
					delete(partition, node)
				}
			}
			if got, edges := groups(partition), fmt.Sprint(worker.metric("alpa_edges")); got != stage.groups || edges != pairs {
				t.Errorf("%s after %s: %s with %s edges, want %s with %s", a.input, stage.what, got, edges, stage.groups, pairs)
			}
		}
	}
}

func startConnect(t *testing.T, libs, port string) *process {
	worker := fmt.Sprintf(connectProperties, brokers, freeAddress(), filepath.Join(t.TempDir(), "offsets"))
	args := []string{
		"-Xmx1g", "-Dorg.slf4j.simpleLogger.defaultLogLevel=error", "-cp", filepath.Join(libs, "*"),
		"org.apache.kafka.connect.cli.ConnectStandalone", writeFile(t, "worker.properties", worker),
	}
	for prefix, settings := range connectors {
		args = append(args, writeFile(t, prefix+".properties", fmt.Sprintf(connectorProperties, prefix, port)+settings))
	}
	return startProgram(t, "java", nil, args...)
}

// postgres is a server of the test's own, on loopback.
type postgres struct {
	t         *testing.T
	bin, port string
	account   *syscall.SysProcAttr
}

func startPostgres(t *testing.T) *postgres {
	// Debian keeps the server's programs off the PATH.
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if onPath, err := exec.LookPath("initdb"); err == nil {
		found = append(found, onPath)
	}
	if len(found) == 0 {
		t.Fatal("PostgreSQL's initdb was not found: install the server, or put its programs on the PATH")
	}
	db := &postgres{t: t, bin: filepath.Dir(sure(filepath.EvalSymlinks(found[0])))}
	_, db.port, _ = net.SplitHostPort(freeAddress())
	data, err := os.MkdirTemp("", "alpa-postgres-")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(data)) })
	if os.Geteuid() == 0 { // as whom the server does not run
		account, err := accounts.Lookup("postgres")
		must(t, err)
		uid, gid := sure(strconv.Atoi(account.Uid)), sure(strconv.Atoi(account.Gid))
		must(t, os.Chown(data, uid, gid))
		db.account = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}}
	}
	db.command("initdb", "--no-sync", "--auth=trust", "--username=postgres", "--locale=C", "--encoding=UTF8", data)
	db.command("pg_ctl", "start", "--wait", "--pgdata", data, "--log", filepath.Join(data, "log"), "--options",
		"-c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c wal_level=logical -c port="+db.port)
	t.Cleanup(func() { db.command("pg_ctl", "stop", "--mode=immediate", "--pgdata", data) })
	return db
}

func (db *postgres) command(name string, args ...string) string {
	db.t.Helper()
	cmd := exec.Command(filepath.Join(db.bin, name), args...)
	cmd.Dir, cmd.SysProcAttr = os.TempDir(), db.account
	out, err := cmd.CombinedOutput()
	if err != nil {
		db.t.Fatalf("%s: %v\n%s", name, err, out)
	}
	return strings.TrimSpace(string(out))
}

func (db *postgres) run(sql string) string {
	db.t.Helper()
	return db.command("psql", "--no-psqlrc", "--host=127.0.0.1", "--port="+db.port, "--username=postgres", "--tuples-only", "--no-align", "--command", sql)
}
