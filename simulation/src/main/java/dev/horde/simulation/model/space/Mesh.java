package dev.horde.simulation.model.space;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.NumberReader;
import java.util.List;

/**
 * A uniform rectangular mesh over the area. Cells are numbered with x varying fastest. A one-dimensional mesh has one
 * row.
 */
public record Mesh(int columns, int rows, double width, double height) {
    public static final int MAX_CELLS = 4_000_000;

    /** Reads the number of cells: either one number for all dimensions, or one for each. */
    public static Mesh read(Node node, SpatialDomain space) {
        List<Integer> counts = node.items().stream()
                .map(item -> NumberReader.count(item, "cells", MAX_CELLS))
                .toList();
        if (counts.size() != space.dimensions() && !(node instanceof ScalarNode)) {
            throw node.invalid(
                    "the space has " + NumberText.counted(space.dimensions(), "dimension") + ", but this has "
                            + NumberText.counted(counts.size(), "number"),
                    "give one number for each");
        }
        int rows = space.dimensions() == 1 ? 1 : counts.get(counts.size() - 1);
        InvalidInputException.throwIfAbove(
                (double) counts.get(0) * rows, MAX_CELLS, "cells", node.span(), "use a coarser grid");
        return new Mesh(counts.get(0), rows, space.width(), space.height());
    }

    /** Returns a mesh of nearly square cells, with {@code cellsOnLongerSide} cells along the longer side. */
    public static Mesh of(SpatialDomain space, int cellsOnLongerSide) {
        double side = Math.max(space.width(), space.height()) / cellsOnLongerSide;
        return new Mesh(
                (int) Math.max(1, Math.round(space.width() / side)),
                (int) Math.max(1, Math.round(space.height() / side)),
                space.width(),
                space.height());
    }

    public int count() {
        return columns * rows;
    }

    /** Returns the x coordinate of a column's centre. */
    public double x(int column) {
        return (column + 0.5) * width / columns;
    }

    public double y(int row) {
        return (row + 0.5) * height / rows;
    }

    /** Returns the index of the cell that contains a point of the area. */
    public int cellAt(double x, double y) {
        return (height == 0 ? 0 : Math.min(rows - 1, (int) (y / height * rows))) * columns
                + Math.min(columns - 1, (int) (x / width * columns));
    }
}
