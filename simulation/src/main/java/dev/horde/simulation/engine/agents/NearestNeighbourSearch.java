package dev.horde.simulation.engine.agents;

import dev.horde.simulation.model.space.SpatialDomain;
import java.util.ArrayList;
import java.util.List;

/**
 * A nearest-neighbour search. For each agent of one group, it finds the nearest agent of the target groups that is in
 * sight. It uses the positions at the time when it was prepared.
 */
final class NearestNeighbourSearch {
    private static final int NOBODY = Integer.MAX_VALUE;

    /**
     * Searching outwards from the targets is faster if the seekers outnumber them by this factor, and few targets are
     * in sight of each seeker.
     */
    private static final int RARER = 3;

    private static final double FEW_IN_SIGHT = 6;

    /** The displacement to the agent that was last found, and its squared length. */
    double east;

    double north;
    double square;
    private int id;

    private final AgentArrays[] crowds;
    private final SpatialDomain space;
    private final NeighbourIndex neighbours;
    private final List<CellList> lists = new ArrayList<>();
    private List<Integer> sought = List.of();
    private int group;
    private boolean known;
    private int[] ids = {};

    /** For each seeker, the values of dx, dy and the squared distance, if they are precomputed. */
    private double[] ways = {};

    NearestNeighbourSearch(AgentArrays[] crowds, NeighbourIndex neighbours, SpatialDomain space) {
        this.crowds = crowds;
        this.neighbours = neighbours;
        this.space = space;
    }

    /**
     * Prepares the search, and must be called before any agent moves. {@code sight} is infinite if it differs between
     * the seekers. Searching from the seekers and searching from the targets give the same result.
     */
    void prepare(int seekers, List<Integer> others, double sight) {
        group = seekers;
        sought = others;
        int count = 0;
        for (int other : others) {
            count += crowds[other].size;
        }

        known = count > 0
                && count * RARER < crowds[group].size
                && neighbours.images() == 1
                && space.dimensions() == 2
                && count * Math.PI * sight * sight < FEW_IN_SIGHT * space.width() * space.height();
        lists.clear();
        if (known) {
            findAll(sight);
        } else {
            others.forEach(other -> lists.add(neighbours.list(other)));
        }
    }

    /**
     * Returns whether any target other than the agent itself is in sight. If so, the displacement to the nearest one is
     * left in {@link #east}, {@link #north} and {@link #square}.
     */
    boolean find(int index, double sight) {
        if (known) {
            east = ways[3 * index];
            north = ways[3 * index + 1];
            square = ways[3 * index + 2];
            return ids[index] != NOBODY;
        }
        AgentArrays agents = crowds[group];
        square = sight * sight;
        id = NOBODY;
        for (int g = 0; g != lists.size(); g++) {
            for (int image = 0; image != neighbours.images() && lists.get(g).size > 0; image++) {
                search(
                        lists.get(g),
                        crowds[sought.get(g)].ids,
                        agents.x()[index] + neighbours.shiftX(image),
                        agents.y()[index] + neighbours.shiftY(image),
                        agents.ids[index]);
            }
        }
        return id != NOBODY;
    }

    private void findAll(double sight) {
        AgentArrays seekers = crowds[group];
        if (ids.length < seekers.capacity()) {
            ids = new int[seekers.capacity()];
            ways = new double[3 * ids.length];
        }
        for (int i = 0; i < seekers.size; i++) {
            ids[i] = NOBODY;
            ways[3 * i + 2] = sight * sight;
        }
        CellList list = neighbours.list(group);
        for (int other : sought) {
            AgentArrays agents = crowds[other];
            for (int j = 0; j < agents.size; j++) {
                show(list, agents.x()[j], agents.y()[j], agents.ids[j], sight);
            }
        }
    }

    /** Offers one target as a candidate to every seeker that can see it. */
    private void show(CellList list, double x, double y, int shown, double sight) {
        double reach = sight * (1 + 1e-12);
        int first = list.column(x - reach);
        int after = list.column(x + reach) + 1;
        for (int row = list.row(y - reach), end = list.row(y + reach) + 1; row != end; row++) {
            for (int at = list.start(row, first), stop = list.start(row, after); at != stop; at++) {
                double dx = x - list.xs[at];
                double dy = y - list.ys[at];
                double apart = dx * dx + dy * dy;
                int i = list.order[at];
                if (apart < ways[3 * i + 2] || (apart == ways[3 * i + 2] && shown < ids[i])) {
                    ids[i] = shown;
                    ways[3 * i] = dx;
                    ways[3 * i + 1] = dy;
                    ways[3 * i + 2] = apart;
                }
            }
        }
    }

    /** Searches in circles of growing radius, until a circle contains the nearest target or the whole grid. */
    private void search(CellList list, int[] others, double x, double y, int ownId) {
        double outside = list.distanceTo(x, y);
        int seen = 0;
        for (double reach = outside, more = list.side(); reach * reach <= square && seen < list.size; more *= 2) {
            reach = outside + more;
            double limit = Math.min(reach, Math.sqrt(square) * (1 + 1e-12));
            seen = 0;
            for (int row = list.row(y - limit), end = list.row(y + limit) + 1; row != end; row++) {
                double gap = list.gap(row, y);
                double half = Math.sqrt(Math.max(0, limit * limit - gap * gap));
                for (int at = list.start(row, list.column(x - half)), stop = list.start(row, list.column(x + half) + 1);
                        at != stop;
                        at++, seen++) {
                    double dx = list.xs[at] - x;
                    double dy = list.ys[at] - y;
                    double apart = dx * dx + dy * dy;
                    if (apart <= square) {
                        consider(others[list.order[at]], dx, dy, apart, ownId);
                    }
                }
            }
        }
    }

    /** Ties are broken by id, so that no direction is favoured. */
    private void consider(int other, double dx, double dy, double apart, int ownId) {
        if (other != ownId && (apart < square || other < id)) {
            id = other;
            square = apart;
            east = dx;
            north = dy;
        }
    }
}
