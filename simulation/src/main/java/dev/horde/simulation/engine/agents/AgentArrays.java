package dev.horde.simulation.engine.agents;

import dev.horde.simulation.codegen.VectorSupport;
import java.util.Arrays;
import java.util.List;

/**
 * The agents of one group, stored as a structure of arrays. The arrays have spare capacity, so that a kernel may run
 * past the last agent.
 */
final class AgentArrays {
    /** The exit of an agent that has none yet. */
    static final double NO_EXIT = -1;

    private static final int X = 0;
    private static final int Y = 1;
    private static final int HEADING_X = 2;
    private static final int HEADING_Y = 3;
    private static final int FIRST_TRAIT = 4;

    int size;
    int[] ids = {};
    /** The number of further steps for which each agent keeps its heading. */
    int[] holdSteps = {};

    private final double[][] columns;

    /** The columns of the exits follow the traits, in a model with durations. */
    private final int afterTraits;

    AgentArrays(int traits, boolean hasDurations) {
        afterTraits = FIRST_TRAIT + traits;
        columns = new double[afterTraits + (hasDurations ? 2 : 0)][0];
    }

    /** The flow by which each agent will leave after its duration. */
    double[] exitFlow() {
        return columns[afterTraits];
    }

    double[] exitTime() {
        return columns[afterTraits + 1];
    }

    double[] x() {
        return columns[X];
    }

    double[] y() {
        return columns[Y];
    }

    /** Returns the x component of each agent's random-walk heading. {@link #headingY} returns the y component. */
    double[] headingX() {
        return columns[HEADING_X];
    }

    double[] headingY() {
        return columns[HEADING_Y];
    }

    double[] trait(int index) {
        return columns[FIRST_TRAIT + index];
    }

    int capacity() {
        return ids.length;
    }

    /** Adds an agent and returns its index. */
    int add(int id, double x, double y) {
        if (size == ids.length) {
            int capacity = (size + size / 2 + 8 * VectorSupport.MAX_WIDTH) & -VectorSupport.MAX_WIDTH;
            ids = Arrays.copyOf(ids, capacity);
            holdSteps = Arrays.copyOf(holdSteps, capacity);
            Arrays.setAll(columns, column -> Arrays.copyOf(columns[column], capacity));
        }
        ids[size] = id;
        holdSteps[size] = 0;
        columns[X][size] = x;
        columns[Y][size] = y;
        if (columns.length > afterTraits) {
            exitFlow()[size] = NO_EXIT;
        }
        return size++;
    }

    /**
     * Adds a copy of an agent from another group, and returns its index. The agent keeps its traits but will pick a new
     * heading.
     */
    int addCopy(AgentArrays from, int index) {
        int added = add(from.ids[index], from.x()[index], from.y()[index]);
        for (int column = FIRST_TRAIT; column < afterTraits; column++) {
            columns[column][added] = from.columns[column][index];
        }
        return added;
    }

    /** Removes an agent by moving the last agent into its position. */
    void remove(int index) {
        size--;
        ids[index] = ids[size];
        holdSteps[index] = holdSteps[size];
        for (double[] column : columns) {
            column[index] = column[size];
        }
    }

    /** Moves the agent at {@code order[i]} to index i. The two scratch arrays must have room for all agents. */
    void reorder(int[] order, double[] doubleScratch, int[] intScratch) {
        for (double[] column : columns) {
            System.arraycopy(column, 0, doubleScratch, 0, size);
            for (int i = 0; i < size; i++) {
                column[i] = doubleScratch[order[i]];
            }
        }
        for (int[] column : List.of(ids, holdSteps)) {
            System.arraycopy(column, 0, intScratch, 0, size);
            for (int i = 0; i < size; i++) {
                column[i] = intScratch[order[i]];
            }
        }
    }
}
