package dev.horde.simulation.model.space;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.NumberReader;
import java.util.List;

/** The area cut into equal cells, counted with x running fastest. A line has one row. */
public record Mesh(int columns, int rows, double width, double height) {
    public static final int MAX_CELLS = 4_000_000;

    /** One number for all directions, or one for each. */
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

    /** Cells that are about square, with so many along the longer side. */
    public static Mesh of(SpatialDomain space, int along) {
        double side = Math.max(space.width(), space.height()) / along;
        return new Mesh(
                (int) Math.max(1, Math.round(space.width() / side)),
                (int) Math.max(1, Math.round(space.height() / side)),
                space.width(),
                space.height());
    }

    public int count() {
        return columns * rows;
    }

    /** The centre of a column. */
    public double x(int column) {
        return (column + 0.5) * width / columns;
    }

    public double y(int row) {
        return (row + 0.5) * height / rows;
    }

    /** The cell that holds a point of the area. */
    public int cellAt(double x, double y) {
        return (height == 0 ? 0 : Math.min(rows - 1, (int) (y / height * rows))) * columns
                + Math.min(columns - 1, (int) (x / width * columns));
    }
}
