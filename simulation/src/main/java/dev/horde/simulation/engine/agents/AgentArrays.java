package dev.horde.simulation.engine.agents;

import dev.horde.simulation.codegen.VectorSupport;
import java.util.Arrays;
import java.util.List;

/** The agents of one group, in flat arrays with room to spare, so that a kernel may run past the last. */
final class AgentArrays {
    private static final int X = 0;
    private static final int Y = 1;
    private static final int EAST = 2;
    private static final int NORTH = 3;
    private static final int FIRST_TRAIT = 4;

    int size;
    int[] ids = {};
    /** Steps for which the heading is still held. */
    int[] held = {};

    private final double[][] columns;

    AgentArrays(int traits) {
        columns = new double[FIRST_TRAIT + traits][0];
    }

    double[] x() {
        return columns[X];
    }

    double[] y() {
        return columns[Y];
    }

    /** With {@link #north}, the heading of a random walk. */
    double[] east() {
        return columns[EAST];
    }

    double[] north() {
        return columns[NORTH];
    }

    double[] trait(int index) {
        return columns[FIRST_TRAIT + index];
    }

    int capacity() {
        return ids.length;
    }

    /** Gives the newcomer's index. */
    int add(int id, double x, double y) {
        if (size == ids.length) {
            int capacity = (size + size / 2 + 8 * VectorSupport.WIDEST) & -VectorSupport.WIDEST;
            ids = Arrays.copyOf(ids, capacity);
            held = Arrays.copyOf(held, capacity);
            Arrays.setAll(columns, column -> Arrays.copyOf(columns[column], capacity));
        }
        ids[size] = id;
        held[size] = 0;
        columns[X][size] = x;
        columns[Y][size] = y;
        return size++;
    }

    /** Takes a copy of another crowd's agent, who keeps its traits but will pick a new heading. */
    int adopt(AgentArrays from, int index) {
        int added = add(from.ids[index], from.x()[index], from.y()[index]);
        for (int column = FIRST_TRAIT; column < columns.length; column++) {
            columns[column][added] = from.columns[column][index];
        }
        return added;
    }

    /** The last agent takes the place of the one that goes. */
    void remove(int index) {
        size--;
        ids[index] = ids[size];
        held[index] = held[size];
        for (double[] column : columns) {
            column[index] = column[size];
        }
    }

    /** Puts the agent at {@code order[i]} at i. The two scratch arrays must hold the crowd. */
    void reorder(int[] order, double[] reals, int[] wholes) {
        for (double[] column : columns) {
            System.arraycopy(column, 0, reals, 0, size);
            for (int i = 0; i < size; i++) {
                column[i] = reals[order[i]];
            }
        }
        for (int[] column : List.of(ids, held)) {
            System.arraycopy(column, 0, wholes, 0, size);
            for (int i = 0; i < size; i++) {
                column[i] = wholes[order[i]];
            }
        }
    }
}
