package dev.horde.simulation.analysis.inference;

import dev.horde.simulation.analysis.inference.worker.BlockMetropolis;
import dev.horde.simulation.analysis.inference.worker.InferenceStage;
import dev.horde.simulation.analysis.inference.worker.InferenceStageFormat;
import dev.horde.simulation.analysis.inference.worker.ParameterBlocks;
import dev.horde.simulation.analysis.inference.worker.PointEvaluator;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.ensemble.TaskResults;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.experiment.BlockCoupling;
import dev.horde.simulation.experiment.Blocks;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ExperimentKeys;
import dev.horde.simulation.experiment.FilterSettings;
import dev.horde.simulation.experiment.SweepKey;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.model.TimeGrid;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.statistics.ScenarioStatistics;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import dev.horde.simulation.sweep.SweepReader;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** Builds and runs the sweeps that are the stages of a fit. They use the model's own values, without cases or axes. */
final class Stages {
    /** Beyond this many parameters, places are fitted in blocks even if they affect each other. */
    private static final int MAX_JOINT_PARAMETERS = 30;

    private static final int MAX_SHARED_PARAMETERS = 100;

    final MappingNode file;
    final Experiment experiment;
    final Optional<Stratum> stratum;
    final ParameterBlocks blocks;

    /** The part of the model that joins the places, if there are places and they are not independent. */
    final Optional<String> coupling;

    private final InferenceSettings settings;
    private final Sweep base;

    /** The file's uncertain parameters are the fitted ones. */
    Stages(InferenceSettings settings, MappingNode file) {
        this.settings = settings;
        this.file = file;
        base = SweepReader.of(file);
        experiment = base.experiment();
        BitSet fitted = new BitSet();
        experiment.uncertain().forEach(parameter -> fitted.set(parameter.parameter()));
        stratum = settings.isRandom() ? filteredPlaces(fitted) : places(fitted);
        coupling = stratum.flatMap(unused -> BlockCoupling.find(new Blocks(experiment, stratum), fitted));
        blocks = new ParameterBlocks(experiment, stratum);
        InvalidInputException.throwIfAbove(
                blocks.shared.length + blocks.localDimensions(),
                MAX_SHARED_PARAMETERS,
                "parameters that must be fitted together",
                settings.fitted.priors().span(),
                "fit fewer, or give the parameters and the observations the index of the places"
                        + (settings.isRandom() ? ", and name that stratum in 'filter: {blocks: ...}'" : ""));
    }

    /** Returns the sweep that all stages share, in which members only report on the data. */
    static MappingNode baseFile(InferenceSettings settings) {
        MappingNode written = settings.sweep.file();
        Span span = settings.fit.span();
        // The user's named outputs are kept, since the observations may use them.
        List<Node> outputs = written.find("outputs").map(Node::items).orElse(List.of()).stream()
                .filter(MappingNode.class::isInstance)
                .toList();
        MappingNode file = SweepKeys.filter(written, SweepKey.Role::isKeptByAnalyses)
                .with("data", written.section("data"))
                .with("filter", written.section("filter").without(List.of("paths")))
                .with("engine", settings.engine)
                .with("outputs", new SequenceNode(outputs, span))
                .with("uncertain", settings.fitted.priors());
        if (settings.isRandom()) {
            // The output times end steps, so they are part of the model.
            return file;
        }
        TimeGrid times = settings.sweep.experiment().times();
        double last = settings.sweep.experiment().data().lastTime();
        return file.with(
                "time",
                written.section("time")
                        .without(List.of("every"))
                        .with("end", NumberText.exact(last > times.start() ? last : times.end()))
                        .with("at", NumberText.exact(times.start())));
    }

    /** A parameter of one place that another uses too makes the places depend on each other, though the filter's do not. */
    private Optional<Stratum> filteredPlaces(BitSet fitted) {
        Blocks ofFilter = Blocks.ofFilter(experiment);
        boolean isNamed = experiment.get(ExperimentKeys.FILTER).blocks().isPresent();
        return ofFilter.stratum()
                .filter(unused ->
                        isNamed || BlockCoupling.find(ofFilter, fitted).isEmpty());
    }

    private Optional<Stratum> places(BitSet fitted) {
        FilterSettings filter = experiment.get(ExperimentKeys.FILTER);
        if (!filter.findsBlocks()) {
            return filter.blocks();
        }
        List<Blocks> candidates = Blocks.candidates(experiment).stream()
                .filter(other -> new ParameterBlocks(experiment, other.stratum()).localDimensions() > 0)
                .toList();
        return candidates.stream()
                .filter(other -> BlockCoupling.find(other, fitted).isEmpty())
                .findFirst()
                .or(() -> candidates.stream()
                        .filter(unused -> fitted.cardinality() > MAX_JOINT_PARAMETERS)
                        .findFirst())
                .flatMap(Blocks::stratum);
    }

    int particles() {
        return experiment.get(ExperimentKeys.FILTER).particles();
    }

    Stages withParticles(int particles) {
        return new Stages(
                settings, file.with("filter", file.section("filter").with("particles", String.valueOf(particles))));
    }

    /** Returns an evaluator for a few runs in this process. */
    PointEvaluator evaluator() {
        Scenario scenario = base.scenario(0);
        PreparedExperiment prepared = PreparedExperiment.of(base.definition(), scenario);
        return new PointEvaluator(
                prepared.experiment(), blocks, prepared.preparedEngine().newRunner(), prepared.parameters(scenario));
    }

    List<double[]> run(SweepExecutor executor, String name, InferenceStage.Method method, List<double[]> starts)
            throws InterruptedException {
        return run(executor, name, new InferenceStage(method, stratum, starts, method.width(blocks)));
    }

    /** Returns the outputs of the members that did not fail. The stage's name decides its seed. Throws if all fail. */
    List<double[]> run(SweepExecutor executor, String name, InferenceStage stage) throws InterruptedException {
        Sweep sweep = SweepReader.of(file.with("name", settings.sweep.name() + " " + name)
                .with("seed", String.valueOf(RandomStream.mix(experiment.seed() + RandomStream.purpose(name)) >>> 8))
                .with("members", String.valueOf(stage.starts().size()))
                .with(SweepKeys.INFERENCE.name(), InferenceStageFormat.write(stage, settings.fit.span())));
        ScenarioStatistics statistics = executor.run(sweep);
        List<double[]> outputs = TaskResults.of(stage, sweep.experiment(), statistics);
        if (outputs.isEmpty() || (stage.method() instanceof BlockMetropolis && statistics.failed() > 0)) {
            throw settings.fitted
                    .priors()
                    .invalid(
                            "the model did not run at the values tried: " + statistics.reason(),
                            "narrow the bounds to values at which it runs");
        }
        return outputs;
    }
}
