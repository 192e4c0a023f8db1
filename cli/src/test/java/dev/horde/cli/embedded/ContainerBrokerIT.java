package dev.horde.cli.embedded;

import dev.horde.cli.CliDriver;
import java.nio.file.Files;
import java.nio.file.Path;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;

/** Runs the cluster tests against a Kafka broker in a Docker container. */
class ContainerBrokerIT extends ClusterContract {
    private KafkaContainer kafka;

    @Override
    String startBroker(Path folder) {
        boolean configured = System.getenv("DOCKER_HOST") != null || Files.exists(Path.of("/var/run/docker.sock"));
        CliDriver.skipUnless(
                configured && DockerClientFactory.instance().isDockerAvailable(),
                "the cluster tests on a broker in a container, since Docker is not available.");
        kafka = new KafkaContainer("apache/kafka:4.2.0");
        kafka.start();
        return kafka.getBootstrapServers();
    }

    @Override
    void stopBroker() {
        kafka.stop();
    }
}
