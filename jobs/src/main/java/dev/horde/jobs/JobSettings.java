package dev.horde.jobs;

import dev.horde.client.error.RefusedException;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/**
 * The settings of the job.
 *
 * @param workers how many members are simulated at once
 * @param transactionTimeout how long the broker keeps results that wait for a checkpoint
 */
public record JobSettings(KafkaConnection connection, int workers, Duration transactionTimeout) {
    /** The longest timeout that a broker allows by default. */
    public static final Duration DEFAULT_TRANSACTION_TIMEOUT = Duration.ofMinutes(15);

    private static final List<String> OPTIONS =
            List.of("--bootstrap-server", "--topic-prefix", "--kafka-config", "--transaction-timeout");

    public JobSettings {
        if (workers < 1 || workers > HordeJob.MAX_WORKERS) {
            throw new RefusedException(
                    "The parallelism must be from 1 to " + HordeJob.MAX_WORKERS + ", but is " + workers + ".");
        }
    }

    static JobSettings parse(List<String> args, int parallelism) {
        Map<String, String> given = new HashMap<>();
        for (int i = 0; i < args.size(); i += 2) {
            if (!OPTIONS.contains(args.get(i)) || i + 1 == args.size()) {
                throw new RefusedException(
                        "The job takes these options, each with a value: " + String.join(", ", OPTIONS) + ".");
            }
            given.put(args.get(i), args.get(i + 1));
        }
        Properties kafka = given.containsKey("--kafka-config")
                ? KafkaConnection.load(Path.of(given.get("--kafka-config")))
                : new Properties();
        String servers = given.getOrDefault("--bootstrap-server", kafka.getProperty("bootstrap.servers", ""));
        if (servers.isEmpty()) {
            throw new RefusedException("The job needs --bootstrap-server HOST:PORT.");
        }
        String seconds =
                given.getOrDefault("--transaction-timeout", String.valueOf(DEFAULT_TRANSACTION_TIMEOUT.toSeconds()));
        if (!seconds.matches("[1-9]\\d{0,5}")) {
            throw new RefusedException("--transaction-timeout is a number of seconds, from 1 to 999999.");
        }
        return new JobSettings(
                KafkaConnection.of(servers, given.getOrDefault("--topic-prefix", Topic.DEFAULT_PREFIX), kafka),
                Math.max(1, parallelism),
                Duration.ofSeconds(Long.parseLong(seconds)));
    }
}
