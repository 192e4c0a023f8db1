package dev.horde.simulation.analysis.fit.worker;

import dev.horde.simulation.engine.MemberBuffer;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.UncertainParameter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Runs the model at several points together, and returns what each run predicts for the observations. Not thread-safe.
 */
public final class ModelPredictor {
    private final Experiment experiment;
    private final ObservationModel observationModel;
    private final int fitted;
    private final MemberRunner runner;
    private final double[] parameters;
    private final List<TransformedPrior> priors;
    private final ParameterSampler nuisanceSampler;
    private final List<Optional<MemberFailure>> failures = new ArrayList<>();

    public ModelPredictor(
            Experiment experiment,
            ObservationModel observationModel,
            int fitted,
            MemberRunner runner,
            double[] parameters) {
        this.experiment = experiment;
        this.observationModel = observationModel;
        this.fitted = fitted;
        this.runner = runner;
        this.parameters = parameters;
        List<UncertainParameter> uncertain = experiment.uncertain();
        priors = Stream.concat(
                        uncertain.stream().limit(fitted).map(u -> TransformedPrior.of(u, parameters)),
                        observationModel.noisePrior().stream())
                .toList();
        nuisanceSampler =
                ParameterSampler.of(uncertain.subList(fitted, uncertain.size()), experiment.seed(), parameters);
    }

    /** The priors of the fitted parameters, followed by that of the noise level if there is one. */
    public List<TransformedPrior> priors() {
        return priors;
    }

    int fitted() {
        return fitted;
    }

    ObservationModel observationModel() {
        return observationModel;
    }

    long seed() {
        return experiment.seed();
    }

    double noise(double[] point) {
        return priors.size() > fitted ? priors.get(fitted).value(point[fitted]) : 1;
    }

    /**
     * Returns the predictions at each point. The runs use the random numbers of the members from {@code first} on. A
     * run that fails predicts NaN.
     */
    List<double[]> predict(List<double[]> points, int first) {
        ParameterSampler sampler = (member, values) -> {
            nuisanceSampler.draw(member, values);
            for (int i = 0; i < fitted; i++) {
                values[experiment.uncertain().get(i).parameter()] =
                        priors.get(i).value(points.get(member - first)[i]);
            }
        };
        int capacity = MemberBuffer.capacityFor(experiment.seriesValueCount(), points.size());
        MemberBuffer buffer = new MemberBuffer(experiment.seriesValueCount(), capacity);
        List<double[]> predicted = new ArrayList<>();
        failures.clear();
        while (predicted.size() < points.size()) {
            int count = Math.min(capacity, points.size() - predicted.size());
            buffer.fill(runner, parameters, sampler, first + predicted.size(), count);
            for (int i = 0; i < count; i++) {
                predicted.add(observationModel.predicted(buffer.values(), buffer.first(i)));
                failures.add(buffer.failure(i));
            }
        }
        return predicted;
    }

    /** Returns the reason why the latest call of {@link #predict} gave NaN for the point with this index. */
    MemberFailure failure(int index) {
        return failures.get(index)
                .orElse(new MemberFailure(
                        MemberFailure.Cause.UNDEFINED, "the model's value for an observation is not a number"));
    }
}
