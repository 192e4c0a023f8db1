package dev.horde.cli;

import dev.horde.cli.terminal.Console;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A sweep file, and what the command line changes in it. */
final class SweepOptions {
    @Parameters(index = "0", paramLabel = "FILE", description = "The sweep file, in YAML or JSON.")
    Path file;

    @Option(names = "--members", paramLabel = "N", description = "Runs in each scenario.")
    @Nullable
    String members;

    @Option(names = "--seed", paramLabel = "N", description = "The seed of all random numbers.")
    @Nullable
    String seed;

    @Option(names = "--engine", paramLabel = "NAME", split = ",", description = "The engine, or several with commas.")
    List<String> engines = new ArrayList<>();

    @Option(
            names = "--set",
            paramLabel = "NAME=VALUE",
            description =
                    "A parameter's value in every scenario, or a list such as [1, 2] to sweep it. May be repeated.")
    List<String> settings = new ArrayList<>();

    private final Map<String, String> keep = new HashMap<>();

    @Option(
            names = "--keep-members",
            paramLabel = "N",
            description = "Also write the draws and metrics of the first N members, or of 'all'.")
    void keepMembers(String count) {
        keep.put("members", count);
    }

    @Option(
            names = "--keep-trajectories",
            paramLabel = "N",
            description = "Also write the outputs of the first N members.")
    void keepTrajectories(String count) {
        keep.put("trajectories", count);
    }

    Sweep read(Console console) {
        Sweep sweep = readQuietly();
        sweep.notes().forEach(console::note);
        return sweep;
    }

    Sweep readQuietly() {
        return SweepReader.read(file, new Overrides(members, seed, engines, settings, keep));
    }
}
