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
 * Draws the time and the flow of the next jump, without a branch. With rates that are constant between jumps, this is
 * Gillespie's direct method (1977).
 *
 * <p>Rates that vary with time use thinning (Lewis and Shedler 1979), which is also exact. Interval arithmetic gives an
 * upper bound on the total rate over a window of time. Candidates are drawn at that rate, and each is accepted with a
 * probability equal to the true rate divided by the bound.
 */
final class NextEventSampler {
    /**
     * The target number of candidates in a window. With fewer, draws are wasted on empty windows; with more, the bound
     * is looser.
     */
    private static final double CANDIDATES_PER_WINDOW = 2;

    final VectorXoshiro256Plus random;
    /** A register: the length of the window that the next bound covers. */
    final Expr window;
    /** A register: the time at which the rates were last evaluated. */
    final Expr candidate;

    private final JumpRegisters jumpRegisters;

    NextEventSampler(JumpRegisters jumpRegisters) {
        this.jumpRegisters = jumpRegisters;
        random = new VectorXoshiro256Plus(jumpRegisters.stateLayout().layout());
        window = jumpRegisters.stateLayout().layout().register();
        candidate = jumpRegisters.stateLayout().layout().register();
    }

    /**
     * Adds to the kernel a draw from this time and state, which sets {@code nextTime} and {@code pending}. Returns the
     * value of {@code nextTime}.
     */
    Expr draw(KernelBuilder builder, Expr t, List<Expr> state) {
        List<Expr> uniforms = random.uniforms(builder, 2);
        Expr wait = ReproducibleMath.logOfNormal(uniforms.get(0)).negated();
        builder.computeFirst(List.of(wait));
        if (jumpRegisters.variesWithTime()) {
            return thin(builder, t, state, wait, uniforms.get(1));
        }
        List<Expr> rates = jumpRegisters.stateLayout().at(t, state).apply(jumpRegisters.rates());
        List<Expr> sums = cumulativeSums(rates);
        Expr total = sums.get(rates.size());
        Expr point = uniforms.get(1).times(total);
        // The point always lies below the last sum.
        List<Expr> reached = IntStream.range(1, sums.size())
                .mapToObj(j -> j == rates.size() ? Expr.ONE : point.lessThan(sums.get(j)))
                .toList();
        return store(
                builder,
                state,
                reached,
                ratesAreValid(rates, total).select(t.plus(wait.dividedBy(total)), Expr.of(Double.NaN)));
    }

    private Expr thin(KernelBuilder builder, Expr t, List<Expr> state, Expr wait, Expr uniform) {
        StateLayout stateLayout = jumpRegisters.stateLayout();
        Expr horizon = t.plus(window).min(stateLayout.breakpoint());
        IntervalBounds bounds = new IntervalBounds(t, horizon);
        // The margin covers functions that are monotonic only up to round-off.
        Expr bound = stateLayout
                .at(t, state)
                .apply(Expr.sum(jumpRegisters.rates().stream()
                        .map(rate -> bounds.of(rate).high().max(Expr.ZERO))
                        .toList()))
                .times(1 + 1e-12);
        Expr bounded = bound.lessThan(Expr.INFINITY);
        Expr drawn = t.plus(wait.dividedBy(bound));
        Expr inside = bounded.and(drawn.lessThan(horizon));
        Expr next = inside.select(drawn, bounded.select(horizon, t));
        List<Expr> rates = stateLayout.at(next, state).apply(jumpRegisters.rates());
        List<Expr> sums = cumulativeSums(rates);
        Expr point = inside.select(uniform.times(bound), Expr.INFINITY);
        Expr minWindow = t.abs().times(0x1p-51).plus(1e-300);
        Expr targetWindow = bounded.select(Expr.of(CANDIDATES_PER_WINDOW).dividedBy(bound), Expr.ZERO);
        builder.set(
                window,
                targetWindow
                        .max(window.times(0.5))
                        .min(window.times(2))
                        .min(Expr.of(stateLayout.experiment().times().span()))
                        .max(minWindow));
        builder.set(candidate, next);
        Expr ratesAreValid = ratesAreValid(rates, sums.get(rates.size())).and(bounded.or(minWindow.lessThan(window)));
        return store(
                builder,
                state,
                sums.stream().skip(1).map(point::lessThan).toList(),
                ratesAreValid.select(next, Expr.of(Double.NaN)));
    }

    /** {@code reached} says for each flow whether it or an earlier flow was chosen. */
    private Expr store(KernelBuilder builder, List<Expr> state, List<Expr> reached, Expr next) {
        List<Expr> firings = IntStream.range(0, reached.size())
                .mapToObj(j -> j == 0 ? reached.get(0) : reached.get(j).minus(reached.get(j - 1)))
                .toList();
        List<Expr> changes = jumpRegisters.changes(firings);
        builder.set(jumpRegisters.nextTime(), next)
                .set(
                        jumpRegisters.pending(),
                        IntStream.range(0, state.size())
                                .mapToObj(i -> state.get(i).plus(changes.get(i)))
                                .toList());
        return next;
    }

    /** Returns the cumulative sums of the absolute rates, starting with 0. Absolute values keep them from falling. */
    private static List<Expr> cumulativeSums(List<Expr> rates) {
        List<Expr> sums = new ArrayList<>(List.of(Expr.ZERO));
        rates.forEach(rate -> sums.add(sums.get(sums.size() - 1).plus(rate.abs())));
        return sums;
    }

    /** The sum of the absolute rates equals the plain sum only if no rate is negative, infinite or NaN. */
    private static Expr ratesAreValid(List<Expr> rates, Expr total) {
        return total.minus(Expr.sum(rates)).atMost(Expr.of(2 * JumpRegisters.ROUND_OFF));
    }
}
