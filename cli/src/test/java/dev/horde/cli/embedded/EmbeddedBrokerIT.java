package dev.horde.cli.embedded;

import java.nio.file.Path;
import java.util.Map;

/** Runs the cluster tests against the embedded Kafka broker. */
class EmbeddedBrokerIT extends ClusterContract {
    private EmbeddedKafka kafka;

    @Override
    String startBroker(Path folder) {
        int port = EmbeddedKafka.freePort(0);
        kafka = new EmbeddedKafka(folder, port, Map.of());
        return "127.0.0.1:" + port;
    }

    @Override
    void stopBroker() {
        kafka.close();
    }
}
