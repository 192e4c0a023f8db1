package dev.horde.simulation.model;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.random.Distribution;
import dev.horde.simulation.random.RandomStream;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * How long each individual stays in a compartment, for a flow that has a duration in place of a rate.
 *
 * @param distribution that of a {@link Kind#DRAWN} duration
 * @param arguments expressions of parameters: the length, the stages and the mean, or those of the distribution
 */
public record Duration(Kind kind, Optional<Distribution> distribution, List<Expr> arguments, Span span) {
    public enum Kind {
        FIXED,
        ERLANG,
        DRAWN
    }

    public static final String ERLANG_USAGE = "erlang(stages, mean)";

    public Duration map(UnaryOperator<Expr> transform) {
        return withArguments(arguments.stream().map(transform).toList());
    }

    public Duration withArguments(List<Expr> others) {
        return new Duration(kind, distribution, others, span);
    }

    /** The name of its distribution, or nothing if it is fixed. */
    public String label() {
        return kind == Kind.ERLANG
                ? "erlang"
                : distribution.map(Distribution::label).orElse("");
    }

    /** Returns the values of the arguments for each element of a flow's domain. Throws if any are invalid. */
    public double[][] argumentsAt(double[] parameters, Domain domain) {
        List<double[]> columns =
                ParameterFunction.evaluate(arguments, Collections.nCopies(arguments.size(), domain), parameters);
        double[][] rows = new double[domain.length()][arguments.size()];
        for (int element = 0; element < rows.length; element++) {
            for (int a = 0; a < columns.size(); a++) {
                rows[element][a] = columns.get(a)[element];
            }
            check(rows[element]);
        }
        return rows;
    }

    private void check(double[] a) {
        String needs = switch (kind) {
            case FIXED -> a[0] > 0 ? "" : "a length above 0";
            case ERLANG ->
                a[0] >= 1 && a[0] <= Limits.ERLANG_STAGES && a[0] == Math.rint(a[0]) && a[1] > 0
                        ? ""
                        : "a whole number of stages from 1 to " + NumberText.grouped(Limits.ERLANG_STAGES)
                                + ", and a mean above 0";
            case DRAWN ->
                !distribution.orElseThrow().accepts(a)
                        ? "finite numbers, with " + distribution.orElseThrow().constraint()
                        : lowest(a) < 0 ? "a distribution of times that are at least 0" : "";
        };
        if (!needs.isEmpty()) {
            String given = DoubleStream.of(a)
                    .mapToObj(x -> Double.isNaN(x) ? "not a number" : NumberText.exact(x))
                    .collect(Collectors.joining(", "));
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    span,
                    "a duration cannot be " + (kind == Kind.FIXED ? given : label() + "(" + given + ")"),
                    "give " + needs);
        }
    }

    /**
     * The lowest value of a distribution that can reach below 0. For a normal one it is the mean, since its tail is cut
     * off.
     */
    private double lowest(double[] a) {
        return switch (distribution.orElseThrow()) {
            case UNIFORM, TRIANGULAR, NORMAL -> a[0];
            case CHOICE -> DoubleStream.of(a).min().orElseThrow();
            default -> 0;
        };
    }

    public double draw(double[] a, RandomStream random) {
        return switch (kind) {
            case FIXED -> a[0];
            case ERLANG -> a[1] * random.unitGamma(a[0]);
            case DRAWN -> Math.max(0, distribution.orElseThrow().draw(a, random));
        };
    }

    /** The probability that a stay lasts longer than this. */
    public double survival(double[] a, double time) {
        return switch (kind) {
            case FIXED -> time < a[0] ? 1 : 0;
            case ERLANG -> Distribution.GAMMA.survival(new double[] {a[0], a[1] / a[0]}, time);
            case DRAWN -> distribution.orElseThrow().survival(a, time);
        };
    }

    /** The Erlang duration with about the same mean and variance, as a sweep would give it. */
    public String nearestErlang(double[] a) {
        if (kind == Kind.FIXED) {
            return "erlang(20, " + NumberText.rounded(a[0], 4) + ")";
        }
        RandomStream random = new RandomStream().start(0, 0, RandomStream.DYNAMICS);
        double[] draws =
                DoubleStream.generate(() -> draw(a, random)).limit(100_000).toArray();
        double mean = KahanSum.of(draws) / draws.length;
        double variance = KahanSum.of(DoubleStream.of(draws).map(x -> (x - mean) * (x - mean))) / draws.length;
        return "erlang(" + Math.max(1, Math.min(100, Math.round(mean * mean / variance))) + ", "
                + NumberText.rounded(mean, 2) + ")";
    }
}
