package dev.horde.simulation.analysis.fit.worker;

import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.FastMath;

/**
 * The inverse hyperbolic sine transformation, which is linear within one unit of 0 and logarithmic beyond. It does for
 * a quantity that may be 0 or negative what the logarithm does for a positive one.
 */
public record AsinhScale(double unit) {
    /** Returns the scale that is logarithmic for all but the twentieth of the values that are nearest to 0. */
    public static AsinhScale of(double[] values) {
        double[] magnitudes = DoubleStream.of(values)
                .map(Math::abs)
                .filter(magnitude -> magnitude > 0)
                .sorted()
                .toArray();
        return new AsinhScale(magnitudes.length == 0 ? 1 : magnitudes[magnitudes.length / 20]);
    }

    public double scaled(double value) {
        double ratio = value / unit;
        // The library squares its argument, which would overflow.
        return Math.abs(ratio) < 1e100
                ? FastMath.asinh(ratio)
                : Math.signum(value) * (StrictMath.log(2 * Math.abs(value)) - StrictMath.log(unit));
    }

    double value(double scaled) {
        return unit * StrictMath.sinh(scaled);
    }

    /** Returns the logarithm of the value's derivative with respect to the scaled value. */
    double logJacobian(double value) {
        return StrictMath.log(StrictMath.hypot(unit, value));
    }
}
