package dev.horde.cli;

import dev.horde.client.error.RefusedException;
import dev.horde.client.internal.KafkaConnection;
import dev.horde.client.internal.Topic;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.TextTable;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code horde topics} command, which creates the missing Kafka topics. */
@Command(
        description = "Create the topics that a cluster lacks, with the right retention and compaction.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {"%nExamples:", "  horde topics --bootstrap-server kafka:9092 --partitions 8 --replication-factor 3"})
final class TopicsCommand implements HordeCommand {
    @Option(names = "--partitions", paramLabel = "N", description = "Partitions of each topic (default: 4).")
    int partitions = 4;

    @Option(
            names = "--replication-factor",
            paramLabel = "N",
            description = "Copies of each record (default: the broker's).")
    @Nullable
    Short replication;

    @Mixin
    ClusterOptions cluster;

    @Override
    public int run(Console console) {
        if (partitions < 1 || (replication != null && replication < 1)) {
            throw new RefusedException("--partitions and --replication-factor must be at least 1.");
        }
        KafkaConnection connection = cluster.connection();
        List<String> created = connection.createTopics(partitions, Optional.ofNullable(replication));
        TextTable.print(
                console.out(),
                "",
                Stream.of(Topic.values())
                        .map(connection::topic)
                        .map(name -> List.of(name, created.contains(name) ? "created" : "exists"))
                        .toList());
        return ExitCode.DONE;
    }
}
