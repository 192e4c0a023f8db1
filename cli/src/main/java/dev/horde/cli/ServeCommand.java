package dev.horde.cli;

import dev.horde.client.error.RefusedException;
import dev.horde.output.terminal.Console;
import dev.horde.server.LiveServer;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code horde serve} command, which serves the live page for a running cluster. */
@Command(
        description = "Serve the live page for a running cluster.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%n'horde up' serves the page of its own cluster.",
            "%nExamples:",
            "  horde serve --bootstrap-server kafka:9092 --dashboard http://flink:8081",
            "  horde serve --listen 0.0.0.0 --page-port 8080 --token-file token.txt"
        })
final class ServeCommand implements HordeCommand {
    @Mixin
    PageOptions page;

    @Option(names = "--dashboard", paramLabel = "URL", description = "The Flink dashboard that the page links to.")
    @Nullable
    String dashboard;

    @Mixin
    ClusterOptions cluster;

    @Override
    public int run(Console console) throws InterruptedException {
        if (dashboard != null && !dashboard.matches("https?://\\S+")) {
            throw new RefusedException("--dashboard must start with http:// or https://.");
        }
        try (LiveServer server = page.open()) {
            server.start(cluster.connection().verified(), Optional.ofNullable(dashboard));
            console.out().println("Live page: " + server.address());
            console.printMessage("Ctrl-C stops.");
            new CountDownLatch(1).await();
            return ExitCode.DONE;
        }
    }

    @Override
    public String interruptMessage() {
        return "Stopped. The sweeps continue.";
    }
}
