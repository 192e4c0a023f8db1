package dev.horde.api;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.execution.LocalExecutor;
import dev.horde.simulation.sweep.Overrides;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;

/**
 * Runs sweeps, with results that are identical to those of the {@code horde} command. An instance holds no resources, and is safe to share
 * between threads.
 *
 * <pre>{@code
 * SweepResult result = Horde.inProcess().run(Path.of("sweep.yaml"));
 * double peak = result.scenario(0).metric("peak").mean();
 * }</pre>
 */
public final class Horde {
    private final int threads;

    private Horde(int threads) {
        this.threads = threads;
    }

    /** Runs sweeps in this process, with one thread for each processor. */
    public static Horde inProcess() {
        return inProcess(Runtime.getRuntime().availableProcessors());
    }

    /** Runs sweeps in this process, with this many threads. Results do not depend on the number of threads. */
    public static Horde inProcess(int threads) {
        if (threads < 1) {
            throw new IllegalArgumentException("the number of threads must be at least 1, but is " + threads);
        }
        return new Horde(threads);
    }

    /**
     * Runs a sweep file and waits for its result. A model in SBML needs {@code horde-sbml} on the class path.
     *
     * @throws InvalidSweepException if the file, or one that it names, has errors or cannot be read
     * @throws InterruptedException if this thread is interrupted, which stops the run
     */
    public SweepResult run(Path file) throws InterruptedException {
        return run(() -> SweepReader.read(file, Overrides.NONE));
    }

    /**
     * Runs a sweep that is given as YAML or JSON text, and waits for its result. The text cannot name a file.
     *
     * @throws InvalidSweepException if the text has errors
     * @throws InterruptedException if this thread is interrupted, which stops the run
     */
    public SweepResult runText(String text) throws InterruptedException {
        return run(() -> SweepReader.parse("sweep", text));
    }

    private SweepResult run(Supplier<Sweep> reader) throws InterruptedException {
        Sweep sweep;
        try {
            sweep = reader.get();
        } catch (InvalidInputException e) {
            throw new InvalidSweepException(e);
        }
        List<ScenarioResult> scenarios = new ArrayList<>();
        LocalExecutor.run(
                sweep, threads, (index, statistics) -> scenarios.add(new ScenarioResult(sweep, index, statistics)));
        scenarios.sort(Comparator.comparingInt(ScenarioResult::index));
        return new SweepResult(sweep, scenarios);
    }
}
