package dev.horde.simulation.engine.agents;

import dev.horde.simulation.model.space.SpatialDomain;
import java.util.ArrayList;
import java.util.List;

/** Finds, for the agents of one group, the nearest of some others in sight, as all stood when it was prepared. */
final class NearestNeighbourSearch {
    private static final int NOBODY = Integer.MAX_VALUE;

    /** Searching from the side of those who are sought pays if they are this much rarer, and few are in anyone's sight. */
    private static final int RARER = 3;

    private static final double FEW_IN_SIGHT = 6;

    /** The way to the one who was last found, and its squared length. */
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

    /** East, north and square for each seeker, where they are known beforehand. */
    private double[] ways = {};

    NearestNeighbourSearch(AgentArrays[] crowds, NeighbourIndex neighbours, SpatialDomain space) {
        this.crowds = crowds;
        this.neighbours = neighbours;
        this.space = space;
    }

    /** Before anyone moves. {@code sight} is infinite if the seekers differ in it. Either way of searching finds the same. */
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

    /** Whether anyone but the agent itself is in sight. If so, the way to the nearest is left in the fields. */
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

    /** Offers one who is sought to all who can see it. */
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

    /** In ever wider circles, until one holds the nearest or the whole grid. */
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

    /** Ties go by id, so that no direction is favoured. */
    private void consider(int other, double dx, double dy, double apart, int ownId) {
        if (other != ownId && (apart < square || other < id)) {
            id = other;
            square = apart;
            east = dx;
            north = dy;
        }
    }
}
