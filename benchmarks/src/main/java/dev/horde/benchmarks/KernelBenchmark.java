package dev.horde.benchmarks;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.Op;
import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Compares generated kernels with the same formulas written by hand. The scores are per lane. */
@State(Scope.Thread)
@OperationsPerInvocation(KernelBenchmark.LANES)
public class KernelBenchmark {
    static final int LANES = 64;

    private final RegisterLayout layout = new RegisterLayout(LANES);
    private final List<Expr> variables = layout.registers(3);
    private final int[] offsets = layout.offsetOf(variables);
    private final Kernel product = new KernelBuilder(layout)
            .set(
                    variables.get(2),
                    variables
                            .get(0)
                            .times(0.002)
                            .times(variables.get(1))
                            .minus(variables.get(1).times(0.44)))
            .compile();
    private final Kernel power = new KernelBuilder(layout)
            .set(
                    variables.get(2),
                    Expr.apply(Op.QUICK_POW, variables.get(0), Expr.of(1.05))
                            .times(Expr.apply(Op.EXP, variables.get(1).times(-0.002))))
            .compile();
    private final RegisterFile registers = layout.newRegisterFile();

    public KernelBenchmark() {
        Arrays.setAll(registers.reals, i -> 1.5 + i);
    }

    @Benchmark
    public RegisterFile productGenerated() {
        product.runLanes(registers, LANES);
        return registers;
    }

    @Benchmark
    public RegisterFile productByHand() {
        double[] v = registers.reals;
        for (int i = 0; i < LANES; i++) {
            v[offsets[2] + i] = v[offsets[0] + i] * 0.002 * v[offsets[1] + i] - v[offsets[1] + i] * 0.44;
        }
        return registers;
    }

    @Benchmark
    public RegisterFile powerGenerated() {
        power.runLanes(registers, LANES);
        return registers;
    }

    @Benchmark
    public RegisterFile powerByHand() {
        double[] v = registers.reals;
        for (int i = 0; i < LANES; i++) {
            v[offsets[2] + i] = Math.pow(v[offsets[0] + i], 1.05) * Math.exp(v[offsets[1] + i] * -0.002);
        }
        return registers;
    }
}
