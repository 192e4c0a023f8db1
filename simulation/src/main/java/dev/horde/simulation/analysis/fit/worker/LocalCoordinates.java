package dev.horde.simulation.analysis.fit.worker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.Pair;
import org.jspecify.annotations.Nullable;

/**
 * Coordinates around a point, which run from -1 to 1 between each parameter's bounds, and the derivatives of the
 * residuals in them. A parameter that is not on a logarithmic scale is put on an {@link AsinhScale} that suits its size
 * at the point, so that the width of its bounds does not limit the precision.
 */
public final class LocalCoordinates {
    /**
     * The relative step of finite differences. It is large compared with the solver's error, and small enough for
     * central differences.
     */
    private static final double DIFFERENCE_STEP = 1e-5;

    /** A step must change some prediction by this fraction to stand out from the solver's error. */
    private static final double MIN_RELATIVE_CHANGE = 1e-7;

    private final FitObjective objective;
    private final double[] origin;
    private final List<Axis> axes;

    /** One parameter's range, on its asinh scale if it has one. */
    private record Axis(TransformedPrior prior, @Nullable AsinhScale scale, double midpoint, double halfWidth) {
        static Axis of(TransformedPrior prior, @Nullable AsinhScale scale) {
            double low = scale == null ? prior.low() : scale.scaled(prior.low());
            double high = scale == null ? prior.high() : scale.scaled(prior.high());
            return new Axis(prior, scale, (low + high) / 2, (high - low) / 2);
        }

        double local(double coordinate) {
            return ((scale == null ? coordinate : scale.scaled(coordinate)) - midpoint) / halfWidth;
        }

        double coordinate(double local) {
            if (Math.abs(local) >= 1) {
                return local < 0 ? prior.low() : prior.high();
            }
            double scaled = midpoint + halfWidth * local;
            return prior.clamp(scale == null ? scaled : scale.value(scaled));
        }
    }

    public LocalCoordinates(FitObjective objective, double[] origin) {
        this.objective = objective;
        this.origin = origin;
        List<TransformedPrior> priors = objective.priors();
        double[] predicted = objective.predict(List.of(origin)).get(0);
        axes = IntStream.range(0, priors.size())
                .mapToObj(i -> Axis.of(priors.get(i), priors.get(i).isLogarithmic() ? null : scale(i, predicted)))
                .toList();
    }

    /**
     * Returns a scale whose unit is the parameter's own size. Near 0 a relative step has no effect, so there the unit
     * is raised until it has one.
     */
    private AsinhScale scale(int index, double[] predicted) {
        TransformedPrior prior = objective.priors().get(index);
        double at = origin[index];
        double direction = prior.high() - at > at - prior.low() ? 1 : -1;
        double unit = at == 0 ? prior.smallestMagnitude() : Math.abs(at);
        for (; unit < prior.largestMagnitude(); unit *= 30) {
            double[] moved = FitObjective.with(origin, index, prior.clamp(at + direction * DIFFERENCE_STEP * unit));
            if (differ(predicted, objective.predict(List.of(moved)).get(0))) {
                break;
            }
        }
        return new AsinhScale(Math.min(unit, prior.largestMagnitude()));
    }

    private boolean differ(double[] one, double[] other) {
        double smallest = objective.observations().data().stream()
                .mapToDouble(datum -> Math.abs(datum.value()))
                .filter(value -> value > 0)
                .min()
                .orElse(1);
        return !IntStream.range(0, one.length)
                .allMatch(i -> Math.abs(one[i] - other[i]) < MIN_RELATIVE_CHANGE * (Math.abs(one[i]) + smallest));
    }

    /** Returns the local coordinates of the point that these are built around. */
    public double[] origin() {
        double[] local = new double[axes.size()];
        Arrays.setAll(local, i -> axes.get(i).local(origin[i]));
        return local;
    }

    /** Returns the nearest point within the bounds, with the origin's noise level. */
    public double[] point(double[] local) {
        double[] point = origin.clone();
        for (int i = 0; i < axes.size(); i++) {
            point[i] = axes.get(i).coordinate(local[i]);
        }
        return point;
    }

    /** Returns the Gauss-Newton approximation to the Hessian of the objective at the origin. */
    public RealMatrix approximateHessian() {
        RealMatrix derivatives = linearise(origin()).getSecond();
        return derivatives.transpose().multiply(derivatives);
    }

    /** Returns the residuals and their derivatives. The differences are central, except at a bound. */
    Pair<RealVector, RealMatrix> linearise(double[] at) {
        List<double[]> points = new ArrayList<>(List.of(point(at)));
        double[] distances = new double[at.length];
        for (int i = 0; i < at.length; i++) {
            double step = DIFFERENCE_STEP / Math.max(1, axes.get(i).halfWidth());
            double up = Math.min(1, at[i] + step);
            double down = Math.max(-1, at[i] - step);
            distances[i] = up - down;
            points.add(point(FitObjective.with(at, i, up)));
            points.add(point(FitObjective.with(at, i, down)));
        }
        List<RealVector> residuals = objective.residuals(points);
        RealMatrix derivatives = new Array2DRowRealMatrix(residuals.get(0).getDimension(), at.length);
        for (int i = 0; i < at.length; i++) {
            RealVector up = residuals.get(2 * i + 1);
            RealVector down = residuals.get(2 * i + 2);
            if (Math.max(up.getLInfNorm(), down.getLInfNorm()) < FitObjective.FAILED_RESIDUAL) {
                derivatives.setColumnVector(i, up.subtract(down).mapDivide(distances[i]));
            }
        }
        return new Pair<>(residuals.get(0), derivatives);
    }
}
