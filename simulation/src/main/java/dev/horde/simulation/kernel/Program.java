package dev.horde.simulation.kernel;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.algebra.Kind;
import dev.horde.simulation.algebra.Rewriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Assignments to rows that take effect together: every value is worked out from the rows as they were before. */
public final class Program {
    /** Without a row, the value only sets the order of work. */
    record Step(@Nullable Expr row, Expr value, boolean gathers) {}

    private final Layout layout;
    private final List<Step> steps = new ArrayList<>();

    public Program(Layout layout) {
        this.layout = layout;
    }

    public Program set(Expr row, Expr value) {
        steps.add(new Step(row, value, false));
        return this;
    }

    public Program set(List<Expr> rows, List<Expr> values) {
        for (int i = 0; i < rows.size(); i++) {
            set(rows.get(i), values.get(i));
        }
        return this;
    }

    /** ORs the word of every lane into a row of flags, where {@link Frame#takeFlags} finds them. */
    public Program raise(Expr flags, Expr word) {
        steps.add(new Step(flags, word, true));
        return this;
    }

    /** Asks for these values to be worked out before the later ones, which keeps related work together. */
    public Program first(List<Expr> values) {
        values.forEach(value -> steps.add(new Step(null, value, false)));
        return this;
    }

    /** Writes expressions over rows as they will be once the assignments so far have taken effect. */
    public Rewriter afterwards() {
        Map<Integer, Expr> assigned = new HashMap<>();
        for (Step step : steps) {
            if (step.row != null && step.row.is(Kind.ROW)) {
                assigned.put(step.row.index(), step.value);
            }
        }
        return Rewriter.substituting(Kind.ROW, row -> assigned.getOrDefault(row, Expr.variable(Kind.ROW, row)));
    }

    /** Code is generated when the kernel is first run. */
    public Kernel compile() {
        return new Kernel(List.copyOf(steps), layout.lanes(), Repetition.ONCE);
    }

    /**
     * A kernel that is written for the first row of each of some runs of rows, and goes down them all in turn. Its code is as
     * short for a thousand rows as for one. Each run is from one call of {@link Layout#rows}, and all are equally long.
     */
    public Kernel compileForEach(List<List<Expr>> runs) {
        return new Kernel(
                List.copyOf(steps),
                layout.lanes(),
                new Repetition(
                        runs.get(0).size(),
                        runs.stream().map(run -> run.get(0).index()).collect(Collectors.toSet())));
    }
}
