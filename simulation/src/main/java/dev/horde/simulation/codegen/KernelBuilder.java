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

/** Assignments to rows that take effect together: every value is worked out from the rows as they were before. */
public final class KernelBuilder {
    /** Without a row, the value only sets the order of work. */
    record Step(@Nullable Expr row, Expr value, boolean gathers) {}

    private final RegisterLayout layout;
    private final List<Step> steps = new ArrayList<>();

    public KernelBuilder(RegisterLayout layout) {
        this.layout = layout;
    }

    public KernelBuilder set(Expr row, Expr value) {
        steps.add(new Step(row, value, false));
        return this;
    }

    public KernelBuilder set(List<Expr> rows, List<Expr> values) {
        for (int i = 0; i < rows.size(); i++) {
            set(rows.get(i), values.get(i));
        }
        return this;
    }

    /** ORs the word of every lane into a row of flags, where {@link RegisterFile#takeFlags} finds them. */
    public KernelBuilder raise(Expr flags, Expr word) {
        steps.add(new Step(flags, word, true));
        return this;
    }

    /** Asks for these values to be worked out before the later ones, which keeps related work together. */
    public KernelBuilder first(List<Expr> values) {
        values.forEach(value -> steps.add(new Step(null, value, false)));
        return this;
    }

    /** Writes expressions over rows as they will be once the assignments so far have taken effect. */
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

    /** Code is generated when the kernel is first run. */
    public Kernel compile() {
        return new Kernel(List.copyOf(steps), layout.lanes(), KernelLoop.ONCE);
    }

    /**
     * A kernel that is written for the first row of each of some runs of rows, and goes down them all in turn. Its code is as
     * short for a thousand rows as for one. Each run is from one call of {@link RegisterLayout#rows}, and all are equally long.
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
