package dev.horde.simulation.engine.pde;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.UniformBindings;
import dev.horde.simulation.engine.trough.RegrowingGroup;
import dev.horde.simulation.engine.trough.TroughScaling;
import dev.horde.simulation.expression.Expr;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The kernels that the {@code pde} engine needs for the groups that can grow back from a trough. */
final class TroughKernels {
    /** Smaller densities have lost their precision to underflow. */
    private static final double MIN_DENSITY = 1e-290;

    final TroughScaling scaling;

    /** For each group that has an inflow, a kernel that writes it to SCRATCH. */
    final Map<Integer, Kernel> inflows = new HashMap<>();

    /** Uniforms: for each group, the density below which error control no longer holds a cell's relative accuracy. */
    final List<Expr> resolvedAbove;

    /**
     * SCRATCH = minus the fastest rate per head at which a group grows or decays, in a cell where it is not resolved. If
     * diffusion balances the reactions, that slower rate counts.
     */
    final Kernel unresolvedRate;

    /** {@code inCell} evaluates an expression of the model in a cell. The lists are already in those terms. */
    TroughKernels(
            TroughScaling scaling,
            GridLayout gridLayout,
            UniformBindings uniforms,
            UnaryOperator<Expr> inCell,
            List<Expr> reactions,
            List<Expr> rightHandSides) {
        this.scaling = scaling;
        resolvedAbove = Stream.generate(uniforms::newUniform)
                .limit(scaling.groups().size())
                .toList();
        List<Expr> densities = IntStream.range(0, reactions.size())
                .mapToObj(i -> gridLayout.at(PdeKernels.FROM, i))
                .toList();
        Function<Expr, Kernel> toScratch = value -> new KernelBuilder(RegisterLayout.forArrays())
                .set(gridLayout.at(PdeKernels.SCRATCH, 0), value)
                .compile();
        Expr fastest = Expr.ZERO;
        for (int g = 0; g < scaling.groups().size(); g++) {
            RegrowingGroup group = scaling.groups().get(g);
            Expr inflow = inCell.apply(group.inflow());
            if (!inflow.is(0)) {
                inflows.put(g, toScratch.apply(inflow));
            }
            Expr size = RegrowingGroup.size(group.compartments(), densities);
            Expr reacting = Expr.sum(
                            group.compartments().stream().map(reactions::get).toList())
                    .abs()
                    .minus(inflow)
                    .max(Expr.ZERO);
            Expr changing = Expr.sum(
                    group.compartments().stream().map(rightHandSides::get).toList());
            Expr isUnresolved = Expr.of(MIN_DENSITY).lessThan(size).and(size.lessThan(resolvedAbove.get(g)));
            fastest =
                    fastest.max(isUnresolved.select(reacting.min(changing.abs()).dividedBy(size), Expr.ZERO));
        }
        unresolvedRate = toScratch.apply(fastest.negated());
    }
}
