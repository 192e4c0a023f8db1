package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.engine.MemberBuffer;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.UncertainParameter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs the model at points, side by side, and says what each predicts for the observations. For one thread. */
public final class ModelPredictor {
    private final Experiment experiment;
    private final ObservationModel misfit;
    private final int fitted;
    private final MemberRunner runner;
    private final double[] parameters;
    private final List<TransformedPrior> ranges;
    private final ParameterSampler others;
    private Optional<MemberFailure> lastFailure = Optional.empty();

    public ModelPredictor(
            Experiment experiment, ObservationModel misfit, int fitted, MemberRunner runner, double[] parameters) {
        this.experiment = experiment;
        this.misfit = misfit;
        this.fitted = fitted;
        this.runner = runner;
        this.parameters = parameters;
        List<UncertainParameter> uncertain = experiment.uncertain();
        ranges = Stream.concat(
                        uncertain.stream().limit(fitted).map(u -> TransformedPrior.of(u, parameters)),
                        misfit.noise().stream())
                .toList();
        others = ParameterSampler.of(uncertain.subList(fitted, uncertain.size()), experiment.seed(), parameters);
    }

    /** Those of the fitted parameters, and then of any noise level. */
    public List<TransformedPrior> ranges() {
        return ranges;
    }

    int fitted() {
        return fitted;
    }

    ObservationModel misfit() {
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
        ParameterSampler draws = (member, values) -> {
            others.draw(member, values);
            for (int i = 0; i < fitted; i++) {
                values[experiment.uncertain().get(i).parameter()] =
                        ranges.get(i).value(points.get(member - first)[i]);
            }
        };
        int room = MemberBuffer.roomFor(experiment.seriesCells(), points.size());
        MemberBuffer harvest = new MemberBuffer(experiment.seriesCells(), room);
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

    /** Gives a member the metrics that {@link FitStageSpec} describes. */
    void report(int member, double[] point, double score, int accepted, MemberSink outcomes) {
        if (Double.isInfinite(score)) {
            outcomes.failed(
                    member,
                    lastFailure.orElse(
                            new MemberFailure(MemberFailure.Cause.UNDEFINED, "what is observed is not a number")));
            return;
        }
        double[] cells = new double[experiment.cells()];
        System.arraycopy(point, 0, cells, experiment.seriesCells(), ranges.size());
        cells[experiment.seriesCells() + ranges.size()] = score;
        cells[experiment.seriesCells() + ranges.size() + 1] = accepted;
        outcomes.completed(cells, 0);
    }
}
