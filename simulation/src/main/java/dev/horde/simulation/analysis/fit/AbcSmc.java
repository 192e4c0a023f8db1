package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitOutcome;
import dev.horde.simulation.analysis.fit.worker.FitStageSpec;
import dev.horde.simulation.analysis.fit.worker.FitStart;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.sweep.EngineRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * Approximate Bayesian computation by sequential Monte Carlo, after Drovandi and Pettitt (2011). Each round keeps the
 * half of the particles that is closest to the observations, duplicates them and moves them. The run ends when few
 * moves are accepted.
 *
 * <p>Where most runs die out, their distances tie, and few moves are accepted long before the data are matched. The run
 * then uses more particles and more steps. No run is ever left out for having died, so each population is still a
 * sample of the prior, given that the distance is within the tolerance.
 */
final class AbcSmc {
    private static final double MIN_ACCEPTANCE = 0.02;

    /** The acceptance down to which a run goes on to get past ties. It takes the longest chains that a stage allows. */
    private static final double MIN_ACCEPTANCE_AT_TIES = 0.003;

    /** Once it is past the ties, a run goes on until the acceptance has fallen by this factor. */
    private static final double ACCEPTANCE_FALL = 2.5;

    private static final int MAX_ROUNDS = 30;
    private static final int MAX_ROUNDS_AT_TIES = 60;
    private static final int PARTICLES_AT_TIES = 1000;

    /** Before the tolerance falls below a tie, this many different particles are gathered beyond it, if possible. */
    private static final int PARTICLES_BEYOND_TIE = 100;

    /** The limit on the runs that gathering them may take, for each particle. */
    private static final int GATHERING_RUNS = 300;

    /** The target probability that a particle does not move at all in a round. It sets the number of steps. */
    private static final double UNMOVED_PROBABILITY = 0.05;

    /**
     * A tie matters only beyond this fraction of the distance of a run in which nothing happens. Close matches tie as
     * well, because counts are whole numbers.
     */
    private static final double FAR_FRACTION = 0.1;

    /** A smaller distance is round-off, so the data are matched exactly. */
    private static final double EXACT_MATCH = 1e-9;

    private final FitSettings settings;
    private final FitSweepBuilder sweeps;
    private final ConstantFit constant;
    private final SweepExecutor executor;
    private final List<TransformedPrior> priors;
    private final RandomStream random;
    private final boolean randomRuns;

    /** The differences of fewer particles than this cannot guide moves in every direction. */
    private final int minParticles;

    private final List<String> warnings = new ArrayList<>();
    private double tolerance = Double.POSITIVE_INFINITY;
    private double acceptance = 0.3;
    private long runs;
    private int stages;
    private int rounds;
    private boolean stuckAtTie;

    AbcSmc(FitSettings settings, FitSweepBuilder sweeps, ConstantFit constant, SweepExecutor executor) {
        this.settings = settings;
        this.sweeps = sweeps;
        this.constant = constant;
        this.executor = executor;
        priors = sweeps.predictor().priors();
        random = new RandomStream().start(settings.sweep.experiment().seed(), 0, RandomStream.purpose("fit"));
        randomRuns = EngineRegistry.named(new ScalarNode(settings.engine, settings.fit.span()))
                        .isRandom()
                || !settings.sweep.experiment().uncertain().isEmpty();
        minParticles = 2 * priors.size() + 2;
    }

    Posterior run() throws InterruptedException {
        int usualSize = Math.max(settings.draws, 2 * minParticles);
        ParameterParticles particles = drawFromPriors(usualSize);
        if (particles.failed() > 0) {
            warnings.add("The model could not run at " + particles.failed() + " of "
                    + NumberText.counted(usualSize, "draw") + " from the priors.");
        }
        double minAcceptance = MIN_ACCEPTANCE;
        boolean unresolved = isUnresolved(particles);
        while (tolerance > EXACT_MATCH
                && acceptance >= (unresolved ? MIN_ACCEPTANCE_AT_TIES : minAcceptance)
                && rounds < (unresolved || minAcceptance < MIN_ACCEPTANCE ? MAX_ROUNDS_AT_TIES : MAX_ROUNDS)) {
            int stagesBefore = stages;
            List<FitOutcome> kept = select(particles);
            boolean gathered = stages > stagesBefore;
            if (kept.size() < minParticles) {
                stuckAtTie = gathered;
                break;
            }
            boolean tied = acceptance >= MIN_ACCEPTANCE && isOnPlateau(particles, unresolved);
            tolerance = kept.stream().mapToDouble(FitOutcome::objective).max().orElseThrow();
            rounds++;
            particles = mix(kept, tied ? Math.max(usualSize, PARTICLES_AT_TIES) : usualSize);
            if (unresolved || gathered) {
                minAcceptance =
                        Math.max(MIN_ACCEPTANCE_AT_TIES, Math.min(MIN_ACCEPTANCE, acceptance / ACCEPTANCE_FALL));
            }
            unresolved = isUnresolved(particles);
        }
        return posterior(particles);
    }

