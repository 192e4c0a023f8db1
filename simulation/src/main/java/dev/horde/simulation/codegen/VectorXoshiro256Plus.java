package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.random.RandomStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The xoshiro256+ generator of {@link RandomStream}, written as expressions, so that each lane of a kernel draws from
 * its own member's stream.
 */
public final class VectorXoshiro256Plus {
    private final List<Expr> stateRegisters;
    private final int[] offsets;

    public VectorXoshiro256Plus(RegisterLayout layout) {
        stateRegisters = Stream.generate(layout::longRegister).limit(4).toList();
        offsets = layout.offsetOf(stateRegisters);
    }

    /** Copies the stream's state into a lane, which then continues the stream. */
    public void load(RandomStream stream, RegisterFile registers, int lane) {
        for (int i = 0; i < offsets.length; i++) {
            registers.longs[offsets[i] + lane] = stream.stateWord(i);
        }
    }

    /** Makes the kernel draw this many numbers, each uniform strictly between 0 and 1. Call it only once per kernel. */
    public List<Expr> uniforms(KernelBuilder builder, int count) {
        List<Expr> s = stateRegisters;
        List<Expr> drawn = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            Expr fraction = shift(Op.SHIFT_RIGHT, Expr.apply(Op.LONG_ADD, s.get(0), s.get(3)), 12);
            Expr oneToTwo =
                    Expr.apply(Op.FROM_BITS, Expr.apply(Op.LONG_OR, fraction, Expr.ofLong(Double.doubleToLongBits(1))));
            drawn.add(oneToTwo.minus(1 - 0x1p-53));
            Expr s2 = xor(s.get(2), s.get(0));
            Expr s3 = xor(s.get(3), s.get(1));
            s = List.of(
                    xor(s.get(0), s3),
                    xor(s.get(1), s2),
                    xor(s2, shift(Op.SHIFT_LEFT, s.get(1), 17)),
                    Expr.apply(Op.LONG_OR, shift(Op.SHIFT_LEFT, s3, 45), shift(Op.SHIFT_RIGHT, s3, 19)));
        }
        builder.computeFirst(drawn).set(stateRegisters, s);
        return drawn;
    }

    private static Expr xor(Expr a, Expr b) {
        return Expr.apply(Op.LONG_XOR, a, b);
    }

    private static Expr shift(Op direction, Expr value, int bits) {
        return Expr.apply(direction, value, Expr.ofLong(bits));
    }
}
