package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Ranges of evenly spaced numbers, computed in decimal so that three steps of 0.1 give 0.3. Both ends are included. */
public final class NumberRanges {
    /** The precision for a step that has no short decimal form, such as 1/3. Three such steps should give exactly 1. */
    private static final MathContext FIFTEEN_DIGITS = new MathContext(15);

    private static final int LOG_DIGITS = 14;

    private NumberRanges() {}

    /** If the step does not divide the distance, the last step is shorter. */
    public static List<Double> stepped(
            BigDecimal from, BigDecimal to, BigDecimal step, int limit, String what, Span span) {
        double steps =
                Math.ceil(to.subtract(from).divide(step, MathContext.DECIMAL64).doubleValue() - 1e-9);
        InvalidInputException.throwIfAbove(steps + 1, limit, what, span, "take longer steps");
        List<Double> values = new ArrayList<>();
        for (int i = 0; i < steps || (i == 0 && from.compareTo(to) != 0); i++) {
            BigDecimal distance = step.multiply(BigDecimal.valueOf(i));
            values.add(from.add(
                            step.precision() > FIFTEEN_DIGITS.getPrecision()
                                    ? distance.round(FIFTEEN_DIGITS)
                                    : distance)
                    .doubleValue());
        }
        values.add(to.doubleValue());
        return values;
    }

    public static List<Double> linear(BigDecimal from, BigDecimal to, int count) {
        BigDecimal intervals = BigDecimal.valueOf(Math.max(1, count - 1));
        return IntStream.range(0, count)
                .mapToObj(i -> from.add(to.subtract(from)
                                .multiply(BigDecimal.valueOf(i))
                                .divide(intervals, MathContext.DECIMAL128))
                        .doubleValue())
                .toList();
    }

    public static List<Double> logarithmic(double from, double to, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> i == 0
                        ? from
                        : i == count - 1
                                ? to
                                : NumberText.round(interpolateLog(from, to, i / (count - 1.0)), LOG_DIGITS))
                .toList();
    }

    /** Interpolates between two numbers on a logarithmic scale. */
    public static double interpolateLog(double from, double to, double fraction) {
        double decades = fraction * (StrictMath.log10(to) - StrictMath.log10(from));
        return Math.abs(decades) < 300
                ? from * StrictMath.pow(10, decades)
                : StrictMath.pow(10, StrictMath.log10(from) + decades);
    }
}
