package dev.horde.simulation.analysis.inference.worker;

import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberTask;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.random.RandomStream;
import java.util.AbstractList;
import java.util.List;
import java.util.Optional;

/**
 * One stage of a fit, as a task for the members of a sweep. Member k begins at start k.
 *
 * @param stratum the stratum of the places, if the parameters are divided into blocks
 * @param starts for each member, a point and whatever else the method carries on from an earlier stage
 * @param width how many numbers each member returns
 */
public record InferenceStage(Method method, Optional<Stratum> stratum, List<double[]> starts, int width)
        implements MemberTask<double[]> {
    public static final int MAX_MEMBERS = Integer.MAX_VALUE / PointEvaluator.RUNS_PER_MEMBER;

    /** What each member of a stage does. */
    public sealed interface Method permits FisherScoring, BlockMetropolis, IteratedFiltering, Evaluations {
        /** How many numbers {@link #run} returns. */
        int width(ParameterBlocks blocks);

        /** About how many times a member runs the model. */
        double runs();

        double[] run(PointEvaluator evaluator, double[] start, RandomStream random);
    }

    private static final long PURPOSE = RandomStream.purpose("inference");

    @Override
    public List<String> outputNames() {
        return new AbstractList<>() {
            @Override
            public String get(int index) {
                return "value_" + index;
            }

            @Override
            public int size() {
                return width;
            }
        };
    }

    @Override
    public double[] encode(double[] output) {
        return output;
    }

    @Override
    public double[] decode(double[] numbers) {
        return numbers;
    }

    @Override
    public double runsPerMember() {
        return method.runs();
    }

    @Override
    public void run(
            Experiment experiment,
            MemberRunner model,
            double[] parameters,
            int firstMember,
            int count,
            Sink<double[]> sink) {
        PointEvaluator evaluator =
                new PointEvaluator(experiment, new ParameterBlocks(experiment, stratum), model, parameters);
        for (int member = firstMember; member < firstMember + count; member++) {
            evaluator.startMember(member);
            double[] output = method.run(
                    evaluator, starts.get(member), new RandomStream().start(experiment.seed(), member, PURPOSE));
            Optional<MemberFailure> failure = evaluator.failureOfAll();
            // A chain whose proposals have all failed has only stayed where it was.
            if (failure.isPresent() && !(method instanceof BlockMetropolis)) {
                sink.failed(member, failure.get());
            } else {
                sink.completed(output);
            }
        }
    }
}
