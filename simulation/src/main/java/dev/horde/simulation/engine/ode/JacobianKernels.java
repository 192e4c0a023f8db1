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
    private final Expr time = layout.row();
    private final List<Expr> state;
    private final List<Expr> slope;
    private final Map<Integer, Expr> constants = new LinkedHashMap<>();
    /** The offset of each of those constants in a member's register file. */
    private final int[] sources;

    private final Kernel evaluate;
    private final Lazy<Partials> partials = new Lazy<>(this::derive);

    /**
     * The kernel writes the Jacobian's entries to the registers from {@code firstRegister} on, followed by the partial
     * derivatives with respect to time.
     */
    private record Partials(Kernel kernel, int first, int[] rows, int[] columns, RegisterLayout layout) {}

    JacobianKernels(OdeRegisters system) {
        size = system.size();
        derivatives = system.derivatives();
        state = layout.rows(size);
        slope = layout.rows(size);
        ExprTraversal.variables(VariableKind.PARAMETER, derivatives).stream()
                .forEach(p -> constants.put(p, layout.row()));
        sources = constants.keySet().stream()
                .mapToInt(p -> system.stateLayout()
                        .layout()
                        .at(system.stateLayout().constants().row(p)))
                .toArray();
        evaluate =
                new KernelBuilder(layout).set(slope, here().apply(derivatives)).compile();
    }

    private ExprRewriter here() {
        return new ExprRewriter(node -> node.is(VariableKind.TIME)
                ? time
                : node.is(VariableKind.STATE)
                        ? state.get(node.index())
                        : node.is(VariableKind.PARAMETER) ? requireNonNull(constants.get(node.index())) : node);
    }

    private int inputs() {
        return 1 + 2 * size + sources.length;
    }

    private Partials derive() {
        List<SymbolicJacobian.Entry> entries = SymbolicJacobian.of(derivatives, VariableKind.STATE);
        Differentiator byTime = Differentiator.by(VariableKind.TIME, 0);
        List<Expr> values = Stream.concat(
                        entries.stream().map(SymbolicJacobian.Entry::value),
                        derivatives.stream().map(byTime::of))
                .toList();
        RegisterLayout wider = new RegisterLayout(1);
        wider.rows(inputs());
        return new Partials(
                new KernelBuilder(wider)
                        .set(wider.rows(values.size()), here().apply(values))
                        .compile(),
                inputs(),
                entries.stream().mapToInt(SymbolicJacobian.Entry::row).toArray(),
                entries.stream().mapToInt(SymbolicJacobian.Entry::column).toArray(),
                wider);
    }

    /** The registers that one thread needs to run the kernels. */
    final class Workspace {
        private final RegisterFile registers = layout.newFrame();
        private @Nullable RegisterFile wide;

        /** Copies a member's constants into this workspace. */
        void adopt(double[] rows, int lane) {
            for (int i = 0; i < sources.length; i++) {
                registers.reals[1 + 2 * size + i] = rows[sources[i] + lane];
            }
        }

        void slope(double t, double[] y, double[] into) {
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
            if (wide == null) {
                wide = code.layout.newFrame();
            }
            double[] v = wide.reals;
            System.arraycopy(registers.reals, 0, v, 0, code.first);
            v[0] = t;
            System.arraycopy(y, 0, v, 1, size);
            code.kernel.runLane(wide, 0);
            for (int i = 0; i < size; i++) {
                Arrays.fill(matrix[i], 0);
                byTime[i] = finiteOrZero(v[code.first + code.rows.length + i]);
            }
            for (int e = 0; e < code.rows.length; e++) {
                matrix[code.rows[e]][code.columns[e]] = -finiteOrZero(v[code.first + e]);
            }
        }
    }

    private static double finiteOrZero(double value) {
        return Double.isFinite(value) ? value : 0;
    }
}
