package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitStageFormat;
import dev.horde.simulation.analysis.fit.worker.FitStageSpec;
import dev.horde.simulation.analysis.fit.worker.ModelPredictor;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.experiment.SweepKey;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.timeseries.TimeSeriesTable;
import dev.horde.simulation.model.NamedExpr;
import dev.horde.simulation.model.OutputSpec;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.sweep.PreparedExperiment;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepKeys;
import dev.horde.simulation.sweep.SweepReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleToIntFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Builds the sweeps that a fit runs. They all use the model's own parameter values, without cases or axes. */
final class FitSweepBuilder {

    /**
     * The solver's default tolerance in a fit. Derivatives come from finite differences, which need more digits than a
     * plot does.
     */
    private static final String SOLVER_TOLERANCE = "1e-9";

    /** Times are rounded to this many digits before they are matched, so that 0.3 - 0.1 equals 0.2. */
    private static final int TIME_DIGITS = 12;

    private final FitSettings settings;
    private final AlignedObservations observations;
    private final Span span;
    private final List<Double> times;
    private final MappingNode file;
    private final Sweep baseSweep;

    /** The position, among the outputs, of the prediction for the first column. */
    private final int firstPredictionIndex;

    private final ObservationModel observationModel;

    /** {@code predicted} returns the times and periods for which a column's prediction is needed. */
    FitSweepBuilder(
            FitSettings settings,
            AlignedObservations observations,
            Function<AlignedObservations.Column, List<TimeSeriesTable.Observation>> predicted) {
        this.settings = settings;
        this.observations = observations;
        MappingNode written = settings.sweep.file();
        span = settings.fit.span();
        double start = settings.sweep.experiment().times().start();
        times = observations.columns().stream()
                .flatMap(column -> predicted.apply(column).stream())
                .flatMap(reading -> Stream.of(reading.time(), reading.time() - reading.period()))
                .map(this::roundTime)
                .distinct()
                .sorted()
                .toList();
        double last = times.get(times.size() - 1);
        // The user's named outputs are kept, since the observed expressions may use them.
        List<Node> outputs = new ArrayList<>(written.find("outputs").map(Node::items).orElse(List.of()).stream()
                .filter(MappingNode.class::isInstance)
                .toList());
        String firstPrediction = "observed_" + outputs.size() + "_";
        observations
                .columns()
                .forEach(column -> outputs.add(empty().with(
                                "observed_" + outputs.size() + "_",
                                column.observable().expression())));
        MappingNode ode = written.section("ode");
        file = SweepKeys.filter(written, SweepKey.Role::isKeptByAnalyses)
                .with("engine", settings.engine)
                .with("ode", ode.has("rtol") || ode.has("step") ? ode : ode.with("rtol", SOLVER_TOLERANCE))
                .with(
                        "time",
                        written.section("time")
                                .without(List.of("every", "at"))
                                .with(
                                        "start",
                                        settings.sweep
                                                .experiment()
                                                .times()
                                                .calendar()
                                                .map(calendar ->
                                                        calendar.start().toString())
                                                .orElse(NumberText.exact(start)))
                                .with("end", NumberText.exact(last > start ? last : start + 1))
                                .with(
                                        "at",
                                        SequenceNode.of(
                                                times.stream()
                                                        .mapToDouble(t -> t)
                                                        .toArray(),
                                                span)))
                .with("outputs", new SequenceNode(outputs, span))
                .with(
                        "uncertain",
                        new MappingNode(
                                Stream.concat(
                                                settings.priors.entries().stream(),
                                                nuisanceParameters().entries().stream())
                                        .toList(),
                                span));
        baseSweep = SweepReader.of(file);
        OutputSpec reported = baseSweep.experiment().outputSpec();
        firstPredictionIndex = reported.outputNames().indexOf(firstPrediction);
        requireContinuous(reported.outputs().stream()
                .dropWhile(output -> !output.name().equals(firstPrediction))
                .toList());
        List<ObservationModel.Datum> data = new ArrayList<>();
        for (int c = 0; c < observations.columns().size(); c++) {
            double sd = observations.columns().get(c).sd(settings.method);
            for (TimeSeriesTable.Observation reading :
                    observations.columns().get(c).readings()) {
                data.add(datum(c, reading, sd));
            }
        }
        observationModel = new ObservationModel(settings.method, data, settings.isWeighted());
    }

    /** A fit chooses its own output times, so what is sampled at those would not mean what the data do. */
    private void requireContinuous(List<NamedExpr> predictions) {
        for (int c = 0; c < observations.columns().size(); c++) {
            if (predictions.get(c).expr().isSampled()) {
                throw observations
                        .columns()
                        .get(c)
                        .observable()
                        .expression()
                        .invalid(
                                "a fit cannot compare a column with an incidence or an observation, which depend on the output times",
                                "write {change_in: cumulative(flow)} for new cases");
            }
        }
    }

    /**
     * Returns the uncertain parameters that are not fitted. Only ABC can draw them during a fit, so other methods get
     * none.
     */
    private MappingNode nuisanceParameters() {
        return settings.method == ObservationModel.Method.ABC
                ? settings.sweep.file().section("uncertain")
                : empty();
    }

    ObservationModel observationModel() {
        return observationModel;
    }

    /** Returns a predictor for doing a few runs in this process. */
    ModelPredictor predictor() {
        Scenario scenario = baseSweep.scenario(0);
        PreparedExperiment prepared = PreparedExperiment.of(baseSweep.definition(), scenario);
        return new ModelPredictor(
                prepared.experiment(),
                observationModel,
                settings.fitted.size(),
                prepared.preparedEngine().newRunner(),
                prepared.parameters(scenario));
    }

    /** Returns an observation of a column, with the indices of its prediction among a member's values. */
    ObservationModel.Datum datum(int index, TimeSeriesTable.Observation reading, double sd) {
        int outputs = baseSweep.experiment().outputSpec().outputCount();
        DoubleToIntFunction indexAt =
                at -> Collections.binarySearch(times, roundTime(at)) * outputs + firstPredictionIndex + index;
        return new ObservationModel.Datum(
                indexAt.applyAsInt(reading.time()),
                reading.period() > 0 ? indexAt.applyAsInt(reading.time() - reading.period()) : -1,
                reading.value(),
                sd);
    }

    /** Returns the sweep that runs one stage. Each round has its own seed. */
    Sweep stage(String name, int round, FitStageSpec spec) {

        return SweepReader.of(file.with("name", settings.sweep.name() + " " + name)
                .with(
                        "seed",
                        String.valueOf(
                                RandomStream.mix(settings.sweep.experiment().seed() + RandomStream.mix(round)) >>> 8))
                .with("members", String.valueOf(spec.starts().size()))
                .with(SweepKeys.TRIAL.name(), FitStageFormat.write(spec, span)));
    }

    /** Returns a sweep that runs the model with fitted values and retains all trajectories. */
    Sweep prediction(String name, List<double[]> values, int members) {
        return SweepReader.of(file.with("name", settings.sweep.name() + " " + name)
                .with("uncertain", FittedSweep.withDraws(nuisanceParameters(), settings.fittedNames(), values))
                .with("members", String.valueOf(members))
                .with("keep", empty().with("trajectories", "all")));
    }

    private double roundTime(double time) {
        return Math.max(settings.sweep.experiment().times().start(), NumberText.round(time, TIME_DIGITS));
    }

    private MappingNode empty() {
        return new MappingNode(List.of(), span);
    }
}
