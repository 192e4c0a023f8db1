package dev.horde.cli;

import dev.horde.client.internal.SweepProducer;
import dev.horde.output.hub.HubRound;
import dev.horde.output.tables.ExportFormats;
import dev.horde.output.tables.OutputFolder;
import dev.horde.output.terminal.Console;
import dev.horde.output.terminal.HumanUnits;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code horde run} command, which runs a sweep and writes its tables and report. */
@Command(
        description = "Run a sweep and write its tables and report.",
        sortOptions = false,
        abbreviateSynopsis = true,
        footer = {
            "%nKafka and Flink start inside this process, unless a cluster is named.",
            "%nExamples:",
            "  horde run examples/boarding-school.yaml",
            "  horde run sweep.yaml --direct --members 100 --set beta=0.3 --out trial",
            "  horde run long.yaml --data work     # after Ctrl-C, repeat to resume",
            "  horde run flu.yaml --hub tasks.json --reference-date 2026-11-21",
            "  horde run sweep.yaml --bootstrap-server kafka:9092"
        })
final class RunCommand implements HordeCommand {
    @Mixin
    SweepOptions.WithTables options;

    @Option(names = "--out", paramLabel = "DIR", description = "Where the tables go (default: results/NAME).")
    @Nullable
    Path out;

    @Mixin
    ExportOptions exportOptions;

    @Mixin
    HubOptions hubOptions;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Keep topics and checkpoints here, so that an interrupted run can be resumed.")
    @Nullable
    Path data;

    @Mixin
    TargetOptions targetOptions;

    @Override
    public int run(Console console) throws IOException, InterruptedException {
        long started = System.nanoTime();
        targetOptions.requireAtMostOneTarget("--data", data);
        Optional<HubRound> round = hubOptions.read();
        Sweep sweep = HubOptions.prepare(round, options.read(console), console);
        if (!targetOptions.direct) {
            SweepProducer.checkSize(sweep);
        }
        ExportFormats exports = HubOptions.withSubmission(exportOptions.read().checked(sweep), round, sweep, console);
        try (OutputFolder folder = new OutputFolder(
                        out == null ? OutputFolder.defaultFor(sweep.name()) : out, exports.fileNames());
                ExecutionTarget target = targetOptions.open(data, console)) {
            target.awaitStart();
            try (ResultListener listener = new ResultListener(sweep, folder, exports, console)) {
                target.run(sweep, listener);
                return listener.finish(" in " + HumanUnits.duration((System.nanoTime() - started) / 1e9));
            }
        }
    }

    @Override
    public String interruptMessage() {
        return targetOptions.interruptMessage();
    }
}
