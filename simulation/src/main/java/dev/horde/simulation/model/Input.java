package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.language.Family;
import dev.horde.simulation.language.Stratum;
import dev.horde.simulation.math.PiecewiseCubic;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An input: a named function of time, which is given by its points.
 *
 * @param series the points of each element of the family, in the order of its list
 * @param outside empty if the points must cover the run
 * @param period how often it repeats, if it does
 * @param first the index of its first element among those of all inputs, which is that of its variable
 */
public record Input(
        Family family,
        List<Series> series,
        PiecewiseCubic.Interpolation between,
        Optional<PiecewiseCubic.Extrapolation> outside,
        double period,
        int first,
        Span span) {
    /** A list of numbers, some of which are expressions of parameters. */
    public static final class Numbers {
        private final double[] constants;
        private final int[] positions;
        private final List<Expr> expressions;
        private final @Nullable Evaluator evaluator;

        /** {@code expressions} take the places of the constants at their positions. */
        public Numbers(double[] constants, Map<Integer, Expr> expressions) {
            this.constants = constants;
            positions = expressions.keySet().stream().mapToInt(i -> i).toArray();
            this.expressions = List.copyOf(expressions.values());
            evaluator = expressions.isEmpty() ? null : new Evaluator(this.expressions);
        }

        public int size() {
            return constants.length;
        }

        /** Returns the numbers, which must not be changed. */
        public double[] at(double[] parameters) {
            if (evaluator == null) {
                return constants;
            }
            double[] numbers = constants.clone();
            double[] evaluated = evaluator.evaluate(variable -> parameters[variable.index()]);
            for (int i = 0; i < positions.length; i++) {
                numbers[positions[i]] = evaluated[i];
            }
            return numbers;
        }
    }

    /** The points of one element. */
    public record Series(Numbers times, Numbers values) {
        public List<Expr> expressions() {
            return Stream.concat(times.expressions.stream(), values.expressions.stream())
                    .toList();
        }
    }

    /** The expressions of parameters among its times and values. */
    public List<Expr> expressions() {
        return series.stream().flatMap(points -> points.expressions().stream()).toList();
    }

    /** Describes the input in a line, such as "doses[age]: 8 points in 2 series, by steps, held outside them". */
    public String describe() {
        int points = series.stream().mapToInt(own -> own.times.size()).sum();
        return family.name()
                + (family.isScalar()
                        ? ""
                        : family.strata().stream().map(Stratum::name).toList()) + ": "
                + NumberText.counted(points, "point")
                + (family.isScalar() ? "" : " in " + NumberText.grouped(series.size()) + " series")
                + switch (between) {
                    case STEP -> ", joined by steps";
                    case LINEAR -> ", joined by lines";
                    case SPLINE -> ", joined by a spline";
                }
                + outside.map(rule -> switch (rule) {
                            case HOLD -> ", held outside them";
                            case ZERO -> ", 0 outside them";
                            case REPEAT -> ", repeated every " + NumberText.exact(period);
                        })
                        .orElse("");
    }

    /** Whether an input variable with this index is, or is an element of, this input. */
    public boolean has(int variable) {
        return variable >= first && variable < first + family.size();
    }

    /** Returns the function of one element. Throws if its points are invalid, or do not cover the run as they must. */
    public PiecewiseCubic curve(int element, double[] parameters, TimeGrid run) {
        double[] times = series.get(element).times.at(parameters);
        double[] values = series.get(element).values.at(parameters);
        for (int i = 0; i < times.length; i++) {
            if (!Double.isFinite(times[i]) || !Double.isFinite(values[i])) {
                throw invalid(
                        element,
                        "has a point that is not finite, which is number " + (i + 1),
                        "give finite times and values in every scenario");
            }
            if (i > 0 && times[i] <= times[i - 1]) {
                throw invalid(
                        element,
                        "has a point at " + run.describe(times[i]) + " after one at " + run.describe(times[i - 1]),
                        "list each time once, in ascending order");
            }
        }
        checkExtent(element, times[0], times[times.length - 1], run);
        return curve(times, values);
    }

    private PiecewiseCubic curve(double[] times, double[] values) {
        return new PiecewiseCubic(times, values, between, outside.orElse(PiecewiseCubic.Extrapolation.HOLD), period);
    }

    private void checkExtent(int element, double from, double to, TimeGrid run) {
        String hint = "add points, or say what holds there with 'outside: hold', 'zero' or 'repeat'";
        if (outside.isEmpty() && from > run.plusRoundOff(run.start())) {
            throw invalid(element, "begins at " + run.describe(from) + ", after the run does", hint);
        }
        if (outside.isEmpty() && between != PiecewiseCubic.Interpolation.STEP && run.plusRoundOff(to) < run.end()) {
            throw invalid(element, "ends at " + run.describe(to) + ", before the run does", hint);
        }
        if (to - from > period * (1 + 1e-12)) {
            throw invalid(
                    element,
                    "has points that are " + NumberText.rounded(to - from, 10)
                            + " apart, which is more than its period",
                    "give the points of one period only");
        }
    }

    private InvalidInputException invalid(int element, String cause, String hint) {
        return new InvalidInputException(
                ErrorCode.BAD_VALUE, span, "the input '" + family.names().get(element) + "' " + cause, hint);
    }

    /** Returns an element's value at a time, as an expression of parameters. A curve is linear in its values. */
    public Expr valueAt(int element, double time, TimeGrid run) {
        Series points = series.get(element);
        if (!points.times.expressions.isEmpty()) {
            throw invalid(
                    element,
                    "has times that depend on parameters, so a starting value cannot use it",
                    "write the starting value with the parameters themselves");
        }
        double[] times = points.times.constants;
        for (int i = 1; i < times.length; i++) {
            if (!(times[i] > times[i - 1])) {
                // This is reported when the scenarios are checked.
                return Expr.ONE;
            }
        }
        double at = between == PiecewiseCubic.Interpolation.STEP ? run.plusRoundOff(time) : time;
        Expr value = Expr.of(curve(times, points.values.constants).valueAt(at));
        for (int i = 0; i < points.values.positions.length; i++) {
            double[] unit = new double[times.length];
            unit[points.values.positions[i]] = 1;
            value = value.plus(
                    points.values.expressions.get(i).times(curve(times, unit).valueAt(at)));
        }
        return value;
    }
}
