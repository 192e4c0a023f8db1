package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitOutcome;
import dev.horde.simulation.analysis.fit.worker.FitStageSpec;
import dev.horde.simulation.analysis.fit.worker.FitStart;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * Approximate Bayesian computation by sequential Monte Carlo, after Drovandi and Pettitt (2011). Each round keeps the
 * half of the particles that is closest to the observations, duplicates them and moves them. The run ends when few
 * moves are accepted.
 */
final class AbcSmc {
    private static final double MIN_ACCEPTANCE = 0.02;
    private static final int MAX_ROUNDS = 30;

    /** The target probability that a particle does not move at all in a round. It sets the number of steps. */
    private static final double UNMOVED_PROBABILITY = 0.05;

    private AbcSmc() {}

    static Posterior run(FitSettings settings, FitSweepBuilder sweeps, SweepExecutor executor)
            throws InterruptedException {
        int fitted = settings.fitted.size();
        RandomStream random =
                new RandomStream().start(settings.sweep.experiment().seed(), 0, RandomStream.purpose("fit"));
        List<double[]> prior = ParameterParticles.latinHypercube(
                sweeps.predictor().priors(), settings.draws, random, TransformedPrior::quantile);
        ParameterParticles particles = ParameterParticles.of(
                executor,
                sweeps.stage(
                        "prior",
                        0,
                        new FitStageSpec(
                                sweeps.observationModel(), fitted, FitStart.at(prior), prior.subList(0, 1), 0, 0)));
        List<String> warnings = new ArrayList<>();
        if (particles.failed() > 0) {
            warnings.add("The model could not run at " + particles.failed() + " of "
                    + NumberText.counted(settings.draws, "draw") + " from the priors.");
        }
        double acceptance = 0.3;
        double tolerance = Double.POSITIVE_INFINITY;
        long runs = settings.draws;
        int round = 0;
        while (acceptance >= MIN_ACCEPTANCE && round < MAX_ROUNDS) {
            double previousTolerance = tolerance;
            // Count data give tied distances. The strict comparison makes the tolerance decrease despite the ties.
            List<FitOutcome> closer = particles.ranked().stream()
                    .filter(particle -> particle.objective() < previousTolerance)
                    .toList();
            if (closer.size() < 2 * fitted + 2) {
                break;
            }
            double limit =
                    closer.get(Math.min(closer.size(), settings.draws / 2) - 1).objective();
            List<FitStart> kept = particles.members().stream()
                    .filter(particle -> particle.objective() <= limit)
                    .map(particle -> new FitStart(particle.point(), OptionalDouble.of(particle.objective())))
                    .toList();
            int steps =
                    (int) Math.ceil(StrictMath.log(UNMOVED_PROBABILITY) / StrictMath.log1p(-Math.min(0.5, acceptance)));
            round++;
            particles = ParameterParticles.of(
                    executor,
                    sweeps.stage(
                            "round " + round,
                            round,
                            new FitStageSpec(
                                    sweeps.observationModel(),
                                    fitted,
                                    ParameterParticles.cycled(kept, settings.draws),
                                    kept.stream().map(FitStart::point).toList(),
                                    steps,
                                    limit)));
            acceptance = particles.meanAcceptedMoves() / steps;
            tolerance = limit;
            runs += (long) steps * settings.draws;
        }
        if (round == 0) {
            warnings.add("Too few runs could be compared with the observations, so the draws are those of the priors.");
        }
        ParameterParticles last = particles;
        return new Posterior(
                IntStream.range(0, fitted)
                        .mapToDouble(i -> new Median().evaluate(last.coordinate(i)))
                        .toArray(),
                last,
                "The estimates are medians. " + NumberText.counted((double) runs, "run") + " in "
                        + NumberText.counted(round, "round") + " brought the root mean square distance down to "
                        + NumberText.rounded(tolerance, 3) + " times the columns' sd.",
                warnings);
    }
}
