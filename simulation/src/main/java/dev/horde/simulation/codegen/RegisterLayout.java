package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import java.util.Arrays;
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

    /** The first index in an array of doubles whose address is a multiple of the widest vector's size. */
    public static final int ALIGNED_START = 6;
    /** How far a loop may read beyond either end of a family. */
    static final int MAX_SHIFT = 2048;
    /** The unused elements at each end of an array of families. */
    public static final int MARGIN = MAX_SHIFT + ALIGNED_START;

    private final int lanes;
    private boolean holdsFamilies;
    private int arrayArguments;
    private int realCount;
    private int longCount;

    public RegisterLayout(int lanes) {
        this.lanes = lanes;
    }

    /** Returns a layout for kernels that have no registers and loop over array arguments. */
    public static RegisterLayout forArrays() {
        return new RegisterLayout(STRIP_LANES);
    }

    /** Returns a layout for one member, whose registers may be arrays. Its kernels are {@link ArrayKernel}s. */
    public static RegisterLayout forFamilies() {
        RegisterLayout layout = new RegisterLayout(1);
        layout.holdsFamilies = true;
        layout.realCount = MARGIN;
        return layout;
    }

    boolean holdsFamilies() {
        return holdsFamilies;
    }

    /** Rounds a length up to whole vectors. */
    public static int padded(int length) {
        return (length + VectorSupport.MAX_WIDTH - 1) & -VectorSupport.MAX_WIDTH;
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

    /** Allocates a register for each element of a domain. An array is aligned, and a loop may overwrite its padding. */
    public Expr register(Domain domain) {
        if (domain.isScalar()) {
            return register();
        }
        align();
        Expr register = Expr.variable(VariableKind.REGISTER, realCount, domain);
        realCount = Math.addExact(realCount, padded(domain.length()));
        return register;
    }

    /** Allocates a block of registers. Blocks for the same domains have the same distances between their registers. */
    public List<Expr> registers(List<Domain> domains) {
        align();
        List<Expr> block = domains.stream().map(this::register).toList();
        align();
        return block;
    }

    /** Allocates a block with a register for each of these values. */
    public List<Expr> registersFor(List<Expr> values) {
        return registers(values.stream().map(Expr::domain).toList());
    }

    private void align() {
        realCount = holdsFamilies ? padded(realCount - ALIGNED_START) + ALIGNED_START : realCount;
    }

    /** Allocates an array argument, which is empty until the caller sets it in the register file. */
    public int arrayArgument() {
        return arrayArguments++;
    }

    public Expr longRegister() {
        return Expr.longRegister(longCount++);
    }

    /** Returns the index at which a register starts in its array of the register file. */
    public int offsetOf(Expr register) {
        return offset(register.index(), lanes);
    }

    /** Returns the offset of each register, or of each element of a register that is an array. */
    public int[] offsetOf(List<Expr> registers) {
        int[] offsets = new int
                [registers.stream()
                        .mapToInt(register -> register.domain().length())
                        .sum()];
        int next = 0;
        for (Expr register : registers) {
            for (int i = 0, length = register.domain().length(); i < length; i++) {
                offsets[next++] = offsetOf(register) + i;
            }
        }
        return offsets;
    }

    public RegisterFile newRegisterFile() {
        return new RegisterFile(
                offset(realCount, lanes) + (holdsFamilies ? MARGIN + VectorSupport.MAX_WIDTH : 0),
                offset(longCount, lanes),
                new double[arrayArguments][0],
                new double[0]);
    }

    /**
     * Registers start on vector boundaries, provided that objects are aligned. Padding between them keeps them from
     * mapping to the same few cache sets.
     */
    static int offset(int register, int lanes) {
        return lanes == 1
                ? register
                : ALIGNED_START + register * (lanes % 32 == 0 ? lanes + VectorSupport.MAX_WIDTH : lanes);
    }

    /** Gives each lane of each real register the value of the first lane. */
    public void broadcastFirstLane(RegisterFile registers) {
        for (int register = 0; lanes > 1 && register < realCount; register++) {
            int first = offset(register, lanes);
            Arrays.fill(registers.reals, first + 1, first + lanes, registers.reals[first]);
        }
    }
}
