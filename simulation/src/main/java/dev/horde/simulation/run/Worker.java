package dev.horde.simulation.run;

import dev.horde.simulation.engine.Failure;
import dev.horde.simulation.engine.Runner;
import dev.horde.simulation.input.Diagnostic;
import dev.horde.simulation.input.Refusal;
import dev.horde.simulation.stats.Summary;
import dev.horde.simulation.sweep.Definition;
import dev.horde.simulation.sweep.Scenario;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;

/** Turns batches into summaries on one thread. A summary depends on the definition, the scenario and the batch's number alone. */
public final class Worker {
    private static final int RUNNERS_KEPT = 4;

    private final Map<Definition, Runner> runners = new LinkedHashMap<>(RUNNERS_KEPT, 0.75f, true);

    /** Throws only when interrupted. Members that cannot be run for any other reason are counted as failed. */
    public Summary run(Definition definition, Scenario scenario, int batch) {
        int first = scenario.firstMember(batch);
        int count = scenario.membersIn(batch);
        try {
            return definition.ensemble().run(runner(definition), definition.parameters(scenario), first, count);
        } catch (CancellationException e) {
            throw e;
        } catch (RuntimeException | StackOverflowError | LinkageError | OutOfMemoryError e) {
            runners.remove(definition);
            return definition
                    .ensemble()
                    .failed(first, count, new Failure(Failure.Cause.COULD_NOT_RUN, Diagnostic.shown(describe(e))));
        }
    }

    /** One line on why something could not be read or run. */
    public static String describe(Throwable trouble) {
        if (trouble instanceof Refusal refusal) {
            return refusal.diagnostics().stream().map(Diagnostic::cause).collect(Collectors.joining("; "));
        }
        return trouble instanceof OutOfMemoryError ? "out of memory; give Java a larger heap" : trouble.toString();
    }

    private Runner runner(Definition definition) {
        Runner runner = runners.computeIfAbsent(definition, d -> d.solver().newRunner());
        if (runners.size() > RUNNERS_KEPT) {
            runners.remove(runners.keySet().iterator().next());
        }
        return runner;
    }
}
