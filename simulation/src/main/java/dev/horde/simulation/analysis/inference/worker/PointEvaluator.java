package dev.horde.simulation.analysis.inference.worker;

import dev.horde.simulation.engine.DataUse;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.ParameterSwarm;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ObservationResult;
import dev.horde.simulation.experiment.ParameterSampler;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs a model with data at points of the fitted parameters, and returns what it says of each observation. Not thread-safe. */
public final class PointEvaluator {
    /** Each member of a stage has this many numbers for its runs, which decide their random numbers. */
    static final int RUNS_PER_MEMBER = 1 << 20;

    /** What one run says of each observation. If the run has failed, every observation is impossible. */
    final class Evaluation {
        private final double[] results;

        private Evaluation(double[] results) {
            this.results = results;
        }

        boolean hasFailed() {
            return results.length == 0;
        }

        double get(ObservationResult result, int observation) {
            return !hasFailed()
                    ? results[result.ordinal() * blocks.ofObservations.length + observation]
                    : result == ObservationResult.LOG_LIKELIHOOD ? Double.NEGATIVE_INFINITY : Double.NaN;
        }

        /** The log-likelihood of each block, in which an observation counts as at least {@code floor}. */
        double[] byBlock(double floor) {
            double[] sums = new double[blocks.count()];
            for (int i = 0; i < blocks.ofObservations.length; i++) {
                double term = get(ObservationResult.LOG_LIKELIHOOD, i);
                sums[blocks.ofObservations[i]] += term > floor ? term : floor;
            }
            return sums;
        }

        double[] byBlock() {
            return byBlock(Double.NEGATIVE_INFINITY);
        }
    }

    final Experiment experiment;
    final ParameterBlocks blocks;
    private final MemberRunner model;
    private final double[] parameters;
    private int nextRun;
    private boolean hasRun;
    private @Nullable MemberFailure failure;

    public PointEvaluator(Experiment experiment, ParameterBlocks blocks, MemberRunner model, double[] parameters) {
        this.experiment = experiment;
        this.blocks = blocks;
        this.model = model;
        this.parameters = parameters;
    }

    void startMember(int member) {
        nextRun = member * RUNS_PER_MEMBER;
        hasRun = false;
        failure = null;
    }

    /** The first failure since the member's start, if every run since then has failed. */
    Optional<MemberFailure> failureOfAll() {
        return hasRun ? Optional.empty() : Optional.ofNullable(failure);
    }

    Evaluation evaluate(double[] point) {
        return evaluate(List.of(point)).get(0);
    }

    List<Evaluation> evaluate(List<double[]> points) {
        return evaluate(points, DataUse.LIKELIHOOD, ParameterSwarm.NONE);
    }

    List<Evaluation> evaluate(List<double[]> points, DataUse use, ParameterSwarm particleParameters) {
        int firstRun = nextRun;
        nextRun += points.size();
        int from = ObservationResult.OBSERVED.first(experiment);
        List<Evaluation> evaluations = new ArrayList<>();
        model.run(parameters, firstRun, points.size(), new MemberSink() {
            @Override
            public void completed(double[] buffer, int first) {
                hasRun = true;
                evaluations.add(new Evaluation(
                        Arrays.copyOfRange(buffer, first + from, first + experiment.memberValueCount())));
            }

            @Override
            public void failed(int member, MemberFailure cause) {
                failure = failure == null ? cause : failure;
                evaluations.add(new Evaluation(new double[0]));
            }

            @Override
            public DataUse dataUse() {
                return use;
            }

            @Override
            public ParameterSwarm swarm() {
                return particleParameters;
            }

            @Override
            public ParameterSampler sampler(Experiment unused, double[] scenario) {
                return (run, drawn) -> {
                    double[] values = blocks.values(points.get(run - firstRun));
                    for (int i = 0; i < values.length; i++) {
                        drawn[experiment.uncertain().get(i).parameter()] = values[i];
                    }
                };
            }
        });
        return evaluations;
    }
}
