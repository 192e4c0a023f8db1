package dev.horde.simulation.engine.runtime;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.model.OutputSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The registers that track peaks and first times while a member runs. Each engine computes integrals itself. */
public final class MetricTrackers {
    /** {@code expr} is {@linkplain HoistedConstants#frozen frozen}; {@code height} and {@code time} are registers. */
    public record Peak(Expr expr, Expr height, Expr time) {}

    /**
     * {@code condition} is {@linkplain HoistedConstants#frozen frozen}; {@code time} is a register, which is infinite
     * until the condition has been true.
     */
    public record FirstTime(Expr condition, Expr time) {}

    private final Map<Expr, Peak> peaks = new LinkedHashMap<>();
    private final Map<Expr, FirstTime> firstTimes = new LinkedHashMap<>();

    MetricTrackers(OutputSpec outputSpec, RegisterLayout layout, UnaryOperator<Expr> freeze) {
        outputSpec
                .argumentsOf(OutputSpec.Type.PEAK, OutputSpec.Type.PEAK_TIME)
                .forEach(expr -> peaks.put(
                        expr,
                        new Peak(
                                freeze.apply(expr),
                                layout.register(expr.domain().asDense()),
                                layout.register(expr.domain().asDense()))));
        outputSpec
                .argumentsOf(OutputSpec.Type.FIRST_TIME)
                .forEach(expr -> firstTimes.put(
                        expr,
                        new FirstTime(
                                freeze.apply(expr),
                                layout.register(expr.domain().asDense()))));
    }

    public List<Peak> peaks() {
        return List.copyOf(peaks.values());
    }

    public List<FirstTime> firstTimes() {
        return List.copyOf(firstTimes.values());
    }

    public boolean isEmpty() {
        return peaks.isEmpty() && firstTimes.isEmpty();
    }

    /**
     * Adds to the kernel an update of the trackers for each moment, in order. A moment is a rewriter that evaluates
     * expressions at one time and state.
     */
    public KernelBuilder update(KernelBuilder builder, List<ExprRewriter> moments) {
        for (Peak peak : peaks.values()) {
            Expr height = peak.height;
            Expr time = peak.time;
            for (ExprRewriter moment : moments) {
                Expr higher = height.lessThan(moment.apply(peak.expr));
                height = higher.select(moment.apply(peak.expr), height);
                time = higher.select(moment.apply(Expr.TIME), time);
            }
            builder.set(peak.height, height).set(peak.time, time);
        }
        for (FirstTime firstTime : firstTimes.values()) {
            Expr time = firstTime.time;
            for (ExprRewriter moment : moments) {
                time = moment.apply(firstTime.condition).select(time.min(moment.apply(Expr.TIME)), time);
            }
            builder.set(firstTime.time, time);
        }
        return builder;
    }

    void reset(KernelBuilder builder) {
        peaks.values()
                .forEach(peak ->
                        builder.set(peak.height, Expr.INFINITY.negated()).set(peak.time, Expr.of(Double.NaN)));
        firstTimes.values().forEach(firstTime -> builder.set(firstTime.time, Expr.INFINITY));
    }

    /** One functional for each peak and each first time that an engine tracks. */
    static List<OutputSpec.TrajectoryFunctional> trackedAmong(OutputSpec spec) {
        return Stream.concat(
                        spec.argumentsOf(OutputSpec.Type.PEAK, OutputSpec.Type.PEAK_TIME).stream()
                                .map(argument -> new OutputSpec.TrajectoryFunctional(OutputSpec.Type.PEAK, argument)),
                        spec.argumentsOf(OutputSpec.Type.FIRST_TIME).stream()
                                .map(argument ->
                                        new OutputSpec.TrajectoryFunctional(OutputSpec.Type.FIRST_TIME, argument)))
                .toList();
    }

    /** All the registers that track a peak or a first time. */
    List<Expr> registers(OutputSpec.TrajectoryFunctional functional) {
        Peak peak = functional.type() == OutputSpec.Type.FIRST_TIME ? null : peaks.get(functional.argument());
        return peak == null ? List.of(register(functional)) : List.of(peak.height, peak.time);
    }

    /** The register of a peak, its time or a first time. */
    Expr register(OutputSpec.TrajectoryFunctional functional) {
        if (functional.type() == OutputSpec.Type.FIRST_TIME) {
            return requireNonNull(firstTimes.get(functional.argument())).time;
        }
        Peak peak = requireNonNull(peaks.get(functional.argument()));
        return functional.type() == OutputSpec.Type.PEAK ? peak.height : peak.time;
    }
}
