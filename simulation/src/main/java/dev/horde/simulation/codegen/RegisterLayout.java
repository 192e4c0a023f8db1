package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import java.util.List;
import java.util.stream.Stream;

/** Hands out the rows of a {@link RegisterFile}. A row holds one value for each lane, and a lane runs one member. */
public final class RegisterLayout {
    /** The longest range of lanes that a kernel over banks can run. */
    public static final int MAX_LANES = 1 << 24;

    /** Such a range is run in strips, so that what passes between a kernel's parts stays in the cache. */
    static final int STRIP = 512;

    private final int lanes;
    private int reals;
    private int words;

    public RegisterLayout(int lanes) {
        this.lanes = lanes;
    }

    /** For kernels that have no rows, and work along banks. */
    public static RegisterLayout ofBanks() {
        return new RegisterLayout(STRIP);
    }

    public int lanes() {
        return lanes;
    }

    public Expr row() {
        return Expr.variable(VariableKind.ROW, reals++);
    }

    public List<Expr> rows(int count) {
        return Stream.generate(this::row).limit(count).toList();
    }

    public Expr wordRow() {
        return Expr.wordRow(words++);
    }

    /** Where a row starts in its frame's array. */
    public int at(Expr row) {
        return offset(row.index(), lanes);
    }

    public int[] at(List<Expr> rows) {
        return rows.stream().mapToInt(this::at).toArray();
    }

    public RegisterFile newFrame() {
        return new RegisterFile(offset(reals, lanes), offset(words, lanes), new double[0][], new double[0]);
    }

    /**
     * An array's header takes two doubles' room, so two more put rows on vector boundaries if objects are. A gap between
     * rows keeps them from falling on the same few cache sets.
     */
    static int offset(int row, int lanes) {
        return lanes == 1 ? row : 2 + row * (lanes % 32 == 0 ? lanes + VectorSupport.WIDEST : lanes);
    }
}
