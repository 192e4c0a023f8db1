package dev.horde.cli.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.horde.cli.CliDriver;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.Topic;
import dev.horde.output.files.Directories;
import dev.horde.schemas.avro.SweepState;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests failure recovery on a standalone cluster. A broker that requires TLS and SASL, a JobManager and the
 * TaskManagers each run in their own process, and the job's jar is submitted with 'flink run'.
 */
class StandaloneClusterIT {
    private static final String PASSWORD = "correct-horse-battery";
    private static final Path JAR = Path.of("../jobs/target/horde-job.jar");

    @TempDir
    Path folder;

    private final List<Process> processes = new ArrayList<>();
    private final int port = EmbeddedKafka.freePort(0);

    /** The broker's main class. Its arguments are a folder, a port, a key store and the password of user 'horde'. */
    static final class Broker {
        private Broker() {}

        public static void main(String[] args) throws InterruptedException {
            try (EmbeddedKafka unused = new EmbeddedKafka(
                    Path.of(args[0]),
                    Integer.parseInt(args[1]),
                    Map.of(
                            "listener.security.protocol.map",
                            "BROKER:SASL_SSL,CONTROLLER:PLAINTEXT",
                            "sasl.enabled.mechanisms",
                            "PLAIN",
                            "sasl.mechanism.inter.broker.protocol",
                            "PLAIN",
                            "listener.name.broker.plain.sasl.jaas.config",
                            jaasConfig(args[3]).replace(";", " user_horde=\"" + args[3] + "\";"),
                            "ssl.keystore.location",
                            args[2],
                            "ssl.keystore.password",
                            args[3],
                            "ssl.truststore.location",
                            args[2],
                            "ssl.truststore.password",
                            args[3]))) {
                Thread.currentThread().join();
            }
        }
    }

    private static String jaasConfig(String password) {
        return "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"horde\" password=\""
                + password + "\";";
    }

    @AfterEach
    void stop() throws InterruptedException {
        for (Process process : processes) {
            process.destroyForcibly().waitFor();
        }
    }

    @Test
    void survivesTheLossOfATaskManagerAndThenOfTheBroker() throws Exception {
        CliDriver.skipUnlessSlow("the test that kills parts of a standalone cluster");
        assertThat(new ProcessBuilder(
                                Path.of(System.getProperty("java.home"), "bin", "keytool")
                                        .toString(),
                                "-genkeypair",
                                "-keyalg",
                                "EC",
                                "-dname",
                                "CN=localhost",
                                "-ext",
                                "san=ip:127.0.0.1",
                                "-keystore",
                                folder.resolve("keys.p12").toString(),
                                "-storepass",
                                PASSWORD)
                        .start()
                        .waitFor())
                .isZero();
        Path clientConfig = clientProperties("client", PASSWORD);
        int restPort = EmbeddedKafka.freePort(port);
        configureFlink(restPort);
        Process broker = startBroker();
        startFlinkProcess("jobmanager", "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint");
        CliDriver.await(() -> CliDriver.run("topics", "--kafka-config", clientConfig, "--partitions", 2)
                        .status()
                == 0);
        Process taskManager = startTaskManager("first");
        startTaskManager("second");
        assertThat(CliDriver.run("status", "--kafka-config", clientProperties("wrong", "wrong-horse"))
                        .expectStatus(1)
                        .err())
                .contains("refused the login")
                .doesNotContain("wrong-horse");
        Path sweep = Files.writeString(folder.resolve("s.yaml"), CliDriver.boardingSchoolSweep(150, 3000));
        assertThat(CliDriver.run("submit", sweep, "--id", "tough", "--kafka-config", clientConfig)
                        .expectStatus(1)
                        .err())
                .contains("No Horde job");
        assertThat(submitJob(clientConfig))
                .as(Files.readString(folder.resolve("run.log")))
                .isZero();

        KafkaTestClient testClient = new KafkaTestClient(
                KafkaConnection.of("127.0.0.1:" + port, Topic.DEFAULT_PREFIX, KafkaConnection.load(clientConfig)));
        testClient.await("tough", status -> status.getScenariosDone() >= 10);
        taskManager.destroyForcibly().waitFor();
        int before = testClient.status("tough").getScenariosDone();
        startTaskManager("third");
        testClient.await("tough", status -> status.getScenariosDone() >= before + 20);
        assertThat(testClient.status("tough").getState()).isEqualTo(SweepState.RUNNING);
        broker.destroyForcibly().waitFor();
        startBroker();
        CliDriver.await(
                () -> CliDriver.run("results", "tough", "--out", folder.resolve("out"), "--kafka-config", clientConfig)
                                .status()
                        == 0);

        CliDriver.assertSameAsDirect(sweep, folder.resolve("out"));
        testClient.assertEachResultOnce("tough", 150);
        String job = get(restPort, "/jobs").replaceFirst(".*\"id\":\"(\\w+)\".*", "$1");
        for (String page : List.of("", "/config", "/plan", "/exceptions", "/jobmanager/config")) {
            assertThat(get(restPort, "/jobs/" + job + page)).doesNotContain(PASSWORD);
        }
        for (Path log : Directories.list(folder).stream()
                .filter(file -> file.toString().endsWith(".log"))
                .toList()) {
            assertThat(Files.readString(log).contains(PASSWORD))
                    .as("the password in %s", log)
                    .isFalse();
        }
        // Flink may place the Kafka clients on either of the surviving TaskManagers.
        assertThat(Files.readString(folder.resolve("second.log")) + Files.readString(folder.resolve("third.log")))
                .contains("sasl.jaas.config = [hidden]");
    }

