import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/**
 * Tells what happens to an alpa application's communities, and lists them when it is stopped.
 *
 * <pre>
 * mvn --quiet dependency:copy-dependencies
 * java -cp 'target/dependency/*' Subscriber.java localhost:9092 alpa
 * </pre>
 */
public class Subscriber {
  // Names and ids mean something only within their graph, which is "" by default.
  record Node(String graph, String node) {}

  record Community(String graph, long id) {} // id 0 for none

  static final ObjectMapper JSON = new ObjectMapper();
  static final PrintStream OUT = new PrintStream(System.out, true, UTF_8);

  final Map<Node, Long> communityOf = new HashMap<>();
  final Map<Community, JsonNode> hubs = new HashMap<>(); // has each community that is alive

  synchronized void applyMembership(String key, String value) throws IOException {
    // Go by the key, since a tombstone has nothing else.
    Node n = key.startsWith("{\"graph\":") ? JSON.readValue(key, Node.class) : new Node("", key);
    if (value == null) {
      communityOf.remove(n);
      say(n.graph(), quote(n.node()) + " is removed");
      return;
    }
    long id = JSON.readTree(value).get("community").asLong(); // null gives 0
    communityOf.put(n, id);
    say(n.graph(), quote(n.node()) + " is in " + name(id));
  }

  synchronized void applyEvent(String value) throws IOException {
    JsonNode event = JSON.readTree(value);
    String graph = event.path("graph").asText();
    // One rule serves all six types: drop "from", and add "into".
    List<Long> from = ids(event.get("from"));
    List<Long> into = ids(event.get("into"));
    for (long id : from) {
      hubs.remove(new Community(graph, id));
    }
    for (long id : into) { // hubs are not told for the pieces that split off
      boolean told = id == event.get("community").asLong();
      hubs.put(new Community(graph, id), told ? event.get("hubs") : JSON.createArrayNode());
    }
    say(graph, event.get("type").asText() + ": " + quote(from) + " -> " + quote(into));
  }

  synchronized void list() {
    // Either topic may be ahead of the other, so a community may lack its members or its hubs.
    Map<Community, Set<String>> members =
        new TreeMap<>(Comparator.comparing(Community::graph).thenComparing(Community::id));
    hubs.keySet().forEach(c -> members.put(c, new TreeSet<>()));
    communityOf.forEach(
        (n, id) -> members.computeIfAbsent(new Community(n.graph(), id), c -> new TreeSet<>()).add(n.node()));
    members.forEach(
        (c, nodes) -> {
          JsonNode known = hubs.get(c);
          String around = known == null || known.isEmpty() ? "" : " around " + known;
          say(c.graph(), "in " + name(c.id()) + around + ": " + quote(nodes));
        });
  }

  static List<Long> ids(JsonNode communities) {
    return communities.findValues("community").stream().map(JsonNode::asLong).toList();
  }

  static String name(long id) {
    return id == 0 ? "no community" : "community " + id;
  }

  /** Keeps a name with a line break or an escape sequence from acting as one. */
  static String quote(Object value) {
    return JSON.valueToTree(value).toString();
  }

  static void say(String graph, String text) {
    OUT.println(graph.isEmpty() ? text : "graph " + quote(graph) + ": " + text);
  }

  public static void main(String[] args) throws IOException {
    if (args.length != 2) {
      System.err.println("usage: Subscriber BROKERS APP-ID");
      System.exit(1);
    }
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "warn");
    String memberships = args[1] + "-memberships";
    String communities = args[1] + "-communities";
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers", args[0],
            "isolation.level", "read_committed", // the default would show aborted results too
            "auto.offset.reset", "earliest",
            "allow.auto.create.topics", false); // the broker would not make it compacted
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      // The view is in memory, so read every partition from its start, in no group.
      List<TopicPartition> partitions = new ArrayList<>();
      for (String topic : List.of(memberships, communities)) {
        var found = consumer.partitionsFor(topic);
        if (found.isEmpty()) {
          System.err.println(topic + " does not exist (check the arguments, and start alpa run first)");
          System.exit(1);
        }
        found.forEach(p -> partitions.add(new TopicPartition(topic, p.partition())));
      }
      consumer.assign(partitions);

      var view = new Subscriber();
      Runtime.getRuntime().addShutdownHook(new Thread(view::list));
      while (true) {
        for (var record : consumer.poll(Duration.ofSeconds(1))) {
          if (record.topic().equals(memberships)) {
            view.applyMembership(record.key(), record.value());
          } else {
            view.applyEvent(record.value());
          }
        }
      }
    }
  }
}
