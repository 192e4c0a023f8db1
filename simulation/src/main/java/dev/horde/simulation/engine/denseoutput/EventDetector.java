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
 * The kernels that watch for what happens inside a step: a comparison that turns, and a peak. The gap of each comparison is
 * watched for a change of slope too, since it may turn and turn back within one step.
 */
public final class EventDetector {
    /** Flags the lanes whose last step needs a closer look. */
    final Kernel detectSignChange;

    final int flags;
    /** Takes note of peaks and first times at the member's own time. */
    final Kernel follow;

    /** Fills the rows below for the time in {@code probeTime}, and takes note of nothing. */
    final Kernel probe;
    /** Takes note of peaks and first times at the probed time. */
    final Kernel note;

    final int from;
    final int probeTime;
    final int[] probeState;
    final int[] truths;
    /** Of the gaps, in the order of {@code truths}, and then of the peaks. */
    final int[] slopes;
    /** Whether the step must end at the probed time: an event's condition, or a comparison with t in a rate, has turned. */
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
        // At the end the member's own state is used, which the interpolant may miss by round-off.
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

    /** Null where there is nothing to watch. A step is also cut short where one of the comparisons {@code inRates} turns. */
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