    /** Whether there is a sign that the particles have not yet found the runs that resemble the data. */
    private boolean isUnresolved(ParameterParticles particles) {
        ParticleTies ties = ParticleTies.of(particles);
        return constant.rivalsDistance(ties.upperQuartile()) || (randomRuns && ties.hasCloserGroup() && isFar(ties));
    }

    private boolean isFar(ParticleTies ties) {
        return ties.farthest()
                > FAR_FRACTION
                        * sweeps.observationModel()
                                .profiledObjective(
                                        new double
                                                [sweeps.observationModel()
                                                        .data()
                                                        .size()]);
    }

    /**
     * Whether the particles tie although they differ. Particles that have gathered at the best fit nearly tie as well,
     * but then none of the parameters is still as free as its prior.
     */
    private boolean isOnPlateau(ParameterParticles particles, boolean unresolved) {
        ParticleTies ties = ParticleTies.of(particles);
        return unresolved
                ? ties.isTied() || ties.hasCloserGroup()
                : randomRuns
                        && ties.isTied()
                        && IntStream.range(0, priors.size())
                                .anyMatch(
                                        i -> IdentifiabilityChecks.coversPrior(priors.get(i), particles.coordinate(i)));
    }

    /** Returns the particles that the next round keeps. All are strictly within the tolerance, so that it decreases. */
    private List<FitOutcome> select(ParameterParticles particles) throws InterruptedException {
        int half = particles.members().size() / 2;
        List<FitOutcome> closer = closer(particles);
        if (closer.size() < Math.max(minParticles, Math.min(half / 2, PARTICLES_BEYOND_TIE))) {
            return rounds > 0 && (randomRuns || isUnresolved(particles)) ? gather(particles) : closer;
        }
        double limit = closer.stream()
                .mapToDouble(FitOutcome::objective)
                .sorted()
                .toArray()[Math.min(closer.size(), Math.max(half, minParticles)) - 1];
        return closer.stream().filter(particle -> particle.objective() <= limit).toList();
    }

    private List<FitOutcome> closer(ParameterParticles particles) {
        return particles.members().stream()
                .filter(particle -> particle.objective() < tolerance)
                .toList();
    }

    /**
     * Gathers particles that are strictly within the tolerance, when nearly all tie at it. They come from further
     * populations at the same tolerance, as in rejection sampling.
     */
    private List<FitOutcome> gather(ParameterParticles particles) throws InterruptedException {
        List<FitOutcome> closer = new ArrayList<>(closer(particles));
        long maxRuns = runs + (long) GATHERING_RUNS * Math.max(PARTICLES_AT_TIES, settings.draws);
        int wanted = Math.max(minParticles, PARTICLES_BEYOND_TIE);
        ParameterParticles population = particles;
        for (int size = PARTICLES_AT_TIES;
                ParameterParticles.countDistinct(closer) < wanted && runs < maxRuns;
                size = Math.min(FitStageSpec.MAX_POINTS / 4, 2 * size)) {
            population = move(population.members(), (int)
                    Math.max(PARTICLES_BEYOND_TIE, Math.min(size, (maxRuns - runs) / steps())));
            closer.addAll(closer(population));
        }
        return ParameterParticles.countDistinct(closer) < minParticles ? List.of() : closer;
    }

    private ParameterParticles drawFromPriors(int size) throws InterruptedException {
        List<double[]> points = ParameterParticles.latinHypercube(priors, size, random, TransformedPrior::quantile);
        return runStage(
                "prior",
                new FitStageSpec(
                        sweeps.observationModel(), priors.size(), FitStart.at(points), points.subList(0, 1), 0, 0));
    }

