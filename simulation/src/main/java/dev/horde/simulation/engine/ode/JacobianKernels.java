package dev.horde.simulation.engine.ode;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.SymbolicJacobian;
import dev.horde.simulation.expression.VariableKind;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Kernels that evaluate the derivatives and their symbolic Jacobian at any point, on a register file of one lane. They
 * are created only when a member needs them.
 */
final class JacobianKernels {
    final int size;

    private final RegisterLayout layout = new RegisterLayout(1);
    private final List<Expr> derivatives;
    private final Expr time = layout.register();
    private final List<Expr> state;
    private final List<Expr> derivativeRegisters;
    private final Map<Integer, Expr> constants = new LinkedHashMap<>();
    /** The offset of each of those constants in a member's register file. */
    private final int[] constantOffsets;

    private final Kernel evaluate;
    private final Lazy<Partials> partials = new Lazy<>(this::derive);

    /**
     * The kernel writes the Jacobian's entries to the registers from {@code firstRegister} on, followed by the partial
     * derivatives with respect to time.
     */
    private record Partials(Kernel kernel, int firstRegister, int[] rows, int[] columns, RegisterLayout layout) {}

    JacobianKernels(OdeRegisters odeRegisters) {
        size = odeRegisters.size();
        derivatives = odeRegisters.derivatives();
        state = layout.registers(size);
        derivativeRegisters = layout.registers(size);
        ExprTraversal.variables(VariableKind.PARAMETER, derivatives).stream()
                .forEach(p -> constants.put(p, layout.register()));
        constantOffsets = constants.keySet().stream()
                .mapToInt(p -> odeRegisters
                        .stateLayout()
                        .layout()
                        .offsetOf(odeRegisters.stateLayout().constants().register(p)))
                .toArray();
        evaluate = new KernelBuilder(layout)
                .set(derivativeRegisters, toRegisters().apply(derivatives))
                .compile();
    }

    private ExprRewriter toRegisters() {
        return new ExprRewriter(node -> node.is(VariableKind.TIME)
                ? time
                : node.is(VariableKind.STATE)
                        ? state.get(node.index())
                        : node.is(VariableKind.PARAMETER) ? requireNonNull(constants.get(node.index())) : node);
    }

    private int inputs() {
        return 1 + 2 * size + constantOffsets.length;
    }

    private Partials derive() {
        List<SymbolicJacobian.Entry> entries = SymbolicJacobian.of(derivatives, VariableKind.STATE);
        Differentiator byTime = Differentiator.withRespectTo(VariableKind.TIME, 0);
        List<Expr> values = Stream.concat(
                        entries.stream().map(SymbolicJacobian.Entry::value),
                        derivatives.stream().map(byTime::of))
                .toList();
        RegisterLayout jacobianLayout = new RegisterLayout(1);
        jacobianLayout.registers(inputs());
        return new Partials(
                new KernelBuilder(jacobianLayout)
                        .set(
                                jacobianLayout.registers(values.size()),
                                toRegisters().apply(values))
                        .compile(),
                inputs(),
                entries.stream().mapToInt(SymbolicJacobian.Entry::row).toArray(),
                entries.stream().mapToInt(SymbolicJacobian.Entry::column).toArray(),
                jacobianLayout);
    }

    /** The registers that one thread needs to run the kernels. */
    final class Workspace implements OdeFunction {
        private final RegisterFile registers = layout.newRegisterFile();
        private @Nullable RegisterFile jacobianRegisters;

        @Override
        public void loadConstants(double[] memberRegisters, int lane) {
            for (int i = 0; i < constantOffsets.length; i++) {
                registers.reals[1 + 2 * size + i] = memberRegisters[constantOffsets[i] + lane];
            }
        }

        @Override
        public void evaluateDerivatives(double t, double[] y, double[] into) {
            registers.reals[0] = t;
            System.arraycopy(y, 0, registers.reals, 1, size);
            evaluate.runLane(registers, 0);
            System.arraycopy(registers.reals, 1 + size, into, 0, size);
        }

        /**
         * Writes the negated Jacobian, and the partial derivatives with respect to time. A derivative that is not
         * finite, such as that of a square root at 0, counts as 0.
         */
        void linearise(double t, double[] y, double[][] matrix, double[] byTime) {
            Partials code = partials.get();
            if (jacobianRegisters == null) {
                jacobianRegisters = code.layout.newRegisterFile();
            }
            double[] v = jacobianRegisters.reals;
            System.arraycopy(registers.reals, 0, v, 0, code.firstRegister);
            v[0] = t;
            System.arraycopy(y, 0, v, 1, size);
            code.kernel.runLane(jacobianRegisters, 0);
            for (int i = 0; i < size; i++) {
                Arrays.fill(matrix[i], 0);
                byTime[i] = finiteOrZero(v[code.firstRegister + code.rows.length + i]);
            }
            for (int e = 0; e < code.rows.length; e++) {
                matrix[code.rows[e]][code.columns[e]] = -finiteOrZero(v[code.firstRegister + e]);
            }
        }
    }

    private static double finiteOrZero(double value) {
        return Double.isFinite(value) ? value : 0;
    }
}
