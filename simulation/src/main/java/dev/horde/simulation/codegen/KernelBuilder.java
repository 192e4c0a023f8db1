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
    record Assignment(@Nullable Expr target, Expr value, Segment.Action action) {}

    private final RegisterLayout layout;
    private final List<Assignment> assignments = new ArrayList<>();

    public KernelBuilder(RegisterLayout layout) {
        this.layout = layout;
    }

    public KernelBuilder set(Expr register, Expr value) {
        assignments.add(new Assignment(register, value, Segment.Action.STORE));
        return this;
    }

    public KernelBuilder set(List<Expr> registers, List<Expr> values) {
        for (int i = 0; i < registers.size(); i++) {
            set(registers.get(i), values.get(i));
        }
        return this;
    }

    /** ORs the 64-bit value of every lane into a flag register, which {@link RegisterFile#takeFlags} reads. */
    public KernelBuilder setFlags(Expr flags, Expr bits) {
        assignments.add(new Assignment(flags, bits, Segment.Action.REDUCE_OR));
        return this;
    }

    /** Schedules these values before those that are added later, which keeps related work together. */
    public KernelBuilder computeFirst(List<Expr> values) {
        values.forEach(value -> assignments.add(new Assignment(null, value, Segment.Action.COMPUTE)));
        return this;
    }

    /** Returns a rewriter that replaces each register with the value that it has after the assignments so far. */
    public ExprRewriter afterAssignments() {
        Map<Integer, Expr> assigned = new HashMap<>();
        for (Assignment assignment : assignments) {
            if (assignment.target != null && assignment.target.is(VariableKind.REGISTER)) {
                assigned.put(assignment.target.index(), assignment.value);
            }
        }
        return new ExprRewriter(
                node -> node.is(VariableKind.REGISTER) ? assigned.getOrDefault(node.index(), node) : node);
    }

    /** Returns a copy whose values have an expression in place of a register. */
    public KernelBuilder replacing(Expr register, Expr value) {
        ExprRewriter rewriter = new ExprRewriter(
                node -> node.is(VariableKind.REGISTER) && node.index() == register.index() ? value : node);
        KernelBuilder copy = new KernelBuilder(layout);
        assignments.forEach(a -> copy.assignments.add(new Assignment(a.target, rewriter.apply(a.value), a.action)));
        return copy;
    }

    /** Returns the kernel. Its code is generated when it first runs. */
    public Kernel compile() {
        return layout.holdsFamilies()
                ? new ArrayKernel(List.copyOf(assignments))
                : TieredKernel.of(List.copyOf(assignments), layout.lanes(), KernelLoop.ONCE);
    }

    /**
     * Returns a kernel that loops over blocks of consecutive registers. The assignments are written for the first
     * register of each block, and are repeated for each following register. The code is therefore as short for a
     * thousand registers as for one. Each block must come from one call of {@link RegisterLayout#registers}, and all
     * blocks must have the same length.
     */
    public Kernel compileForEach(List<List<Expr>> blocks) {
        return TieredKernel.of(
                List.copyOf(assignments),
                layout.lanes(),
                new KernelLoop(
                        blocks.get(0).size(),
                        blocks.stream().map(block -> block.get(0).index()).collect(Collectors.toSet())));
    }
}
