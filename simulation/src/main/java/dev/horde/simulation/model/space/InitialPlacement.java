package dev.horde.simulation.model.space;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.math.KahanSum;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * The initial spatial distribution of a compartment. Either its count is divided among spots, or a profile gives its
 * local value as an expression of position.
 */
public record InitialPlacement(List<Spot> spots, Optional<Expr> profile, Span span) {
    /**
     * One component of a placement. Its numbers are expressions of parameters.
     *
     * @param gaussian x, y and the standard deviation; empty for a uniform distribution
     * @param clamped whether what the Gaussian puts beyond the area starts on its edge
     * @param within the spot is restricted to this region
     * @param outside the spot excludes this region
     */
    public record Spot(
            List<Expr> gaussian,
            boolean clamped,
            Optional<Region> within,
            Optional<Region> outside,
            Expr share,
            Span span) {
        public boolean allows(double x, double y) {
            return (within.isEmpty() || within.get().contains(x, y))
                    && (outside.isEmpty() || !outside.get().contains(x, y));
        }
    }

    /**
     * A spot evaluated for one member. The fractions of a placement add up to 1. {@code sd} is infinite for a uniform
     * distribution.
     */
    public record EvaluatedSpot(Spot spot, double x, double y, double sd, double fraction) {}

    public static InitialPlacement uniform(Span span) {
        return new InitialPlacement(
                List.of(new Spot(List.of(), false, Optional.empty(), Optional.empty(), Expr.ONE, span)),
                Optional.empty(),
                span);
    }

    /**
     * Evaluates the spots for these parameters. Throws an {@code InvalidInputException} if a centre is outside the
     * area, or if a share or a standard deviation is invalid.
     */
    public List<EvaluatedSpot> evaluate(String compartment, SpatialDomain space, double[] parameters) {
        ToDoubleFunction<Expr> lookUp = variable -> parameters[variable.index()];
        double[] shares = new Evaluator(spots.stream().map(Spot::share).toList()).evaluate(lookUp);
        double total = KahanSum.of(shares);
        if (!(total > 0 && Double.isFinite(total)) || DoubleStream.of(shares).anyMatch(share -> share < 0)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    span,
                    "the shares of " + compartment + " must be finite, not negative and not all 0",
                    "set each share to the number of individuals that start there");
        }
        List<EvaluatedSpot> evaluated = new ArrayList<>();
        for (Spot spot : spots) {
            double[] centreAndSd = spot.gaussian.isEmpty()
                    ? new double[] {0, 0, Double.POSITIVE_INFINITY}
                    : new Evaluator(spot.gaussian).evaluate(lookUp);
            space.requireInside("the start of " + compartment, centreAndSd[0], centreAndSd[1], spot.span);
            if (!(centreAndSd[2] >= 0)) {
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        spot.span,
                        "the sd of " + compartment + " is " + NumberText.exact(centreAndSd[2]),
                        "give one of at least 0");
            }
            if (spot.clamped && Double.isInfinite(centreAndSd[2])) {
                throw new InvalidInputException(
                        ErrorCode.BAD_VALUE,
                        spot.span,
                        "the sd of " + compartment + " is infinite, so it cannot be clamped",
                        "give a finite one, or leave 'clamp' out for an even spread");
            }
            evaluated.add(new EvaluatedSpot(
                    spot, centreAndSd[0], centreAndSd[1], centreAndSd[2], shares[evaluated.size()] / total));
        }
        return evaluated;
    }
}
