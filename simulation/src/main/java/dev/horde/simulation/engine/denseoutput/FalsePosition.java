package dev.horde.simulation.engine.denseoutput;

import java.util.function.DoubleUnaryOperator;

/** The Illinois variant of false position (regula falsi), which finds where a curve's derivative changes sign. */
final class FalsePosition {
    private static final int MAX_ITERATIONS = 40;
    /** The fraction of a step to which a peak's time is located. The error of its height is the square of that. */
    private static final double TOLERANCE = 1e-10;

    private FalsePosition() {}

    static double root(DoubleUnaryOperator function, double start, double atStart, double end, double atEnd) {
        double far = start;
        double atFar = atStart;
        double near = end;
        double atNear = atEnd;
        for (int i = 0; i < MAX_ITERATIONS && atNear != 0 && Math.abs(near - far) > TOLERANCE * (end - start); i++) {
            double guess = near - atNear * (near - far) / (atNear - atFar);
            guess = (guess - near) * (guess - far) < 0 ? guess : (near + far) / 2;
            double value = function.applyAsDouble(guess);
            if ((value < 0) != (atNear < 0)) {
                far = near;
                atFar = atNear;
            } else {
                atFar /= 2;
            }
            near = guess;
            atNear = value;
        }
        return near;
    }
}
