package dev.horde.cli;

import dev.horde.output.terminal.Console;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The options that name a sweep file and override its settings. Each command uses the subclass whose options it
 * supports.
 */
abstract class SweepOptions {
    @Parameters(index = "0", paramLabel = "FILE", description = "The sweep file, in YAML or JSON.")
    Path file;

    @Option(
            names = "--set",
            paramLabel = "NAME=VALUE",
            description =
                    "A parameter's value in every scenario, or a list such as [1, 2] to sweep it. May be repeated.")
    List<String> settings = new ArrayList<>();

    @Option(names = "--seed", paramLabel = "N", description = "The seed of all random numbers.")
    @Nullable
    String seed;

    abstract Overrides overrides();

    final Sweep read(Console console) {
        Sweep sweep = readWithoutNotes();
        sweep.notes().forEach(console::note);
        sweep.warnings().forEach(console::warning);
        return sweep;
    }

    final Sweep readWithoutNotes() {
        return readWithoutNotes(UnaryOperator.identity());
    }

    /** {@code change} gets the file as it was written. */
    final Sweep readWithoutNotes(UnaryOperator<MappingNode> change) {
        return SweepReader.read(file, overrides(), change);
    }

    /** The options for a command that treats the model as differential equations, regardless of the sweep's engines. */
    static final class ForEquations extends SweepOptions {
        @Override
        Overrides overrides() {
            return new Overrides(null, seed, List.of("ode"), settings, Map.of());
        }
    }

    static class WithMembers extends SweepOptions {
        @Option(names = "--members", paramLabel = "N", description = "Runs in each scenario.")
        @Nullable
        String members;

        @Option(
                names = "--engine",
                paramLabel = "NAME",
                split = ",",
                description = "The engine, or several with commas.")
        List<String> engines = new ArrayList<>();

        final Map<String, String> keep = new HashMap<>();

        @Override
        final Overrides overrides() {
            return new Overrides(members, seed, engines, settings, keep);
        }
    }

    static final class WithTables extends WithMembers {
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
    }
}
