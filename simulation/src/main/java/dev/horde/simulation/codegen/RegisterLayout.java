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
    static final int STRIP_LANES = 512;

    private final int lanes;
    private int realCount;
    private int longCount;

    public RegisterLayout(int lanes) {
        this.lanes = lanes;
    }

    /** Returns a layout for kernels that have no registers and loop over array arguments. */
    public static RegisterLayout forArrays() {
        return new RegisterLayout(STRIP_LANES);
    }

    public int lanes() {
        return lanes;
    }

    public Expr register() {
        return Expr.variable(VariableKind.REGISTER, realCount++);
    }

    public List<Expr> registers(int count) {
        return Stream.generate(this::register).limit(count).toList();
    }

    public Expr longRegister() {
        return Expr.longRegister(longCount++);
    }

    /** Returns the index at which a register starts in its array of the register file. */
    public int offsetOf(Expr register) {
        return offset(register.index(), lanes);
    }

    public int[] offsetOf(List<Expr> registers) {
        return registers.stream().mapToInt(this::offsetOf).toArray();
    }

    public RegisterFile newRegisterFile() {
        return new RegisterFile(offset(realCount, lanes), offset(longCount, lanes), new double[0][], new double[0]);
    }

    /**
     * An array's header takes the space of two doubles, so skipping two more aligns the registers to vector boundaries,
     * provided that objects are aligned. Padding between registers keeps them from mapping to the same few cache sets.
     */
    static int offset(int register, int lanes) {
        return lanes == 1 ? register : 2 + register * (lanes % 32 == 0 ? lanes + VectorSupport.MAX_WIDTH : lanes);
    }
}
