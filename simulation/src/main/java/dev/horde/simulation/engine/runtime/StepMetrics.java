package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.model.OutputSpec;
import java.util.List;

/** The metrics of an engine whose state is known only at the ends of its steps. Integrals use the trapezoidal rule. */
public final class StepMetrics {
    private StepMetrics() {}

    /** The registers of the integrals, which such an engine keeps at the end of its state. */
    public static List<Expr> integrals(StateLayout stateLayout) {
        List<Expr> state = stateLayout.state();
        return state.subList(state.size() - integrands(stateLayout).size(), state.size());
    }

    private static List<Expr> integrands(StateLayout stateLayout) {
        return stateLayout.lowered().outputSpec().argumentsOf(OutputSpec.Type.INTEGRAL);
    }

    /**
     * Returns the assignments that update the metrics after a step of length {@code elapsed}. After a breakpoint they
     * must run again with a length of 0.
     */
    public static KernelBuilder update(StateLayout stateLayout, Expr elapsed) {
        ExprRewriter now = stateLayout.now();
        KernelBuilder builder = stateLayout.trackers().update(stateLayout.kernelBuilder(), List.of(now));
        List<Expr> integrands = integrands(stateLayout);
        for (int i = 0; i < integrands.size(); i++) {
            Expr integral = integrals(stateLayout).get(i);
            Expr before = stateLayout.layout().register(integral.domain());
            Expr value = now.apply(stateLayout.constants().frozen(integrands.get(i)));
            builder.set(before, value)
                    .set(
                            integral,
                            integral.plus(elapsed.select(
                                    before.plus(value).times(elapsed).times(0.5), Expr.ZERO)));
        }
        return builder;
    }
}
