package dev.horde.simulation.engine.denseoutput;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.runtime.MetricTrackers;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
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
    final Kernel updateTrackers;

    /** Fills the registers below for the time in {@code probeTime}, without updating peaks or first times. */
    final Kernel probe;
    /** Updates peaks and first times at the probed time. */
    final Kernel updateTrackersAtProbe;

    final int from;
    final int probeTime;
    final int[] probeState;
    final int[] comparisonValues;
    /**
     * The time derivatives of each comparison's left side minus its right side, in the order of
     * {@code comparisonValues}, followed by those of the expressions whose peaks are tracked.
     */
    final int[] derivatives;
    /**
     * Whether the step must end at the probed time, because an event's condition has changed, or a comparison in a rate
     * that involves t has changed.
     */
    final int mustTruncate;
    /** The search for the peaks and first times that are arrays, if there are any. */
    final ElementLocator.@Nullable Plan elements;

    private EventDetector(
            StateLayout stateLayout, StepInterpolant lastStep, List<Expr> comparisons, List<Expr> inRates) {
        RegisterLayout layout = stateLayout.layout();
        List<Expr> curves = Stream.concat(
                        comparisons.stream().map(c -> c.arg(0).minus(c.arg(1))),
                        stateLayout.trackers().peaks().stream()
                                .map(MetricTrackers.Peak::expr)
                                .filter(peak -> peak.domain().isScalar()))
                .toList();
        ExprRewriter before = stateLayout.at(lastStep.from(), lastStep.y0());
        ExprRewriter now = stateLayout.now();
        List<Expr> derivativesBefore = before.apply(lastStep.derivatives(curves, Expr.ZERO));
        List<Expr> derivativesNow = now.apply(lastStep.derivatives(curves, Expr.ONE));
        List<Expr> signChanges = new ArrayList<>(comparisons.stream()
                .map(c -> before.apply(c).notEqualTo(now.apply(c)))
                .toList());
        for (int i = 0; i < curves.size(); i++) {
            signChanges.add(
                    i < comparisons.size()
                            ? derivativesBefore
                                    .get(i)
                                    .times(derivativesNow.get(i))
                                    .lessThan(Expr.ZERO)
                            : Expr.ZERO
                                    .atMost(derivativesBefore.get(i))
                                    .and(derivativesNow.get(i).lessThan(Expr.ZERO)));
        }
        Expr flagRegister = layout.longRegister();
        flags = layout.offsetOf(flagRegister);
        detectSignChange = stateLayout
                .kernelBuilder()
                .setFlags(
                        flagRegister,
                        stateLayout.flag(
                                Expr.any(signChanges).and(lastStep.from().lessThan(stateLayout.time()))))
                .compile();
        updateTrackers = stateLayout
                .trackers()
                .update(stateLayout.kernelBuilder(), List.of(now))
                .compile();

        Expr probedTime = layout.register();
        List<Expr> interpolated = lastStep.at(probedTime);
        // At the end of the step the member's own state is used, since the interpolant may differ from it by round-off.
        List<Expr> probedState = IntStream.range(0, interpolated.size())
                .mapToObj(i -> probedTime
                        .lessThan(stateLayout.time())
                        .select(interpolated.get(i), stateLayout.state().get(i)))
                .toList();
        ExprRewriter atProbe = stateLayout.at(probedTime, probedState);
        List<Expr> stateRegisters = layout.registersFor(stateLayout.state());
        List<Expr> comparisonRegisters = layout.registersFor(comparisons);
        List<Expr> derivativeRegisters = layout.registersFor(
                Stream.concat(comparisons.stream(), curves.stream().skip(comparisons.size()))
                        .toList());
        Expr truncateRegister = layout.register();
        probe = stateLayout
                .kernelBuilder()
                .set(stateRegisters, probedState)
                .set(comparisonRegisters, atProbe.apply(comparisons))
                .set(
                        derivativeRegisters,
                        atProbe.apply(lastStep.derivatives(
                                curves, probedTime.minus(lastStep.from()).dividedBy(lastStep.width()))))
                .set(
                        truncateRegister,
                        stateLayout
                                .triggers()
                                .anyChanged(atProbe)
                                .or(Expr.any(inRates.stream()
                                        .map(c -> before.apply(c).notEqualTo(atProbe.apply(c)))
                                        .toList())))
                .compile();
        updateTrackersAtProbe = stateLayout
                .trackers()
                .update(stateLayout.kernelBuilder(), List.of(stateLayout.at(probedTime, stateRegisters)))
                .compile();
        from = layout.offsetOf(lastStep.from());
        probeTime = layout.offsetOf(probedTime);
        probeState = layout.offsetOf(stateRegisters);
        comparisonValues = layout.offsetOf(comparisonRegisters);
        derivatives = layout.offsetOf(derivativeRegisters);
        mustTruncate = layout.offsetOf(truncateRegister);
        elements = ElementLocator.Plan.ifNeeded(stateLayout, lastStep);
    }

    /**
     * Returns null if there is nothing to detect. A step is also truncated where one of the comparisons {@code inRates}
     * changes its value.
     */
    public static @Nullable EventDetector ifNeeded(
            StateLayout stateLayout, StepInterpolant lastStep, List<Expr> inRates) {
        List<Expr> conditions = Stream.concat(
                        stateLayout.triggers().conditions().stream(),
                        stateLayout.trackers().firstTimes().stream()
                                .map(MetricTrackers.FirstTime::condition)
                                .filter(condition -> condition.domain().isScalar()))
                .toList();
        List<Expr> comparisons = Stream.of(StateLayout.comparisons(conditions), inRates)
                .flatMap(List::stream)
                .distinct()
                .toList();
        return comparisons.isEmpty() && stateLayout.trackers().isEmpty()
                ? null
                : new EventDetector(stateLayout, lastStep, comparisons, inRates);
    }
}
