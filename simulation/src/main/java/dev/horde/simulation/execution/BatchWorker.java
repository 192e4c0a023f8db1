package dev.horde.simulation.execution;

import dev.horde.simulation.diagnostics.Diagnostic;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.statistics.MergeableSummary;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;

/**
 * A worker that runs batches on one thread and returns their summaries. A summary depends only on the definition, the
 * scenario and the batch's number.
 */
public final class BatchWorker {
    private static final int MAX_CACHED_RUNNERS = 4;

    private final Map<PreparedExperiment, MemberRunner> runners = new LinkedHashMap<>(MAX_CACHED_RUNNERS, 0.75f, true);

    /**
     * Runs one batch. Throws only when interrupted. Members that cannot be run for any other reason are counted as
     * failed.
     */
    public MergeableSummary run(PreparedExperiment prepared, Scenario scenario, int batch) {
        int first = scenario.firstMember(batch);
        int count = scenario.membersIn(batch);
        try {
            return prepared.ensemble().run(runner(prepared), prepared.parameters(scenario), first, count);
        } catch (CancellationException e) {
            throw e;
        } catch (RuntimeException | StackOverflowError | LinkageError | OutOfMemoryError e) {
            runners.remove(prepared);
            return prepared.ensemble()
                    .failed(
                            first,
                            count,
                            new MemberFailure(MemberFailure.Cause.COULD_NOT_RUN, Diagnostic.sanitize(describe(e))));
        }
    }

    /** Describes in one line why something could not be read or run. */
    public static String describe(Throwable error) {
        if (error instanceof InvalidInputException invalidInput) {
            return invalidInput.diagnostics().stream().map(Diagnostic::cause).collect(Collectors.joining("; "));
        }
        if (error instanceof StackOverflowError) {
            return "an expression is nested too deeply; name some of its parts under 'define'";
        }
        return error instanceof OutOfMemoryError
                ? "out of memory; give Java a larger heap"
                : "this is a bug in Horde; please report it with this detail: " + error;
    }

    private MemberRunner runner(PreparedExperiment prepared) {
        MemberRunner runner =
                runners.computeIfAbsent(prepared, key -> key.preparedEngine().newRunner());
        if (runners.size() > MAX_CACHED_RUNNERS) {
            runners.remove(runners.keySet().iterator().next());
        }
        return runner;
    }
}
