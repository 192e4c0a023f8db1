package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.FitObjective;
import dev.horde.simulation.analysis.fit.worker.FitOutcome;
import dev.horde.simulation.analysis.fit.worker.FitStageSpec;
import dev.horde.simulation.analysis.fit.worker.FitStart;
import dev.horde.simulation.analysis.fit.worker.LocalCoordinates;
import dev.horde.simulation.analysis.fit.worker.ModelPredictor;
import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.analysis.fit.worker.TransformedPrior;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.execution.SweepExecutor;
import dev.horde.simulation.random.RandomStream;
import dev.horde.simulation.statistics.Convergence;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;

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
    private final ConstantFit constant;
    private final List<TransformedPrior> priors;
    private final FitObjective objective;
    private final RandomStream random;
    private final int fitted;
    private final List<String> warnings = new ArrayList<>();

    /** The last states of the chains, the number of steps that each took, and their diagnostics. */
    private record Chains(ParameterParticles states, int steps, Convergence convergence) {}

    LikelihoodFit(FitSettings settings, FitSweepBuilder sweeps, ConstantFit constant) {
        this.settings = settings;
        this.sweeps = sweeps;
        this.constant = constant;
        ModelPredictor predictor = sweeps.predictor();
        priors = predictor.priors();
        objective = new FitObjective(predictor);
        random = new RandomStream().start(settings.sweep.experiment().seed(), 0, RandomStream.purpose("fit"));
        fitted = settings.fitted.size();
    }

    Posterior run(SweepExecutor executor) throws InterruptedException {
        ParameterParticles optima = search(executor);
        double[] best = optima.ranked().get(0).point();
        OptimumChecks checks = new OptimumChecks(objective, best);
        boolean followsData = !constant.rivals(objective.predict(List.of(best)).get(0));
        if (!followsData) {
            warnings.add(ConstantFit.WARNING);
        }
        String agreement = checkAgreement(optima, checks, followsData);
        Chains chains = sample(executor, optima, firstPopulation(best, checks));
        checkBounds(best, checks, chains.states());
        if (followsData && checks.isOutweighed(sweeps.observationModel(), chains.states(), random)) {
            warnings.add("The intervals hold only around the best fit. The bounds or priors are so wide that values "
                    + "which fit far worse have more probability in all. Narrow them to what is plausible.");
        }
        return new Posterior(
                best,
                chains.states(),
                agreement + " The intervals are from "
                        + NumberText.counted(chains.states().members().size(), "chain") + " of " + chains.steps()
                        + " steps. " + chains.convergence().summary(),
                warnings,
                followsData,
                chains.convergence().diagnostics());
    }

    private ParameterParticles search(SweepExecutor executor) throws InterruptedException {
        double[] values = settings.sweep.experiment().model().parameterValues();
        double[] declared = settings.fitted.stream()
                .mapToDouble(parameter -> values[parameter.parameter()])
                .toArray();
        List<FitStart> starts = FitStart.at(SearchStarts.of(priors, declared, settings.starts, random));
        ParameterParticles optima = ParameterParticles.of(
                executor,
                sweeps.stage(
                        "search", 0, new FitStageSpec(sweeps.observationModel(), fitted, starts, List.of(), 0, 0)));
        if (optima.failed() > 0) {
            warnings.add("The model could not run at " + optima.failed() + " of the " + settings.starts + " starts.");
        }
        return optima;
    }

    /** Returns a sentence on how many starts confirm the best fit. Starts that agree on a plateau confirm nothing. */
    private String checkAgreement(ParameterParticles optima, OptimumChecks checks, boolean followsData) {
        String starts = NumberText.counted(settings.starts, "start");
        if (!followsData) {
            return "The search from " + starts + " found nothing better than a constant.";
        }
        List<String> flat = IntStream.range(0, fitted)
                .filter(checks::isOnPlateau)
                .mapToObj(i -> settings.fitted.get(i).name())
                .toList();
        if (!flat.isEmpty()) {
            return "The search from " + starts + " ended on a plateau, where the fit does not change with "
                    + String.join(" or ", flat) + ".";
        }
        int agreeing = within(optima, SAME_OPTIMUM_TOLERANCE).size();
        if (agreeing == 1 && settings.starts > 1) {
            warnings.add("Only one start found the best fit, so there may be a better one. "
                    + "Raise 'starts', or narrow the bounds.");
        }
        return agreeing + " of " + starts + " found the best fit.";
    }

    /** Returns the optima whose objective is within a gap of the best, best first. */
    private static List<double[]> within(ParameterParticles optima, double gap) {
        List<FitOutcome> ranked = optima.ranked();
        return ranked.stream()
                .filter(optimum -> optimum.objective() - ranked.get(0).objective() < gap)
                .map(FitOutcome::point)
                .toList();
    }

    private void checkBounds(double[] best, OptimumChecks checks, ParameterParticles draws) {
        for (int i = 0; i < fitted; i++) {
            String name = settings.fitted.get(i).name();
            TransformedPrior prior = priors.get(i);
            checks.bound(i, draws.coordinate(i))
                    .ifPresent(bound -> warnings.add(BoundWarnings.atBound(name, prior, bound)));
        }
        if (settings.method == ObservationModel.Method.NEGATIVE_BINOMIAL) {
            BoundWarnings.ofSize(sweeps.observationModel(), best[fitted]).ifPresent(warnings::add);
        }
    }

    private Chains sample(SweepExecutor executor, ParameterParticles optima, List<double[]> firstPopulation)
            throws InterruptedException {
        List<double[]> points =
                new ArrayList<>(OtherModes.starts(objective, optima.ranked(), MAX_LOG_LIKELIHOOD_GAP, settings.draws));
        points.addAll(
                0, ParameterParticles.cycled(within(optima, MAX_LOG_LIKELIHOOD_GAP), settings.draws - points.size()));
        List<double[]> population = firstPopulation;
        int steps = Math.min(FitStageSpec.MAX_STEPS, 30 + 10 * priors.size());
        ChainHistory history = new ChainHistory(settings.coordinateNames(), priors);
        for (int round = 1; ; round++) {
            ParameterParticles now = ParameterParticles.of(
                    executor,
                    sweeps.stage(
                            "round " + round,
                            round,
                            new FitStageSpec(
                                    sweeps.observationModel(), fitted, FitStart.at(points), population, steps, 0)));
            history.add(now);
            if (round == MAX_ROUNDS || history.hasConverged()) {
                history.warning().ifPresent(warnings::add);
                return new Chains(now, round * steps, history.convergence());
            }
            population = now.points();
            points = ParameterParticles.cycled(population, settings.draws);
        }
    }

    /**
     * Draws points around the best one, which only supply the proposal directions of the first round. Two in three come
     * from the Laplace approximation, limited to about the width of the bounds. That has the wrong scale at a bound or
     * on a plateau, so the others move each coordinate about as far as the likelihood allows it alone.
     */
    private List<double[]> firstPopulation(double[] best, OptimumChecks checks) {
        LocalCoordinates local = new LocalCoordinates(objective, best);
        RealVector origin = new ArrayRealVector(local.origin());
        SingularValueDecomposition axes = new SingularValueDecomposition(local.approximateHessian());
        double[] reach = IntStream.range(0, fitted).mapToDouble(checks::reach).toArray();
        List<double[]> population = new ArrayList<>();
        while (population.size() < settings.draws) {
            double[] point = best.clone();
            if (population.size() % 3 == 0) {
                for (int i = 0; i < fitted; i++) {
                    point[i] = priors.get(i).clamp(best[i] + reach[i] * random.normal());
                }
            } else {
                RealVector step = new ArrayRealVector(DoubleStream.of(axes.getSingularValues())
                        .map(curvature -> random.normal() / Math.sqrt(curvature + 3))
                        .toArray());
                point = local.point(origin.add(axes.getV().operate(step)).toArray());
            }
            if (point.length > fitted) {
                point[fitted] += random.normal()
                        / Math.sqrt(sweeps.observationModel().data().size());
            }
            population.add(point);
        }
        return population;
    }
}
