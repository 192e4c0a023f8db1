package dev.horde.simulation.kernel;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import java.util.List;
import java.util.stream.Stream;

/** Hands out the rows of a {@link Frame}. A row holds one value for each lane, and a lane runs one member. */
public final class Layout {
    private final int lanes;
    private int reals;
    private int words;

    public Layout(int lanes) {
        this.lanes = lanes;
    }

    public int lanes() {
        return lanes;
    }

    public Expr row() {
        return Expr.variable(Kind.ROW, reals++);
    }

    public List<Expr> rows(int count) {
        return Stream.generate(this::row).limit(count).toList();
    }

    public Expr wordRow() {
        return Expr.wordRow(words++);
    }

    /** Where a row starts in its frame's array. */
    public int at(Expr row) {
        return row.index() * lanes;
    }

    public int[] at(List<Expr> rows) {
        return rows.stream().mapToInt(this::at).toArray();
    }

    public Frame newFrame() {
        return new Frame(reals * lanes, words * lanes);
    }
}
