package dev.horde.simulation.engine.agents;

import dev.horde.simulation.model.space.SpatialDomain;
import java.util.Arrays;

/**
 * A cell list for neighbour searches: the positions of a group's agents, sorted by the cells of a grid. The cells of a
 * row are adjacent in memory, so a search scans a few contiguous ranges. There are never many more cells than agents,
 * so sorting takes time linear in the number of agents. The list is a snapshot, and does not change when the agents
 * move.
 */
final class CellList {
    int size;
    double[] xs = {};
    double[] ys = {};
    /** Each agent's index in its group. */
    int[] order = {};

    private int[] cells = {};
    private int[] cellStarts = {};
    private int columns;
    private int rows;
    private double left;
    private double bottom;
    private double right;
    private double top;
    private double cellSize;
    private double inverseCellSize;

    /**
     * Rebuilds the list with cells that are at least {@code minCellSize} wide. In a space without walls, the grid
     * covers only the bounding box of the agents.
     */
    void rebuild(AgentArrays agents, SpatialDomain space, double minCellSize) {
        size = agents.size;
        double[] x = agents.x();
        double[] y = agents.y();
        computeBounds(x, y, space);
        double width = right - left;
        double height = top - bottom;
        double maxCells = Math.max(1, size);
        cellSize = Math.max(
                Math.max(minCellSize, Double.MIN_NORMAL),
                Math.max(Math.sqrt(width * height / maxCells), (width + height) / maxCells));
        inverseCellSize = 1 / cellSize;
        columns = 1 + (int) (width * inverseCellSize);
        rows = 1 + (int) (height * inverseCellSize);
        int count = columns * rows;
        if (xs.length < agents.capacity()) {
            xs = new double[agents.capacity()];
            ys = new double[xs.length];
            order = new int[xs.length];
            cells = new int[xs.length];
        }
        if (cellStarts.length < count + 2) {
            cellStarts = new int[2 * count + 2];
        }
        Arrays.fill(cellStarts, 0, count + 2, 0);
        for (int i = 0; i < size; i++) {
            int cell = ((int) ((y[i] - bottom) * inverseCellSize)) * columns + (int) ((x[i] - left) * inverseCellSize);
            cells[i] = cell;
            cellStarts[cell + 2]++;
        }
        for (int cell = 2, sum = 0; cell < count + 2; cell++) {
            sum += cellStarts[cell];
            cellStarts[cell] = sum;
        }
        for (int i = 0; i < size; i++) {
            int at = cellStarts[cells[i] + 1]++;
            xs[at] = x[i];
            ys[at] = y[i];
            order[at] = i;
        }
    }

    private void computeBounds(double[] x, double[] y, SpatialDomain space) {
        boolean open = space.walls() == SpatialDomain.Walls.NONE && size > 0;
        left = open ? x[0] : 0;
        bottom = open ? y[0] : 0;
        right = open ? x[0] : space.width();
        top = open ? y[0] : space.height();
        for (int i = 1; open && i < size; i++) {
            if (x[i] < left || x[i] > right || y[i] < bottom || y[i] > top) {
                left = Math.min(left, x[i]);
                right = Math.max(right, x[i]);
                bottom = Math.min(bottom, y[i]);
                top = Math.max(top, y[i]);
            }
        }
    }

    double cellSize() {
        return cellSize;
    }

    /** Returns the distance from a point to the grid. */
    double distanceTo(double x, double y) {
        double dx = Math.max(0, Math.max(left - x, x - right));
        double dy = Math.max(0, Math.max(bottom - y, y - top));
        return Math.sqrt(dx * dx + dy * dy);
    }

    int row(double y) {
        return Math.max(0, Math.min(rows - 1, (int) ((y - bottom) * inverseCellSize)));
    }

    int column(double x) {
        return Math.max(0, Math.min(columns - 1, (int) ((x - left) * inverseCellSize)));
    }

    /** Returns the distance from a y coordinate to a row, slightly underestimated. */
    double distanceToRow(int row, double y) {
        return Math.max(0, Math.abs(y - (bottom + (row + 0.5) * cellSize)) - 0.500001 * cellSize);
    }

    /** Returns the index at which the agents of a cell start. The column may be one past the last. */
    int start(int row, int column) {
        return cellStarts[row * columns + column];
    }
}
