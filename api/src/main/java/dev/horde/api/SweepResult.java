package dev.horde.api;

import static java.util.Objects.requireNonNull;

import dev.horde.output.files.InvalidOutputException;
import dev.horde.output.report.ResultWriter;
import dev.horde.output.tables.ExportFormats;
import dev.horde.output.tables.OutputFolder;
import dev.horde.simulation.sweep.Sweep;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.Stream;

/** The result of a sweep. It is held in memory, and does not change. */
public final class SweepResult {
    private final Sweep sweep;
    private final List<ScenarioResult> scenarios;

    SweepResult(Sweep sweep, List<ScenarioResult> scenarios) {
        this.sweep = sweep;
        this.scenarios = List.copyOf(scenarios);
    }

    /** The scenarios, with the engine changing slowest, then the case, the design and each axis in turn. */
    public List<ScenarioResult> scenarios() {
        return scenarios;
    }

    /**
     * The scenario with this number, from 0.
     *
     * @throws NoSuchElementException if the sweep has no such scenario
     */
    public ScenarioResult scenario(int index) {
        if (index < 0 || index >= scenarios.size()) {
            throw new NoSuchElementException(
                    "the sweep has no scenario " + index + "; use 0 to " + (scenarios.size() - 1));
        }
        return scenarios.get(index);
    }

    /** What Horde guessed, ignored or warned of when it read the sweep. Show these to the modeller. */
    public List<String> notes() {
        return Stream.concat(sweep.notes().stream(), sweep.warnings().stream()).toList();
    }

    /** The number of members that failed, in all scenarios. The statistics leave them out. */
    public long failedMembers() {
        return scenarios.stream().mapToLong(ScenarioResult::failedMembers).sum();
    }

    /**
     * Writes the tables and the report, as {@code horde run} does, and returns their paths. They replace an earlier
     * result in the folder.
     *
     * @throws IOException if the folder cannot be written, or if a file there that is not from a result would be lost
     */
    public List<Path> writeTo(Path folder) throws IOException {
        try (OutputFolder out = new OutputFolder(folder, OutputFolder.RESULT);
                ResultWriter writer = new ResultWriter(sweep, out, ExportFormats.NONE)) {
            scenarios.forEach(scenario -> writer.add(scenario.index(), scenario.statistics()));
            return writer.publish().stream().map(folder::resolve).toList();
        } catch (InvalidOutputException e) {
            throw new IOException(e.problem(), e);
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
    }
}
