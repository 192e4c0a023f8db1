package dev.horde.cli.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.client.error.HordeException;
import dev.horde.client.error.RefusedException;
import dev.horde.simulation.io.SystemErrors;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;

/** An embedded Kafka server: a single KRaft node that is both broker and controller. */
public final class EmbeddedKafka implements AutoCloseable {
    static final String LOOPBACK = "127.0.0.1";

    /** The id is fixed, so that the formatter can run on the same folder at every start. */
    private static final String CLUSTER_ID = "SG9yZGUgZW1iZWRkZWQgIQ";

    private final KafkaRaftServer server;

    /** Starts the server. {@code overrides} are broker settings that replace the defaults here. */
    public EmbeddedKafka(Path folder, int port, Map<String, String> overrides) {
        String controller = LOOPBACK + ":" + freePort(port);
        String broker = "BROKER://" + LOOPBACK + ":" + port;
        Properties settings = new Properties();
        settings.put("process.roles", "broker,controller");
        settings.put("node.id", "1");
        settings.put("controller.quorum.voters", "1@" + controller);
        settings.put("listeners", broker + ",CONTROLLER://" + controller);
        settings.put("advertised.listeners", broker);
        settings.put("inter.broker.listener.name", "BROKER");
        settings.put("controller.listener.names", "CONTROLLER");
        settings.put("listener.security.protocol.map", "BROKER:PLAINTEXT,CONTROLLER:PLAINTEXT");
        settings.put("log.dir", folder.toString());
        settings.put("auto.create.topics.enable", "false");
        Stream.of(
                        "offsets.topic.replication.factor",
                        "offsets.topic.num.partitions",
                        "transaction.state.log.replication.factor",
                        "transaction.state.log.min.isr",
                        "transaction.state.log.num.partitions",
                        "num.network.threads",
                        "group.coordinator.threads")
                .forEach(key -> settings.put(key, "1"));
        settings.put("num.io.threads", "2");
        settings.put("background.threads", "2");
        settings.put("log.cleaner.dedupe.buffer.size", "8388608");
        settings.put("group.initial.rebalance.delay.ms", "0");
        // A laptop may be off for weeks between two starts on one folder, and the job must find its transactions again.
        settings.put("transactional.id.expiration.ms", String.valueOf(Integer.MAX_VALUE));
        // After the process was killed, the broker waits for its old session to expire.
        settings.put("broker.session.timeout.ms", "3000");
        settings.put("broker.heartbeat.interval.ms", "500");
        settings.putAll(overrides);
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
                    .setNodeId(1)
                    .setClusterId(CLUSTER_ID)
                    .addDirectory(folder.toString())
                    .setMetadataLogDirectory(folder.toString())
                    .setControllerListenerName("CONTROLLER")
                    .setIgnoreFormatted(true)
                    .run();
        } catch (Exception e) {
            throw new HordeException("Cannot prepare " + folder + " for Kafka: " + SystemErrors.explain(e), e);
        }
        server = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
        try {
            server.startup();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Returns a port that is free now and differs from {@code other}. */
    public static int freePort(int other) {
        int port = requireFreePort(0);
        return port == other ? freePort(other) : port;
    }

    /** Checks that a port is free, and returns it. For port 0, it returns any free port. */
    static int requireFreePort(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getAllByName(LOOPBACK)[0])) {
            return socket.getLocalPort();
        } catch (IOException | IllegalArgumentException e) {
            throw new RefusedException("Cannot listen on port " + port + ": " + SystemErrors.explain(e)
                    + ". Choose another, or leave it out for a free one.");
        }
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }
}
