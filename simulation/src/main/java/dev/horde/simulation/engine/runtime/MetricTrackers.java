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

/** The registers that track peaks and first times while a member runs. Each engine computes integrals itself. */
public final class MetricTrackers {
    /** {@code expr} is {@linkplain HoistedConstants#frozen frozen}; {@code height} and {@code time} are registers. */
    public record Peak(Expr of, Expr height, Expr time) {}

    /**
     * {@code condition} is {@linkplain HoistedConstants#frozen frozen}; {@code time} is a register, which is infinite
     * until the condition has been true.
     */
    public record First(Expr condition, Expr time) {}

    private final Map<Expr, Peak> peaks = new LinkedHashMap<>();
    private final Map<Expr, First> firsts = new LinkedHashMap<>();

    MetricTrackers(OutputSpec outputSpec, RegisterLayout layout, HoistedConstants constants) {
        outputSpec
                .argumentsOf(OutputSpec.Type.PEAK, OutputSpec.Type.PEAK_TIME)
                .forEach(of -> peaks.put(of, new Peak(constants.frozen(of), layout.row(), layout.row())));
        outputSpec
                .argumentsOf(OutputSpec.Type.FIRST_TIME)
                .forEach(of -> firsts.put(of, new First(constants.frozen(of), layout.row())));
    }

    public List<Peak> peaks() {
        return List.copyOf(peaks.values());
    }

    public List<First> firsts() {
        return List.copyOf(firsts.values());
    }

    public boolean isEmpty() {
        return peaks.isEmpty() && firsts.isEmpty();
    }

    /**
     * Adds to the kernel an update of the trackers for each moment, in order. A moment is a rewriter that evaluates
     * expressions at one time and state.
     */
    public KernelBuilder follow(KernelBuilder builder, List<ExprRewriter> moments) {
        for (Peak peak : peaks.values()) {
            Expr height = peak.height;
            Expr time = peak.time;
            for (ExprRewriter moment : moments) {
                Expr higher = height.below(moment.apply(peak.of));
                height = higher.choose(moment.apply(peak.of), height);
                time = higher.choose(moment.apply(Expr.TIME), time);
            }
            builder.set(peak.height, height).set(peak.time, time);
        }
        for (First first : firsts.values()) {
            Expr time = first.time;
            for (ExprRewriter moment : moments) {
                time = moment.apply(first.condition).choose(time.min(moment.apply(Expr.TIME)), time);
            }
            builder.set(first.time, time);
        }
        return builder;
    }

    void reset(KernelBuilder builder) {
        peaks.values()
                .forEach(peak ->
                        builder.set(peak.height, Expr.INFINITY.negated()).set(peak.time, Expr.of(Double.NaN)));
        firsts.values().forEach(first -> builder.set(first.time, Expr.INFINITY));
    }

    Peak peak(Expr of) {
        return requireNonNull(peaks.get(of));
    }

    First first(Expr of) {
        return requireNonNull(firsts.get(of));
    }
}
