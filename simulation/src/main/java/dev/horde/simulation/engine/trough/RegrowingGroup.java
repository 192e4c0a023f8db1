package dev.horde.simulation.engine.trough;

import dev.horde.simulation.expression.Expr;
import java.util.List;

/**
 * A self-reproducing group of compartments that may fall to a tiny value and later grow back. The time of the next wave
 * depends on the logarithm of that value, so an absolute tolerance is not enough for them.
 *
 * @param chains the group, split into the parts whose members pass into one another, such as one region's E and I. One
 *     part can be far smaller than another and still matter
 * @param inflow what enters the group while it is empty, such as imported cases
 * @param scalable whether the model allows a {@link TroughScaling} of the group
 */
public record RegrowingGroup(List<Integer> compartments, List<List<Integer>> chains, Expr inflow, boolean scalable) {
    /** The sum of the magnitudes of some compartments. */
    public static Expr size(List<Integer> compartments, List<Expr> state) {
        return Expr.sum(compartments.stream().map(i -> state.get(i).abs()).toList());
    }
}
