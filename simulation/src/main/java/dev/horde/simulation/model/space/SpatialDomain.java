package dev.horde.simulation.model.space;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.Node;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The spatial domain of a model: a line or a rectangle that starts at the origin. A line has height 0.
 *
 * @param placements the initial placements, keyed by compartment; a compartment without one is spread uniformly
 */
public record SpatialDomain(
        double width,
        double height,
        Walls walls,
        List<Region> regions,
        Map<Integer, InitialPlacement> placements,
        Span span) {
    public enum Walls {
        CLOSED,
        PERIODIC,
        /** Agents start in the area, and may leave it. */
        NONE
    }

    /** The index of the first position variable that is a region. The variables before it are x and y. */
    public static final int FIRST_REGION = 2;

    public int dimensions() {
        return height == 0 ? 1 : 2;
    }

    public List<String> positionNames() {
        return positionNames(regions);
    }

    static List<String> positionNames(List<Region> regions) {
        return Stream.concat(Stream.of("x", "y"), regions.stream().map(Region::name))
                .toList();
    }

    /** Returns the value of a {@link VariableKind#SPATIAL} variable at a point. */
    public double positionVariable(int index, double x, double y) {
        return index == 0
                ? x
                : index == 1 ? y : regions.get(index - FIRST_REGION).contains(x, y) ? 1 : 0;
    }

    public boolean contains(double x, double y) {
        return x >= 0 && x <= width && y >= 0 && y <= height;
    }

    public Region region(Node name) {
        return regions.get(regions.stream()
                .map(Region::name)
                .toList()
                .indexOf(name.scalar("a region")
                        .oneOf("a region", regions.stream().map(Region::name).toList())));
    }

    /**
     * Returns a probe's x and y for these parameter values. Throws an {@code InvalidInputException} if the probe is not
     * in the area.
     */
    public double[] probePoint(Expr probe, double[] parameters) {
        double[] point = new Evaluator(probe.args().subList(1, 3)).evaluate(variable -> parameters[variable.index()]);
        if (Double.isNaN(point[1]) != (dimensions() == 1)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    span,
                    "a probe needs " + NumberText.counted(dimensions(), "coordinate") + " in this space",
                    dimensions() == 1 ? "write probe(X, x)" : "write probe(X, x, y)");
        }
        point[1] = dimensions() == 1 ? 0 : point[1];
        requireInside("a probe", point[0], point[1], span);
        return point;
    }

    void requireInside(String what, double x, double y, Span where) {
        if (!contains(x, y)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    where,
                    what + " at " + formatPoint(x, y) + " is outside the area, which reaches from " + formatPoint(0, 0)
                            + " to " + formatPoint(width, height),
                    "move it inside, or make space.size larger");
        }
    }

    private String formatPoint(double x, double y) {
        return dimensions() == 1
                ? NumberText.rounded(x, 6)
                : "(" + NumberText.rounded(x, 6) + ", " + NumberText.rounded(y, 6) + ")";
    }
}
