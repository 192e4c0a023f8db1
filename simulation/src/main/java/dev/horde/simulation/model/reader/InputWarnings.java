package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.math.PiecewiseCubic;
import dev.horde.simulation.model.Input;
import dev.horde.simulation.model.TimeGrid;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/** Warns of inputs that are valid, but probably do not have the values that were meant. */
final class InputWarnings {
    private static final double[] NO_PARAMETERS = {};

    private InputWarnings() {}

    /** Looks at the first element that has each fault. Points that depend on parameters are not known yet. */
    static void add(Input input, TimeGrid run, DiagnosticCollector diagnostics) {
        if (!input.expressions().isEmpty()) {
            return;
        }
        List<IntFunction<Optional<String>>> checks = List.of(
                element -> missesTheRun(input, element, run),
                element -> neverDrops(input, element, run),
                element -> undershoots(input, element, run));
        for (IntFunction<Optional<String>> check : checks) {
            for (int element = 0; element < input.series().size(); element++) {
                Optional<String> fault = check.apply(element);
                if (fault.isPresent()) {
                    diagnostics.warn("The input '" + input.family().names().get(element) + "' " + fault.get());
                    break;
                }
            }
        }
    }

    private static Optional<String> missesTheRun(Input input, int element, TimeGrid run) {
        double[] times = input.series().get(element).times().at(NO_PARAMETERS);
        double last = times[times.length - 1];
        return times.length > 1
                        && input.period() == Double.POSITIVE_INFINITY
                        && (times[0] > run.end() || last < run.start())
                ? Optional.of("has all its points outside the run, from " + run.describe(times[0]) + " to "
                        + run.describe(last)
                        + ". Check that its times count from the same start, and in the same unit.")
                : Optional.empty();
    }

    private static Optional<String> neverDrops(Input input, int element, TimeGrid run) {
        Input.Series points = input.series().get(element);
        int last = points.times().size() - 1;
        double time = points.times().at(NO_PARAMETERS)[last];
        return input.between() == PiecewiseCubic.Interpolation.STEP
                        && input.outside().equals(Optional.of(PiecewiseCubic.Extrapolation.ZERO))
                        && time < run.end()
                        && points.values().at(NO_PARAMETERS)[last] != 0
                ? Optional.of(
                        "keeps its last value from " + run.describe(time)
                                + " on, since a step holds until the next even with 'outside: zero'. If it should stop, add a point with the value 0.")
                : Optional.empty();
    }

    private static Optional<String> undershoots(Input input, int element, TimeGrid run) {
        Input.Series points = input.series().get(element);
        if (input.between() != PiecewiseCubic.Interpolation.SPLINE
                || DoubleStream.of(points.values().at(NO_PARAMETERS)).anyMatch(value -> value < 0)) {
            return Optional.empty();
        }
        PiecewiseCubic curve = input.curve(element, NO_PARAMETERS, run);
        double[] times = points.times().at(NO_PARAMETERS);
        for (int i = 1; i < times.length; i++) {
            for (double fraction : new double[] {0.1, 0.5, 0.9}) {
                double time = times[i - 1] + fraction * (times[i] - times[i - 1]);
                if (curve.valueAt(time) < 0) {
                    return Optional.of("has no negative value, but its spline falls below 0 near " + run.describe(time)
                            + ". Use 'between: linear', or put max(0, ...) around it.");
                }
            }
        }
        return Optional.empty();
    }
}
