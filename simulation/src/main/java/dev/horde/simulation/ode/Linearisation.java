package dev.horde.simulation.ode;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.algebra.Derivative;
import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Jacobian;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Rewriter;
import dev.horde.simulation.algebra.Walk;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.kernel.Frame;
import dev.horde.simulation.kernel.Kernel;
import dev.horde.simulation.kernel.Layout;
import dev.horde.simulation.kernel.Program;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Kernels for the derivatives and their symbolic Jacobian at any point, on a frame of one lane. Made only when a member needs them. */
final class Linearisation {
    final int size;

    private final Layout layout = new Layout(1);
    private final List<Expr> derivatives;
    private final Expr time = layout.row();
    private final List<Expr> state;
    private final List<Expr> slope;
    private final Map<Integer, Expr> constants = new LinkedHashMap<>();
    /** Where each of those constants is in a member's frame. */
    private final int[] sources;

    private final Kernel evaluate;
    private final Lazy<Partials> partials = new Lazy<>(this::derive);

    /** The kernel leaves the entries from row {@code first} on, and after them the derivatives by time. */
    private record Partials(Kernel kernel, int first, int[] rows, int[] columns, Layout layout) {}

    Linearisation(OdeRows system) {
        size = system.size();
        derivatives = system.derivatives();
        state = layout.rows(size);
        slope = layout.rows(size);
        Walk.variables(Kind.PARAMETER, derivatives).stream().forEach(p -> constants.put(p, layout.row()));
        sources = constants.keySet().stream()
                .mapToInt(
                        p -> system.plan().layout().at(system.plan().constants().row(p)))
                .toArray();
        evaluate = new Program(layout).set(slope, here().apply(derivatives)).compile();
    }

    private Rewriter here() {
        return new Rewriter(node -> node.is(Kind.TIME)
                ? time
                : node.is(Kind.STATE)
                        ? state.get(node.index())
                        : node.is(Kind.PARAMETER) ? requireNonNull(constants.get(node.index())) : node);
    }

    private int inputs() {
        return 1 + 2 * size + sources.length;
    }

    private Partials derive() {
        List<Jacobian.Entry> entries = Jacobian.of(derivatives, Kind.STATE);
        Derivative byTime = Derivative.by(Kind.TIME, 0);
        List<Expr> values = Stream.concat(
                        entries.stream().map(Jacobian.Entry::value),
                        derivatives.stream().map(byTime::of))
                .toList();
        Layout wider = new Layout(1);
        wider.rows(inputs());
        return new Partials(
                new Program(wider)
                        .set(wider.rows(values.size()), here().apply(values))
                        .compile(),
                inputs(),
                entries.stream().mapToInt(Jacobian.Entry::row).toArray(),
                entries.stream().mapToInt(Jacobian.Entry::column).toArray(),
                wider);
    }

    /** One thread's use of the kernels. */
    final class Bench {
        private final Frame frame = layout.newFrame();
        private @Nullable Frame wide;

        /** Takes over a member's constants. */
        void adopt(double[] rows, int lane) {
            for (int i = 0; i < sources.length; i++) {
                frame.reals[1 + 2 * size + i] = rows[sources[i] + lane];
            }
        }

        void slope(double t, double[] y, double[] into) {
            frame.reals[0] = t;
            System.arraycopy(y, 0, frame.reals, 1, size);
            evaluate.runLane(frame, 0);
            System.arraycopy(frame.reals, 1 + size, into, 0, size);
        }

        /** Writes minus the Jacobian, and the derivatives by time. An infinite slope, as of a root at 0, counts as none. */
        void linearise(double t, double[] y, double[][] matrix, double[] byTime) {
            Partials code = partials.get();
            if (wide == null) {
                wide = code.layout.newFrame();
            }
            double[] v = wide.reals;
            System.arraycopy(frame.reals, 0, v, 0, code.first);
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
