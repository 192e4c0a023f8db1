package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import java.util.List;
import java.util.stream.Stream;

/**
 * Allocates the registers of a {@link RegisterFile}. A register holds one value for each lane, and a lane runs one
 * member.
 */
public final class RegisterLayout {
    /** The longest range of lanes that a kernel over array arguments can run. */
    public static final int MAX_LANES = 1 << 24;

    /**
     * A long range is run in strips of this many lanes, so that the values passed between segments stay in the cache.
     */
    static final int STRIP = 512;

    private final int lanes;
    private int reals;
    private int words;

    public RegisterLayout(int lanes) {
        this.lanes = lanes;
    }

    /** Returns a layout for kernels that have no registers and loop over array arguments. */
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

    /** Returns the index at which a register starts in its array of the register file. */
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
     * An array's header takes the space of two doubles, so skipping two more aligns the registers to vector boundaries,
     * provided that objects are aligned. Padding between registers keeps them from mapping to the same few cache sets.
     */
    static int offset(int row, int lanes) {
        return lanes == 1 ? row : 2 + row * (lanes % 32 == 0 ? lanes + VectorSupport.WIDEST : lanes);
    }
}
