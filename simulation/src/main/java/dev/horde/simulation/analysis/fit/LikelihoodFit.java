package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitOutcome;
import dev.horde.simulation.analysis.fit.worker.FitStageSpec;
import dev.horde.simulation.analysis.fit.worker.FitStart;
import dev.horde.simulation.analysis.fit.worker.LeastSquaresSearch;
import dev.horde.simulation.analysis.fit.worker.ModelPredictor;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * A likelihood-based fit. A multi-start search finds the best point. Rounds of Markov chains then start from the good
 * optima, and run until their distribution has converged.
 */
final class LikelihoodFit {
    /** Optima whose log-likelihood is within this distance of the best are kept as plausible. */
    private static final double MAX_LOG_LIKELIHOOD_GAP = 2;

    private static final double SAME_OPTIMUM_TOLERANCE = 0.01;
    private static final int MAX_ROUNDS = 16;

    private final FitSettings settings;
    private final FitSweepBuilder sweeps;
    private final ModelPredictor predictor;
    private final RandomStream random;

    LikelihoodFit(FitSettings settings, FitSweepBuilder sweeps) {
        this.settings = settings;
        this.sweeps = sweeps;
        predictor = sweeps.predictor();
        random = new RandomStream().start(settings.sweep.experiment().seed(), 0, RandomStream.purpose("fit"));
    }

    Posterior run(SweepExecutor executor) throws InterruptedException {
        int fitted = settings.fitted.size();
        ParameterParticles optima = ParameterParticles.of(
                executor,
                sweeps.stage(
                        "search",
                        0,
                        new FitStageSpec(
                                sweeps.observationModel(),
                                fitted,
                                FitStart.at(ParameterParticles.latinHypercube(
                                        predictor.priors(),
                                        settings.starts,
                                        random,
                                        TransformedPrior::startCoordinate)),
                                List.of(),
                                0,
                                0)));
        FitOutcome best = optima.ranked().get(0);
        long agreeing = optima.members().stream()
                .filter(optimum -> optimum.objective() < best.objective() + SAME_OPTIMUM_TOLERANCE)
                .count();
        List<String> warnings = new ArrayList<>();
        if (agreeing == 1 && settings.starts > 1) {
            warnings.add("Only one start found the best fit, so there may be a better one. "
                    + "Raise 'starts', or narrow the bounds.");
        }
        if (optima.failed() > 0) {
            warnings.add("The model could not run at " + optima.failed() + " of the " + settings.starts + " starts.");
        }
        List<double[]> points = ParameterParticles.cycled(
                optima.ranked().stream()
                        .filter(optimum -> optimum.objective() < best.objective() + MAX_LOG_LIKELIHOOD_GAP)
                        .map(FitOutcome::point)
                        .toList(),
                settings.draws);
        List<double[]> population = laplaceDraws(best.point());
        int steps =
                Math.min(FitStageSpec.MAX_STEPS, 30 + 10 * predictor.priors().size());
        ParameterParticles before = optima;
        for (int round = 1; ; round++) {
            ParameterParticles now = ParameterParticles.of(
                    executor,
                    sweeps.stage(
                            "round " + round,
                            round,
                            new FitStageSpec(
                                    sweeps.observationModel(), fitted, FitStart.at(points), population, steps, 0)));
            boolean converged = round > 2 && hasConverged(before, now);
            if (converged || round == MAX_ROUNDS) {
                if (!converged) {
                    warnings.add("The chains had not converged after " + round
                            + " rounds, so the intervals may be too narrow.");
                }
                return new Posterior(
                        best.point(),
                        now,
                        agreeing + " of " + NumberText.counted(settings.starts, "start")
                                + " found the best fit. The intervals are from "
                                + NumberText.counted(now.members().size(), "chain") + " of " + round * steps
                                + " steps.",
                        warnings);
            }
            before = now;
            population = now.points();
            points = ParameterParticles.cycled(population, settings.draws);
        }
    }

    /**
     * Draws offsets from the Laplace approximation at the best point, limited to about the width of the bounds. They
     * only supply the proposal directions of the first round.
     */
    private List<double[]> laplaceDraws(double[] best) {
        int fitted = settings.fitted.size();
        SingularValueDecomposition axes =
                new SingularValueDecomposition(new LeastSquaresSearch(predictor).approximateHessian(best));
        List<double[]> population = new ArrayList<>();
        while (population.size() < settings.draws) {
            double[] step = axes.getV()
                    .operate(DoubleStream.of(axes.getSingularValues())
                            .map(curvature -> random.normal() / Math.sqrt(curvature + 3))
                            .toArray());
            double[] individual = new double[best.length];
            Arrays.setAll(
                    individual,
                    i -> i < fitted
                            ? step[i]
                                    * (predictor.priors().get(i).high()
                                            - predictor.priors().get(i).low())
                                    / 2
                            : random.normal()
                                    / Math.sqrt(sweeps.observationModel().data().size()));
            population.add(individual);
        }
        return population;
    }

    /**
     * Whether each coordinate has the same mean and standard deviation as in the previous round, within sampling error.
     */
    private boolean hasConverged(ParameterParticles before, ParameterParticles now) {
        double error = 3 / Math.sqrt(now.members().size());
        return IntStream.range(0, predictor.priors().size()).allMatch(i -> {
            DescriptiveStatistics a = new DescriptiveStatistics(before.coordinate(i));
            DescriptiveStatistics b = new DescriptiveStatistics(now.coordinate(i));
            double allowed = error * b.getStandardDeviation();
            return Math.abs(a.getMean() - b.getMean()) <= allowed
                    && Math.abs(a.getStandardDeviation() - b.getStandardDeviation()) <= allowed / 2;
        });
    }
}
