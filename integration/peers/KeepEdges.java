import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Properties;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * The least that a Kafka Streams application must do to follow a graph: parse each event and keep the edges, exactly once.
 *
 * <p>Arguments: the input topic, "memory" or "rocksdb", an output topic or "", and any settings as key=value.
 * The output gets each record, keyed by its source. The store has no cache, since an edge seldom changes twice in a commit.
 */
public final class KeepEdges implements Processor<byte[], byte[], String, byte[]> {
  private static final JsonFactory JSON = new JsonFactory();
  private static final byte[] PRESENT = {1};

  private final boolean forwards;
  private ProcessorContext<String, byte[]> context;
  private KeyValueStore<String, byte[]> edges;
  private boolean started;

  private KeepEdges(boolean forwards) {
    this.forwards = forwards;
  }

  public static void main(String[] args) {
    String input = args[0], store = args[1], output = args[2];
    var settings = new Properties();
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    for (int i = 3; i < args.length; i++) {
      String[] setting = args[i].split("=", 2);
      settings.put(setting[0], setting[1]);
    }
    var bytes = Serdes.ByteArray();
    var supplier = store.equals("rocksdb") ? Stores.persistentKeyValueStore("edges") : Stores.inMemoryKeyValueStore("edges");
    var topology = new Topology()
        .addSource("input", bytes.deserializer(), bytes.deserializer(), input)
        .addProcessor("keep", () -> new KeepEdges(!output.isEmpty()), "input")
        .addStateStore(Stores.keyValueStoreBuilder(supplier, Serdes.String(), bytes), "keep");
    if (!output.isEmpty()) {
      topology.addSink("output", output, Serdes.String().serializer(), bytes.serializer(), "keep");
    }
    var streams = new KafkaStreams(topology, settings);
    streams.setStateListener((now, before) -> System.err.println(now));
    streams.start();
  }

  @Override
  public void init(ProcessorContext<String, byte[]> context) {
    this.context = context;
    edges = context.getStateStore("edges");
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    if (!started) {
      started = true;
      System.err.println("first record"); // starts the benchmark's clock
    }
    String op = "add_edge", source = null, target = null;
    try (JsonParser parser = JSON.createParser(record.value())) {
      parser.nextToken();
      for (String field; (field = parser.nextFieldName()) != null; ) {
        parser.nextToken();
        switch (field) {
          case "op" -> op = parser.getText();
          case "source" -> source = parser.getText();
          case "target" -> target = parser.getText();
          default -> parser.skipChildren();
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (source == null || target == null) {
      return;
    }
    String edge = source.compareTo(target) < 0 ? source + '\0' + target : target + '\0' + source;
    // Putting null deletes without reading the old value.
    edges.put(edge, op.equals("remove_edge") ? null : PRESENT);
    if (forwards) {
      context.forward(record.withKey(source));
    }
  }
}
