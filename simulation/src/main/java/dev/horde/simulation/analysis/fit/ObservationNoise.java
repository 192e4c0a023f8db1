package dev.horde.simulation.analysis.fit;

import dev.horde.simulation.analysis.fit.worker.ObservationModel;
import dev.horde.simulation.random.ObservationDistribution;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * How the observations of a column scatter around the model's prediction.
 *
 * @param givenSd the standard deviation, if the sweep gives it
 */
record ObservationNoise(ObservationDistribution distribution, OptionalDouble givenSd) {
    /** Returns empty for ABC without an {@code sd}, where the runs themselves stand for the observations. */
    static Optional<ObservationNoise> of(ObservationModel.Method method, FitSettings.Observable observable) {
        ObservationDistribution distribution = switch (method) {
            case POISSON -> ObservationDistribution.POISSON;
            case NEGATIVE_BINOMIAL -> ObservationDistribution.NEGATIVE_BINOMIAL;
            case LEAST_SQUARES, ABC -> ObservationDistribution.NORMAL;
        };
        return method == ObservationModel.Method.ABC && observable.sd().isEmpty()
                ? Optional.empty()
                : Optional.of(new ObservationNoise(distribution, observable.sd()));
    }
}
