package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.ReproducibleMath;
import dev.horde.simulation.codegen.VectorXoshiro256Plus;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.IntervalBounds;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Draws the time and kind of the next event, without a branch. With steady rates this is Gillespie's direct method (1977).
 * Rates that vary with time are thinned (Lewis and Shedler 1979) against a bound from interval arithmetic, which is exact too:
 * candidates come at the bound's rate over a window, and each is an event with the chance that the true rates give it.
 */
final class NextEventSampler {
    /** Candidates that a window should hold. Fewer wastes draws on empty windows; more loosens the bound. */
    private static final double CANDIDATES = 2;

    final VectorXoshiro256Plus random;
    /** A row: how far ahead the next bound reaches. */
    final Expr window;
    /** A row: the time at which the rates were last read. */
    final Expr candidate;

    private final JumpRegisters rows;

    NextEventSampler(JumpRegisters rows) {
        this.rows = rows;
        random = new VectorXoshiro256Plus(rows.stateLayout().layout());
        window = rows.stateLayout().layout().row();
        candidate = rows.stateLayout().layout().row();
    }

    /** Makes the program fill {@code next} and {@code pending} from this time and state. Gives the value of {@code next}. */
    Expr draw(KernelBuilder builder, Expr t, List<Expr> state) {
        List<Expr> uniforms = random.uniforms(builder, 2);
        Expr wait = ReproducibleMath.logOfNormal(uniforms.get(0)).negated();
        builder.first(List.of(wait));
        if (rows.variesWithTime()) {
            return thin(builder, t, state, wait, uniforms.get(1));
        }
        List<Expr> rates = rows.stateLayout().at(t, state).apply(rows.rates());
        List<Expr> sums = runningSums(rates);
        Expr total = sums.get(rates.size());
        Expr point = uniforms.get(1).times(total);
        // The point always lies below the last sum.
        List<Expr> reached = IntStream.range(1, sums.size())
                .mapToObj(j -> j == rates.size() ? Expr.ONE : point.below(sums.get(j)))
                .toList();
        return store(
                builder, state, reached, usable(rates, total).choose(t.plus(wait.over(total)), Expr.of(Double.NaN)));
    }

    private Expr thin(KernelBuilder builder, Expr t, List<Expr> state, Expr wait, Expr uniform) {
        StateLayout stateLayout = rows.stateLayout();
        Expr horizon = t.plus(window).min(stateLayout.stop());
        IntervalBounds bounds = new IntervalBounds(t, horizon);
        // The margin covers functions that are monotonic only up to round-off.
        Expr bound = stateLayout
                .at(t, state)
                .apply(Expr.sum(rows.rates().stream()
                        .map(rate -> bounds.of(rate).high().max(Expr.ZERO))
                        .toList()))
                .times(1 + 1e-12);
        Expr bounded = bound.below(Expr.INFINITY);
        Expr drawn = t.plus(wait.over(bound));
        Expr inside = bounded.and(drawn.below(horizon));
        Expr next = inside.choose(drawn, bounded.choose(horizon, t));
        List<Expr> rates = stateLayout.at(next, state).apply(rows.rates());
        List<Expr> sums = runningSums(rates);
        Expr point = inside.choose(uniform.times(bound), Expr.INFINITY);
        Expr shortest = t.abs().times(0x1p-51).plus(1e-300);
        Expr wanted = bounded.choose(Expr.of(CANDIDATES).over(bound), Expr.ZERO);
        builder.set(
                window,
                wanted.max(window.times(0.5))
                        .min(window.times(2))
                        .min(Expr.of(stateLayout.experiment().times().span()))
                        .max(shortest));
        builder.set(candidate, next);
        Expr usable = usable(rates, sums.get(rates.size())).and(bounded.or(shortest.below(window)));
        return store(
                builder,
                state,
                sums.stream().skip(1).map(point::below).toList(),
                usable.choose(next, Expr.of(Double.NaN)));
    }

    /** {@code reached} says for each flow whether it or an earlier one is the chosen. */
    private Expr store(KernelBuilder builder, List<Expr> state, List<Expr> reached, Expr next) {
        List<Expr> firings = IntStream.range(0, reached.size())
                .mapToObj(j -> j == 0 ? reached.get(0) : reached.get(j).minus(reached.get(j - 1)))
                .toList();
        List<Expr> changes = rows.changes(firings);
        builder.set(rows.next(), next)
                .set(
                        rows.pending(),
                        IntStream.range(0, state.size())
                                .mapToObj(i -> state.get(i).plus(changes.get(i)))
                                .toList());
        return next;
    }

    /** From 0, over the sizes of the rates, so that the sums never fall. */
    private static List<Expr> runningSums(List<Expr> rates) {
        List<Expr> sums = new ArrayList<>(List.of(Expr.ZERO));
        rates.forEach(rate -> sums.add(sums.get(sums.size() - 1).plus(rate.abs())));
        return sums;
    }

    /** The sum of the sizes equals the plain sum only if no rate is negative, infinite or undefined. */
    private static Expr usable(List<Expr> rates, Expr total) {
        return total.minus(Expr.sum(rates)).atMost(Expr.of(2 * JumpRegisters.ROUND_OFF));
    }
}
