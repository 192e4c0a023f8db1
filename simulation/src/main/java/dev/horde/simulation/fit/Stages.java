package dev.horde.simulation.fit;

import dev.horde.simulation.engine.Uncertain;
import dev.horde.simulation.input.Mapping;
import dev.horde.simulation.input.Node;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.input.Sequence;
import dev.horde.simulation.input.Span;
import dev.horde.simulation.observed.Observations;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.sweep.Definition;
import dev.horde.simulation.sweep.Scenario;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import dev.horde.simulation.trial.Bench;
import dev.horde.simulation.trial.Misfit;
import dev.horde.simulation.trial.Trial;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleToIntFunction;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Writes the sweeps that a fit runs. All have the model's own parameter values, without cases or axes. */
final class Stages {
    private static final List<String> LEFT_OUT = List.of(
            "cases",
            "sweep",
            "design",
            "baseline",
            "sensitivity",
            "keep",
            "quantiles",
            "precision",
            "metrics",
            "fields",
            "fit",
            "stability",
            Trial.KEY);

    /** Slopes are taken by differences, which need more digits than a plot does. */
    private static final String TOLERANCE = "1e-9";

    /** Times are matched at so many digits, so that 0.3 - 0.1 is 0.2. */
    private static final int DIGITS = 12;

    private final Question question;
    private final Evidence evidence;
    private final Span span;
    private final List<Double> times;
    private final Mapping file;
    private final Sweep plain;
    private final Misfit misfit;

    /** {@code moments} gives the times at which a column is wanted. */
    Stages(Question question, Evidence evidence, Function<Evidence.Column, DoubleStream> moments) {
        this.question = question;
        this.evidence = evidence;
        Mapping written = question.sweep.file();
        span = question.fit.span();
        double start = question.sweep.experiment().times().start();
        times = evidence.columns().stream()
                .flatMap(column -> moments.apply(column).boxed().flatMap(time -> Stream.of(time, time - column.over())))
                .map(this::matched)
                .distinct()
                .sorted()
                .toList();
        double last = times.get(times.size() - 1);
        // The modeller's named outputs stay, since what is observed may use them.
        List<Node> outputs = new ArrayList<>(written.find("outputs").map(Node::items).orElse(List.of()).stream()
                .filter(Mapping.class::isInstance)
                .toList());
        evidence.columns()
                .forEach(column -> outputs.add(empty().with(
                                "observed_" + outputs.size() + "_",
                                column.observable().expression())));
        Mapping ode = written.section("ode");
        file = written.without(LEFT_OUT)
                .with("engine", question.engine)
                .with("ode", ode.has("rtol") || ode.has("step") ? ode : ode.with("rtol", TOLERANCE))
                .with(
                        "time",
                        empty().with("start", Numbers.exact(start))
                                .with("end", Numbers.exact(last > start ? last : start + 1))
                                .with(
                                        "at",
                                        Sequence.of(
                                                times.stream()
                                                        .mapToDouble(t -> t)
                                                        .toArray(),
                                                span)))
                .with("outputs", new Sequence(outputs, span))
                .with(
                        "uncertain",
                        new Mapping(
                                Stream.concat(question.priors.entries().stream(), nuisances().entries().stream())
                                        .toList(),
                                span));
        plain = SweepReader.of(file);
        List<Misfit.Datum> data = new ArrayList<>();
        for (int c = 0; c < evidence.columns().size(); c++) {
            double sd = evidence.columns().get(c).sd(question.method);
            for (Observations.Reading reading : evidence.columns().get(c).readings()) {
                data.add(datum(c, reading.time(), reading.value(), sd));
            }
        }
        misfit = new Misfit(question.method, data, question.isWeighted());
    }

    static DoubleStream observedTimes(Evidence.Column column) {
        return column.readings().stream().mapToDouble(Observations.Reading::time);
    }

    /** Only ABC can draw the other uncertain parameters as it goes. */
    private Mapping nuisances() {
        return question.method == Misfit.Method.ABC ? question.sweep.file().section("uncertain") : empty();
    }

    Misfit misfit() {
        return misfit;
    }

    /** For a few runs in this process. */
    Bench bench() {
        Scenario scenario = plain.scenario(0);
        Definition definition = Definition.of(plain.definition(), scenario);
        return new Bench(
                definition.experiment(),
                misfit,
                question.fitted.size(),
                definition.solver().newRunner(),
                definition.parameters(scenario));
    }

    /** Where a column is at some time, among a member's cells. */
    Misfit.Datum datum(int index, double time, double value, double sd) {
        Evidence.Column column = evidence.columns().get(index);
        int outputs = plain.experiment().readout().outputs().size();
        DoubleToIntFunction cell = at -> Collections.binarySearch(times, matched(at)) * outputs
                + outputs
                - evidence.columns().size()
                + index;
        return new Misfit.Datum(
                cell.applyAsInt(time), column.over() > 0 ? cell.applyAsInt(time - column.over()) : -1, value, sd);
    }

    /** Each round has random numbers of its own. */
    Sweep trial(String name, int round, Trial trial) {
        Mapping metrics = empty();
        for (int i = 0; i < trial.metrics(); i++) {
            metrics = metrics.with("trial_" + i + "_", "0");
        }
        return SweepReader.of(file.with("name", question.sweep.name() + " " + name)
                .with(
                        "seed",
                        String.valueOf(
                                RandomStream.mix(question.sweep.experiment().seed() + RandomStream.mix(round)) >>> 8))
                .with("members", String.valueOf(trial.points().size()))
                .with("metrics", metrics)
                .with("keep", empty().with("members", "all"))
                .with(Trial.KEY, trial.write(span)));
    }

    /** Runs with fitted values, whose trajectories come back. */
    Sweep prediction(String name, List<double[]> values, int members) {
        return SweepReader.of(file.with("name", question.sweep.name() + " " + name)
                .with("uncertain", drawing(nuisances(), values))
                .with("members", String.valueOf(members))
                .with("keep", empty().with("trajectories", "all")));
    }

    /** The modeller's own sweep, in which each member takes one of the draws. */
    Sweep fitted(double[] estimate, List<double[]> values) {
        Mapping written = question.sweep.file();
        Mapping set = written.section("set");
        for (int i = 0; i < question.fitted.size(); i++) {
            set = set.with(question.fitted.get(i).name(), Numbers.exact(estimate[i]));
        }
        Mapping fitted = written.without(List.of("fit"))
                .with("set", set)
                .with("uncertain", drawing(written.section("uncertain"), values));
        return SweepReader.of(written.has("members") ? fitted : fitted.with("members", String.valueOf(values.size())));
    }

    private Mapping drawing(Mapping uncertain, List<double[]> values) {
        Mapping columns = empty();
        for (int i = 0; i < question.fitted.size(); i++) {
            int column = i;
            columns = columns.with(
                    question.fitted.get(i).name(),
                    Sequence.of(values.stream().mapToDouble(row -> row[column]).toArray(), span));
        }
        List<Node> groups = Stream.concat(
                        uncertain.find(Uncertain.TOGETHER).map(Node::items).orElse(List.of()).stream(),
                        Stream.of(columns))
                .toList();
        return uncertain.with(Uncertain.TOGETHER, groups.size() == 1 ? columns : new Sequence(groups, span));
    }

    private double matched(double time) {
        return Math.max(question.sweep.experiment().times().start(), Numbers.round(time, DIGITS));
    }

    private Mapping empty() {
        return new Mapping(List.of(), span);
    }
}
