package dev.horde.simulation.engine.trough;

import dev.horde.simulation.expression.Expr;
import java.util.List;

/**
 * A self-reproducing group of compartments that may fall to a tiny value and later grow back. The time of the next wave
 * depends on the logarithm of that value, so an absolute tolerance is not enough for them.
 *
 * @param chains the group, split into parts. The first compartment of each can be far smaller than the rest of the group
 *     and still matter, as one region's I can. The others, such as its E, matter only by passing into the first. There are
 *     none if this is a part of an earlier group, and is only watched for a trough of its own
 * @param inflow what enters the group while it is empty, such as imported cases
 * @param scalable whether the model allows a {@link TroughScaling} of the group
 */
public record RegrowingGroup(List<Integer> compartments, List<List<Integer>> chains, Expr inflow, boolean scalable) {
    /** The sum of the magnitudes of some compartments. */
    public static Expr size(List<Integer> compartments, List<Expr> state) {
        return Expr.sum(
                compartments.stream().map(i -> state.get(i).abs().total()).toList());
    }
}