    private Path clientProperties(String name, String password) throws IOException {
        return Files.write(
                folder.resolve(name + ".properties"),
                List.of(
                        "bootstrap.servers=127.0.0.1:" + port,
                        "security.protocol=SASL_SSL",
                        "sasl.mechanism=PLAIN",
                        "sasl.jaas.config=" + jaasConfig(password),
                        "ssl.truststore.location=" + folder.resolve("keys.p12"),
                        "ssl.truststore.password=" + PASSWORD));
    }

    private Process startBroker() throws IOException {
        return stopAfterTest(CliDriver.startJava(
                folder.resolve("broker.out"),
                System.getProperty("java.class.path"),
                List.of(CliDriver.QUICK_START, "-Dhorde.log=" + folder.resolve("broker.log"), "-Dhorde.log.level=warn"),
                Broker.class.getName(),
                folder.resolve("kafka"),
                port,
                folder.resolve("keys.p12"),
                PASSWORD));
    }

    private void configureFlink(int restPort) throws IOException {
        List<String> lines = new ArrayList<>();
        Stream.of(
                        "rest.address",
                        "rest.bind-address",
                        "jobmanager.rpc.address",
                        "jobmanager.bind-host",
                        "taskmanager.host",
                        "taskmanager.bind-host")
                .forEach(key -> lines.add(key + ": 127.0.0.1"));
        Map.of(
                        "task.heap.size",
                        384,
                        "task.off-heap.size",
                        0,
                        "framework.heap.size",
                        128,
                        "framework.off-heap.size",
                        128,
                        "managed.size",
                        0,
                        "network.min",
                        64,
                        "network.max",
                        64,
                        "jvm-metaspace.size",
                        256,
                        "jvm-overhead.min",
                        192,
                        "jvm-overhead.max",
                        192)
                .forEach((key, size) -> lines.add("taskmanager.memory." + key + ": " + size + "m"));
        lines.addAll(List.of(
                "rest.port: " + restPort,
                "jobmanager.rpc.port: " + EmbeddedKafka.freePort(restPort),
                "taskmanager.cpu.cores: 1",
                "taskmanager.numberOfTaskSlots: 1",
                "execution.checkpointing.dir: " + folder.resolve("checkpoints").toUri(),
                "heartbeat.interval: 1 s",
                "heartbeat.timeout: 20 s",
                "cluster.registration.error-delay: 500 ms",
                "cluster.registration.refused-registration-delay: 500 ms"));
        Files.write(folder.resolve("config.yaml"), lines);
        // Log at Flink's default level, at which Kafka's clients print their settings.
        Files.write(
                folder.resolve("log4j2.properties"),
                List.of("appender.out.type = Console", "appender.out.name = out", "rootLogger = info, out"));
    }

    private Process startTaskManager(String name) throws IOException {
        return startFlinkProcess(name, "org.apache.flink.runtime.taskexecutor.TaskManagerRunner");
    }

    private Process startFlinkProcess(String name, String main) throws IOException {
        return stopAfterTest(CliDriver.startJava(
                folder.resolve(name + ".log"),
                flinkOnlyClassPath(),
                List.of(CliDriver.QUICK_START, "-Dlog4j.configurationFile=" + folder.resolve("log4j2.properties")),
                main,
                "--configDir",
                folder));
    }

    private int submitJob(Path clientConfig) throws Exception {
        ProcessBuilder run = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                CliDriver.QUICK_START,
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                flinkOnlyClassPath(),
                "org.apache.flink.client.cli.CliFrontend",
                "run",
                "-d",
                "-p",
                "2",
                JAR.toString(),
                "--kafka-config",
                clientConfig.toString());
        run.environment().put("FLINK_CONF_DIR", folder.toString());
        return stopAfterTest(run.redirectErrorStream(true)
                        .redirectOutput(folder.resolve("run.log").toFile())
                        .start())
                .waitFor();
    }

    /** Returns a class path like that of a Flink distribution, so everything else must come from the job's jar. */
    private static String flinkOnlyClassPath() {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(jar -> jar.endsWith(".jar")
                        && !jar.matches(".*(horde|jsbml|kafka|avro|fasterxml|commons-csv|jspecify|"
                                + "testcontainers|docker|junit|jqwik)[^/]*(/[^/]*){0,5}"))
                .collect(Collectors.joining(File.pathSeparator));
    }

    private static String get(int restPort, String path) throws IOException {
        try (InputStream in =
                URI.create("http://127.0.0.1:" + restPort + path).toURL().openStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private Process stopAfterTest(Process process) {
        processes.add(process);
        return process;
    }
}
