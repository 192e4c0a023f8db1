package dev.horde.simulation.engine.denseoutput;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.MetricTrackers;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Event detection: the kernels that detect whether a comparison changes its value, or a peak occurs, inside a step. The
 * difference between the two sides of each comparison is also checked for a sign change of its derivative, since the
 * comparison may change and change back within one step.
 */
public final class EventDetector {
    /** Flags the lanes whose last step the {@link EventLocator} must search. */
    final Kernel detectSignChange;

    final int flags;
    /** Updates peaks and first times at the member's current time. */
    final Kernel follow;

    /** Fills the registers below for the time in {@code probeTime}, without updating peaks or first times. */
    final Kernel probe;
    /** Updates peaks and first times at the probed time. */
    final Kernel note;

    final int from;
    final int probeTime;
    final int[] probeState;
    final int[] truths;
    /**
     * The time derivatives of each comparison's left side minus its right side, in the order of
     * {@code comparisonValues}, followed by those of the expressions whose peaks are tracked.
     */
    final int[] slopes;
    /**
     * Whether the step must end at the probed time, because an event's condition has changed, or a comparison in a rate
     * that involves t has changed.
     */
    final int cut;

    private EventDetector(StateLayout stateLayout, StepInterpolant last, List<Expr> comparisons, List<Expr> inRates) {
        RegisterLayout layout = stateLayout.layout();
        List<Expr> curves = Stream.concat(
                        comparisons.stream().map(c -> c.arg(0).minus(c.arg(1))),
                        stateLayout.trackers().peaks().stream().map(MetricTrackers.Peak::of))
                .toList();
        ExprRewriter before = stateLayout.at(last.from(), last.y0());
        ExprRewriter now = stateLayout.now();
        List<Expr> slopesBefore = before.apply(slopes(curves, last, Expr.ZERO));
        List<Expr> slopesNow = now.apply(slopes(curves, last, Expr.ONE));
        List<Expr> signs = new ArrayList<>(comparisons.stream()
                .map(c -> before.apply(c).differsFrom(now.apply(c)))
                .toList());
        for (int i = 0; i < curves.size(); i++) {
            signs.add(
                    i < comparisons.size()
                            ? slopesBefore.get(i).times(slopesNow.get(i)).below(Expr.ZERO)
                            : Expr.ZERO
                                    .atMost(slopesBefore.get(i))
                                    .and(slopesNow.get(i).below(Expr.ZERO)));
        }
        Expr flagRow = layout.wordRow();
        flags = layout.at(flagRow);
        detectSignChange = stateLayout
                .kernelBuilder()
                .raise(flagRow, stateLayout.flag(Expr.any(signs).and(last.from().below(stateLayout.time()))))
                .compile();
        follow = stateLayout
                .trackers()
                .follow(stateLayout.kernelBuilder(), List.of(now))
                .compile();

        Expr when = layout.row();
        List<Expr> between = last.at(when);
        // At the end of the step the member's own state is used, since the interpolant may differ from it by round-off.
        List<Expr> where = IntStream.range(0, between.size())
                .mapToObj(i -> when.below(stateLayout.time())
                        .choose(between.get(i), stateLayout.state().get(i)))
                .toList();
        ExprRewriter there = stateLayout.at(when, where);
        List<Expr> stateRows = layout.rows(between.size());
        List<Expr> truthRows = layout.rows(comparisons.size());
        List<Expr> slopeRows = layout.rows(curves.size());
        Expr cutRow = layout.row();
        probe = stateLayout
                .kernelBuilder()
                .set(stateRows, where)
                .set(truthRows, there.apply(comparisons))
                .set(
                        slopeRows,
                        there.apply(slopes(curves, last, when.minus(last.from()).over(last.width()))))
                .set(
                        cutRow,
                        stateLayout
                                .triggers()
                                .turned(there)
                                .or(Expr.any(inRates.stream()
                                        .map(c -> before.apply(c).differsFrom(there.apply(c)))
                                        .toList())))
                .compile();
        note = stateLayout
                .trackers()
                .follow(stateLayout.kernelBuilder(), List.of(stateLayout.at(when, stateRows)))
                .compile();
        from = layout.at(last.from());
        probeTime = layout.at(when);
        probeState = layout.at(stateRows);
        truths = layout.at(truthRows);
        slopes = layout.at(slopeRows);
        cut = layout.at(cutRow);
    }

    /**
     * Returns null if there is nothing to detect. A step is also truncated where one of the comparisons {@code inRates}
     * changes its value.
     */
    public static @Nullable EventDetector ifNeeded(StateLayout stateLayout, StepInterpolant last, List<Expr> inRates) {
        List<Expr> conditions = Stream.concat(
                        stateLayout.triggers().conditions().stream(),
                        stateLayout.trackers().firsts().stream().map(MetricTrackers.First::condition))
                .toList();
        List<Expr> comparisons = Stream.of(StateLayout.comparisons(conditions), inRates)
                .flatMap(List::stream)
                .distinct()
                .toList();
        return comparisons.isEmpty() && stateLayout.trackers().isEmpty()
                ? null
                : new EventDetector(stateLayout, last, comparisons, inRates);
    }

    private static List<Expr> slopes(List<Expr> curves, StepInterpolant last, Expr share) {
        List<Expr> ofState = last.slopesAtShare(share);
        Differentiator along = new Differentiator(variable -> variable.is(VariableKind.STATE)
                ? ofState.get(variable.index())
                : variable.is(VariableKind.TIME) ? Expr.ONE : Expr.ZERO);
        return curves.stream().map(along::of).toList();
    }
}
