package dev.horde.simulation.engine.pde;

import dev.horde.simulation.engine.trough.ChainResolution;
import dev.horde.simulation.engine.trough.RegrowingGroup;
import dev.horde.simulation.math.KahanSum;
import java.util.Arrays;
import java.util.List;

/** The sizes that the smallest tolerances follow down into a trough, for the compartments that can grow back. */
final class TroughTolerances {
    private final List<RegrowingGroup> groups;
    private final double[] groupSizes;
    private final double[] previousScales;

    /** Whether each chain is {@linkplain ChainResolution resolved}, by its first compartment. */
    private final boolean[] resolved;

    /** For each compartment, the size that its tolerance follows, or 0 if there is none. */
    private final double[] sizes;

    TroughTolerances(List<RegrowingGroup> groups, int compartments) {
        this.groups = groups;
        groupSizes = new double[groups.size()];
        previousScales = new double[compartments];
        resolved = new boolean[compartments];
        sizes = new double[compartments];
    }

    /** Begins a member. */
    void reset() {
        Arrays.fill(previousScales, Double.POSITIVE_INFINITY);
    }

    /** Takes note of the compartments' mean densities before a step. */
    void measure(double[] scales) {
        for (int g = 0; g < groupSizes.length; g++) {
            groupSizes[g] = KahanSum.of(groups.get(g).compartments().stream().mapToDouble(i -> scales[i]));
            for (List<Integer> chain : groups.get(g).chains()) {
                int first = chain.get(0);
                resolved[first] = scales[first] > 0
                        && (resolved[first] || scales[first] < ChainResolution.MAX_GROWTH * previousScales[first]);
                previousScales[first] = scales[first];
                for (int i : chain) {
                    sizes[i] = resolved[first] ? scales[first] : groupSizes[g];
                }
            }
        }
    }

    /** Drops the bounds for a step that is passing a jump. */
    void suspend() {
        Arrays.fill(resolved, false);
        Arrays.fill(sizes, 0);
    }

    double size(int compartment) {
        return sizes[compartment];
    }

    /** The mean density of each group. */
    double[] groupSizes() {
        return groupSizes;
    }
}
