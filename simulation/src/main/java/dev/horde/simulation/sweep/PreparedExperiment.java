package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.ensemble.EnsembleRunner;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.StrataForm;
import dev.horde.simulation.experiment.SweepValues;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.YamlReader;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.model.ParameterList;
import dev.horde.simulation.statistics.MergeableSummary;
import dev.horde.simulation.statistics.ScenarioStatistics;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * An experiment that a worker has prepared for one engine, from the definition text that a sweep's scenarios share. It
 * is read and compiled once per process, and kept in a bounded LRU cache. Its generated classes can be unloaded once it
 * is evicted.
 */
public final class PreparedExperiment {
    private record Key(String text, String engine, Set<String> varied) {}

    private static final int MAX_CACHED = 32;
    private static final Map<Key, Lazy<PreparedExperiment>> CACHE = new LinkedHashMap<>(MAX_CACHED, 0.75f, true);

    private final Experiment experiment;
    private final PreparedEngine preparedEngine;
    private final EnsembleRunner ensemble;
    private final ParameterList parameters;

    private PreparedExperiment(Key key) {
        DiagnosticCollector diagnostics = new DiagnosticCollector();
        Source source = new Source("definition", key.text);
        SweepValues values = SweepValues.read(
                YamlReader.read(source, diagnostics).mapping("a definition"),
                SweepKeys.sentToWorkers(),
                StrataForm.DEFAULT,
                diagnostics);
        parameters = values.get(ExperimentKeys.MODEL).model().parameters();
        Engine engine = EngineRegistry.named(new ScalarNode(key.engine, source.start()));
        Set<Integer> varied = key.varied.stream().map(this::position).collect(Collectors.toSet());
        experiment = engine.restrict(ExperimentReader.read(values, varied, diagnostics));
        diagnostics.throwIfAny();
        preparedEngine = EngineRegistry.prepare(engine, experiment);
        diagnostics.throwIfAny();
        Map<Integer, Double> baseline = new TreeMap<>();
        values.get(ExperimentKeys.BASELINE)
                .section()
                .entries()
                .forEach(entry -> baseline.put(position(entry.name()), NumberReader.number(entry.value())));
        ensemble = new EnsembleRunner(experiment, engine.isRandom() || experiment.hasDraws(), baseline);
    }

    /**
     * Returns the prepared experiment of a scenario. Throws an {@link InvalidInputException} or an
     * {@link IllegalArgumentException} if the definition is invalid or the scenario does not match it.
     */
    public static PreparedExperiment of(String text, Scenario scenario) {
        Lazy<PreparedExperiment> prepared;
        synchronized (CACHE) {
            prepared = CACHE.computeIfAbsent(
                    new Key(text, scenario.engine(), scenario.parameters().keySet()),
                    key -> new Lazy<>(() -> new PreparedExperiment(key)));
            if (CACHE.size() > MAX_CACHED) {
                CACHE.remove(CACHE.keySet().iterator().next());
            }
        }
        return prepared.get();
    }

    public Experiment experiment() {
        return experiment;
    }

    public EnsembleRunner ensemble() {
        return ensemble;
    }

    public PreparedEngine preparedEngine() {
        return preparedEngine;
    }

    /** Returns the values of all the model's parameters in a scenario. */
    public double[] parameters(Scenario scenario) {
        double[] values = experiment.model().parameterValues();
        scenario.parameters().forEach((name, value) -> values[position(name)] = value);
        return values;
    }

    /** Rejects batches that would not fit in memory. Horde's own producer never makes such batches. */
    public void checkBatchSize(Scenario scenario) {
        SweepLimits.checkRetainedMembers(experiment, scenario.members());
        if (scenario.membersIn(0) > BatchSizing.maxSize(experiment)) {
            throw new IllegalArgumentException(
                    "batches of " + scenario.batchSize() + " are too large for these outputs");
        }
    }

    /** Whether the stopping rule lets a scenario stop after the batches merged so far, which must be its first ones. */
    public boolean isPreciseEnough(MergeableSummary summary) {
        return experiment
                .stoppingRule()
                .filter(rule -> {
                    int index = experiment.seriesValueCount() + rule.metric();
                    return summary.count(index) >= rule.minMembers()
                            && summary.standardError(index) < rule.standardError();
                })
                .isPresent();
    }

    public ScenarioStatistics statistics(MergeableSummary summary) {
        return ensemble.statistics(summary);
    }

    private int position(String parameter) {
        return parameters
                .find(parameter)
                .orElseThrow(() -> new IllegalArgumentException("the model has no parameter '" + parameter + "'"));
    }
}
