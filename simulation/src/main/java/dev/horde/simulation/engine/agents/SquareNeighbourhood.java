package dev.horde.simulation.engine.agents;

import static java.util.Objects.requireNonNull;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The neighbourhood in which agents are neighbours if they stand in the same square of a grid. */
final class SquareNeighbourhood extends Neighbourhood {
    private final AgentArrays[] groups;
    private final AgentSettings settings;
    private final SpatialIndex index;
    private final SquareTable[] tables;
    private final long[] builtAt;
    private @Nullable SquareGrid grid;
    private double[] counts = {};

    SquareNeighbourhood(AgentArrays[] groups, AgentSettings settings, SpatialIndex index) {
        this.groups = groups;
        this.settings = settings;
        this.index = index;
        tables = Stream.generate(SquareTable::new).limit(groups.length).toArray(SquareTable[]::new);
        builtAt = new long[groups.length];
    }

    @Override
    void resize(double side) {
        grid = new SquareGrid(settings, side);
        index.invalidate();
    }

    @Override
    boolean hasOneSize() {
        return grid().hasOneSize();
    }

    @Override
    double sizeAt(double x, double y) {
        return grid().sizeAt(x, y);
    }

    @Override
    boolean areNeighbours(double x, double y, double otherX, double otherY) {
        return grid().squareAt(x, y) == grid().squareAt(otherX, otherY);
    }

    @Override
    double[] count(int around, int counted) {
        AgentArrays agents = groups[around];
        SquareTable table = table(counted);
        SquareGrid squares = grid();
        counts = counts.length < agents.capacity() ? new double[agents.capacity()] : counts;
        int self = around == counted ? 1 : 0;
        for (int i = 0; i < agents.size; i++) {
            counts[i] = table.count(squares.squareAt(agents.x()[i], agents.y()[i])) - self;
        }
        return counts;
    }

    @Override
    int find(int group, double x, double y) {
        SquareTable table = table(group);
        int count = 0;
        for (int i = table.first(grid().squareAt(x, y)); i != SquareTable.END; i = table.next(i)) {
            setFound(count++, i);
        }
        return count;
    }

    private SquareTable table(int group) {
        if (builtAt[group] != index.epoch()) {
            tables[group].rebuild(groups[group], grid());
            builtAt[group] = index.epoch();
        }
        return tables[group];
    }

    private SquareGrid grid() {
        return requireNonNull(grid);
    }
}
