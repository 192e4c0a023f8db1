package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberTask;
import dev.horde.simulation.experiment.Experiment;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The specification of one stage of a fit, as a task for the members of a sweep. Member k begins at start k, and
 * returns its final point. The sweep's first uncertain parameters are the fitted ones, and their distributions are the
 * priors.
 *
 * @param fitted the number of fitted parameters
 * @param population the points whose differences give the proposals of differential evolution; if there are none, each
 *     member searches for the best point instead
 * @param steps the length of each chain
 * @param tolerance the largest distance that ABC accepts
 */
public record FitStageSpec(
        ObservationModel observationModel,
        int fitted,
        List<FitStart> starts,
        List<double[]> population,
        int steps,
        double tolerance)
        implements MemberTask<FitOutcome> {
    public static final int MAX_STEPS = 1000;
    public static final int MAX_POINTS = 20_000;

    /** The approximate number of model runs that one search takes for each parameter. */
    private static final int SEARCH_RUNS_PER_PARAMETER = 200;

    /** The number of coordinates of a point. */
    int dimensions() {
        return dimensions(observationModel, fitted);
    }

    static int dimensions(ObservationModel observationModel, int fitted) {
        return fitted + (observationModel.noisePrior().isPresent() ? 1 : 0);
    }

    @Override
    public List<String> outputNames() {
        return Stream.concat(
                        IntStream.range(0, dimensions()).mapToObj(i -> "coordinate_" + i),
                        Stream.of("objective", "accepted_moves"))
                .toList();
    }

    @Override
    public double[] encode(FitOutcome outcome) {
        return DoubleStream.concat(
                        DoubleStream.of(outcome.point()), DoubleStream.of(outcome.objective(), outcome.acceptedMoves()))
                .toArray();
    }

    @Override
    public FitOutcome decode(double[] numbers) {
        int dimensions = dimensions();
        return new FitOutcome(Arrays.copyOf(numbers, dimensions), numbers[dimensions], (int) numbers[dimensions + 1]);
    }

    @Override
    public double runsPerMember() {
        return population.isEmpty() ? SEARCH_RUNS_PER_PARAMETER * fitted : 1 + steps;
    }

    @Override
    public void run(
            Experiment experiment,
            MemberRunner model,
            double[] parameters,
            int firstMember,
            int count,
            Sink<FitOutcome> sink) {
        ModelPredictor predictor = new ModelPredictor(experiment, observationModel, fitted, model, parameters);
        FitTask method = population.isEmpty()
                ? new LeastSquaresSearch(predictor)
                : new DifferentialEvolutionMcmc(predictor, this);
        method.run(starts.subList(firstMember, firstMember + count), firstMember, sink);
    }
}
