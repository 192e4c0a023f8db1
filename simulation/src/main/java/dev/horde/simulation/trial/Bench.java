package dev.horde.simulation.trial;

import dev.horde.simulation.engine.Draws;
import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Failure;
import dev.horde.simulation.engine.Harvest;
import dev.horde.simulation.engine.Outcomes;
import dev.horde.simulation.engine.Runner;
import dev.horde.simulation.engine.Uncertain;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs the model at points, side by side, and says what each predicts for the observations. For one thread. */
public final class Bench {
    private final Experiment experiment;
    private final Misfit misfit;
    private final int fitted;
    private final Runner runner;
    private final double[] parameters;
    private final List<Range> ranges;
    private final Draws others;
    private Optional<Failure> lastFailure = Optional.empty();

    public Bench(Experiment experiment, Misfit misfit, int fitted, Runner runner, double[] parameters) {
        this.experiment = experiment;
        this.misfit = misfit;
        this.fitted = fitted;
        this.runner = runner;
        this.parameters = parameters;
        List<Uncertain> uncertain = experiment.uncertain();
        ranges = Stream.concat(
                        uncertain.stream().limit(fitted).map(u -> Range.of(u, parameters)), misfit.noise().stream())
                .toList();
        others = Draws.of(uncertain.subList(fitted, uncertain.size()), experiment.seed(), parameters);
    }

    /** Those of the fitted parameters, and then of any noise level. */
    public List<Range> ranges() {
        return ranges;
    }

    int fitted() {
        return fitted;
    }

    Misfit misfit() {
        return misfit;
    }

    long seed() {
        return experiment.seed();
    }

    double noise(double[] point) {
        return ranges.size() > fitted ? ranges.get(fitted).value(point[fitted]) : 1;
    }

    /** The runs have the random numbers of the members from {@code first} on. One that fails predicts NaN. */
    List<double[]> predict(List<double[]> points, int first) {
        Draws draws = (member, values) -> {
            others.draw(member, values);
            for (int i = 0; i < fitted; i++) {
                values[experiment.uncertain().get(i).parameter()] =
                        ranges.get(i).value(points.get(member - first)[i]);
            }
        };
        int room = Harvest.roomFor(experiment.seriesCells(), points.size());
        Harvest harvest = new Harvest(experiment.seriesCells(), room);
        List<double[]> predicted = new ArrayList<>();
        while (predicted.size() < points.size()) {
            int count = Math.min(room, points.size() - predicted.size());
            harvest.of(runner, parameters, draws, first + predicted.size(), count);
            for (int i = 0; i < count; i++) {
                predicted.add(misfit.predicted(harvest.values(), harvest.first(i)));
                lastFailure = harvest.failure(i).isPresent() ? harvest.failure(i) : lastFailure;
            }
        }
        return predicted;
    }

    /** Gives a member the metrics that {@link Trial} describes. */
    void report(int member, double[] point, double score, int accepted, Outcomes outcomes) {
        if (Double.isInfinite(score)) {
            outcomes.failed(
                    member,
                    lastFailure.orElse(new Failure(Failure.Cause.UNDEFINED, "what is observed is not a number")));
            return;
        }
        double[] cells = new double[experiment.cells()];
        System.arraycopy(point, 0, cells, experiment.seriesCells(), ranges.size());
        cells[experiment.seriesCells() + ranges.size()] = score;
        cells[experiment.seriesCells() + ranges.size() + 1] = accepted;
        outcomes.completed(cells, 0);
    }
}