    /** Moves the particles, and does so again if the acceptance fell so steeply that most are still duplicates. */
    private ParameterParticles mix(List<FitOutcome> kept, int size) throws InterruptedException {
        ParameterParticles moved = move(kept, size);
        return moved.meanAcceptedMoves() < 1
                ? move(moved.members(), Math.min(size, Math.max(settings.draws, kept.size())))
                : moved;
    }

    private ParameterParticles move(List<FitOutcome> from, int size) throws InterruptedException {
        int steps = steps();
        List<FitStart> starts = from.stream()
                .map(particle -> new FitStart(particle.point(), OptionalDouble.of(particle.objective())))
                .toList();
        ParameterParticles moved = runStage(
                "round " + stages,
                new FitStageSpec(
                        sweeps.observationModel(),
                        priors.size(),
                        ParameterParticles.cycled(starts, size),
                        starts.stream().limit(size).map(FitStart::point).toList(),
                        steps,
                        tolerance));
        acceptance = moved.meanAcceptedMoves() / steps;
        return moved;
    }

    private int steps() {
        double rate = Math.max(MIN_ACCEPTANCE_AT_TIES, Math.min(0.5, acceptance));
        return (int) Math.ceil(StrictMath.log(UNMOVED_PROBABILITY) / StrictMath.log1p(-rate));
    }

    private ParameterParticles runStage(String name, FitStageSpec spec) throws InterruptedException {
        runs += (long) Math.max(1, spec.steps()) * spec.starts().size();
        return ParameterParticles.of(executor, sweeps.stage(name, stages++, spec));
    }

    private Posterior posterior(ParameterParticles particles) {
        ParameterParticles draws = new ParameterParticles(
                particles.members().stream().limit(settings.draws).toList(), particles.failed());
        double[] medians = IntStream.range(0, priors.size())
                .mapToDouble(i -> new Median().evaluate(draws.coordinate(i)))
                .toArray();
        if (rounds == 0) {
            warnings.add("Too few runs could be compared with the observations, "
                    + "so the draws are those of the priors at which the model ran.");
            return new Posterior(
                    medians,
                    draws,
                    "No round could be run. The estimates are the medians of the draws.",
                    warnings,
                    false,
                    List.of());
        }
        boolean followsData = checkDistances(particles);
        return new Posterior(
                medians,
                draws,
                "The estimates are medians. " + NumberText.counted((double) runs, "run") + " in "
                        + NumberText.counted(rounds, "round") + " brought the root mean square distance down to "
                        + NumberText.rounded(tolerance, 3) + " times the columns' sd.",
                warnings,
                followsData,
                List.of());
    }

    /** Adds the warnings about the last population, and returns whether its draws say anything about the data. */
    private boolean checkDistances(ParameterParticles particles) {
        ParticleTies ties = ParticleTies.of(particles);
        boolean likeConstant = constant.rivalsDistance(ties.median());
        if (likeConstant) {
            warnings.add(ConstantFit.WARNING);
        }
        if (ties.isTied() && isFar(ties) && (stuckAtTie || likeConstant || (randomRuns && ties.hasCloserGroup()))) {
            warnings.add("Most runs tie at a distance of about " + NumberText.rounded(ties.median(), 3)
                    + ", as runs that die out do, and too few came closer for the fit to get past them. "
                    + "So the draws may describe those runs, and not the data. "
                    + "Check the bounds, start with more cases, or raise 'draws'.");
            return false;
        }
        long distinct = ParameterParticles.countDistinct(particles.members());
        if (distinct < particles.members().size() / 3) {
            warnings.add("So few moves were accepted that only " + distinct + " of the "
                    + particles.members().size() + " particles differ. The intervals are therefore rough.");
        }
        if (!randomRuns) {
            warnings.add("The engine is not random, so ABC's draws gather at the best fit, and the intervals leave out "
                    + "the errors of the observations. Use 'method: least-squares' or a method for counts.");
        }
        for (int i = 0; i < priors.size(); i++) {
            BoundWarnings.ofDraws(settings.fitted.get(i).name(), priors.get(i), particles.coordinate(i))
                    .ifPresent(warnings::add);
        }
        return !likeConstant;
    }
}
