package dev.horde.simulation.kernel;

import dev.horde.simulation.algebra.Expr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Assignments to rows that take effect together: every value is worked out from the rows as they were before. */
public final class Program {
    /** Without a row, the value only sets the order of work. */
    record Step(@Nullable Expr row, Expr value) {}

    private final Layout layout;
    private final List<Step> steps = new ArrayList<>();

    public Program(Layout layout) {
        this.layout = layout;
    }

    public Program set(Expr row, Expr value) {
        steps.add(new Step(row, value));
        return this;
    }

    public Program set(List<Expr> rows, List<Expr> values) {
        for (int i = 0; i < rows.size(); i++) {
            set(rows.get(i), values.get(i));
        }
        return this;
    }

    /** Asks for these values to be worked out before the later ones, which keeps related work together. */
    public Program first(List<Expr> values) {
        values.forEach(value -> steps.add(new Step(null, value)));
        return this;
    }

    /** Code is generated when the kernel is first run. */
    public Kernel compile() {
        return new Kernel(List.copyOf(steps), layout.lanes());
    }
}
