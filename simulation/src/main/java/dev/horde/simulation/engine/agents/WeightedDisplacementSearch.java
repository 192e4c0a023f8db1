package dev.horde.simulation.engine.agents;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The search of {@code from: all}. It adds up the displacements to all targets in sight, each weighted by 1 - distance
 * / sight. That has the direction of the weights sight - distance, and is also defined for unlimited sight. With
 * periodic walls each target counts once, at its nearest image.
 */
final class WeightedDisplacementSearch extends TargetSearch {
    /** A component that is this small beside the sum of its terms' lengths has cancelled, except for round-off. */
    private static final double CANCELLED = 1e-12;

    private final AgentArrays[] groups;
    private final SpatialIndex spatialIndex;
    private final IntFunction<CellList> visible;
    private final List<CellList> lists = new ArrayList<>();
    private int group;
    private int ownList;
    private boolean seen;
    private double sumOfLengths;

    /** {@code visible} gives the agents of a group that the seekers do not ignore. */
    WeightedDisplacementSearch(AgentArrays[] groups, SpatialIndex spatialIndex, IntFunction<CellList> visible) {
        this.groups = groups;
        this.spatialIndex = spatialIndex;
        this.visible = visible;
    }

    @Override
    void prepare(int seekers, List<Integer> others, double sight) {
        List<Integer> targets = others.stream().distinct().toList();
        group = seekers;
        ownList = targets.indexOf(seekers);
        lists.clear();
        targets.forEach(other -> lists.add(visible.apply(other)));
    }

    @Override
    boolean find(int index, double sight) {
        double x = groups[group].x()[index];
        double y = groups[group].y()[index];
        seen = false;
        sumOfLengths = 0;
        foundDx = 0;
        foundDy = 0;
        for (int images = spatialIndex.imagesWithin(x, y, sight); images != 0; images &= images - 1) {
            int image = Integer.numberOfTrailingZeros(images);
            for (int g = 0; g != lists.size(); g++) {
                add(
                        lists.get(g),
                        x + spatialIndex.shiftX(image),
                        y + spatialIndex.shiftY(image),
                        sight,
                        g == ownList ? index : -1);
            }
        }
        foundDx = Math.abs(foundDx) > CANCELLED * sumOfLengths ? foundDx : 0;
        foundDy = Math.abs(foundDy) > CANCELLED * sumOfLengths ? foundDy : 0;
        foundSquaredDistance = foundDx * foundDx + foundDy * foundDy;
        return seen;
    }

    private void add(CellList list, double x, double y, double sight, int ownIndex) {
        double halfX = spatialIndex.halfPeriodX();
        double halfY = spatialIndex.halfPeriodY();
        double reachX = Math.min(sight, halfX);
        double reachY = Math.min(sight, halfY);
        double inverseSight = 1 / sight;
        int first = list.column(x - reachX);
        int after = list.column(x + reachX) + 1;
        for (int row = list.row(y - reachY), end = list.row(y + reachY) + 1; row != end; row++) {
            for (int at = list.start(row, first), stop = list.start(row, after); at != stop; at++) {
                double dx = list.xs[at] - x;
                double dy = list.ys[at] - y;
                double squaredDistance = dx * dx + dy * dy;
                if (squaredDistance < sight * sight && list.order[at] != ownIndex) {
                    double distance = Math.sqrt(squaredDistance);
                    double weight = (1 - distance * inverseSight) * share(dx, halfX) * share(dy, halfY);
                    foundDx += weight * dx;
                    foundDy += weight * dy;
                    sumOfLengths += weight * distance;
                    seen = true;
                }
            }
        }
    }

    /** Returns how much an image counts. A target that is exactly half a period away has two nearest images. */
    private static double share(double gap, double halfPeriod) {
        return Math.abs(gap) < halfPeriod ? 1 : Math.abs(gap) == halfPeriod ? 0.5 : 0;
    }
}
