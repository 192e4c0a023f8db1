package dev.horde.simulation.codegen;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link Kernel} from assignments to registers. The assignments are simultaneous: every value is computed from
 * the registers as they were before the kernel ran.
 */
public final class KernelBuilder {
    /** One assignment. If it has no target register, its value only affects the order of computation. */
    record Step(@Nullable Expr row, Expr value, Segment.Action action) {}

    private final RegisterLayout layout;
    private final List<Step> steps = new ArrayList<>();

    public KernelBuilder(RegisterLayout layout) {
        this.layout = layout;
    }

    public KernelBuilder set(Expr row, Expr value) {
        steps.add(new Step(row, value, Segment.Action.STORE));
        return this;
    }

    public KernelBuilder set(List<Expr> rows, List<Expr> values) {
        for (int i = 0; i < rows.size(); i++) {
            set(rows.get(i), values.get(i));
        }
        return this;
    }

    /** ORs the 64-bit value of every lane into a flag register, which {@link RegisterFile#takeFlags} reads. */
    public KernelBuilder raise(Expr flags, Expr word) {
        steps.add(new Step(flags, word, Segment.Action.GATHER));
        return this;
    }

    /** Schedules these values before those that are added later, which keeps related work together. */
    public KernelBuilder first(List<Expr> values) {
        values.forEach(value -> steps.add(new Step(null, value, Segment.Action.COMPUTE)));
        return this;
    }

    /** Returns a rewriter that replaces each register with the value that it has after the assignments so far. */
    public ExprRewriter afterwards() {
        Map<Integer, Expr> assigned = new HashMap<>();
        for (Step step : steps) {
            if (step.row != null && step.row.is(VariableKind.ROW)) {
                assigned.put(step.row.index(), step.value);
            }
        }
        return ExprRewriter.substituting(
                VariableKind.ROW, row -> assigned.getOrDefault(row, Expr.variable(VariableKind.ROW, row)));
    }

    /** Returns the kernel. Its code is generated when it first runs. */
    public Kernel compile() {
        return new Kernel(List.copyOf(steps), layout.lanes(), KernelLoop.ONCE);
    }

    /**
     * Returns a kernel that loops over blocks of consecutive registers. The assignments are written for the first
     * register of each block, and are repeated for each following register. The code is therefore as short for a
     * thousand registers as for one. Each block must come from one call of {@link RegisterLayout#rows}, and all
     * blocks must have the same length.
     */
    public Kernel compileForEach(List<List<Expr>> runs) {
        return new Kernel(
                List.copyOf(steps),
                layout.lanes(),
                new KernelLoop(
                        runs.get(0).size(),
                        runs.stream().map(run -> run.get(0).index()).collect(Collectors.toSet())));
    }
}
