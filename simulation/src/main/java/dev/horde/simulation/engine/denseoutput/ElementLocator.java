package dev.horde.simulation.engine.denseoutput;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.Lazy;
import dev.horde.simulation.engine.runtime.MetricTrackers;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Differentiator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.graph.ElementGraph;
import dev.horde.simulation.graph.GraphValues;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Locates the peaks and first times of metrics that are arrays, on the dense output of a member's last step. A kernel
 * marks the elements that need it, and each is then searched by itself, at a cost that follows only what it depends on.
 */
public final class ElementLocator {
    /** A condition that may turn true and false again within a step is tried at this many times. */
    private static final int SAMPLES = 64;

    /** The kernel and the graph, which all threads share. */
    public static final class Plan {
        private final StateLayout stateLayout;
        private final Kernel mark;
        private final Lazy<ElementGraph> graph;
        private final int peakRoots;
        private final int conditionRoots;
        /** The offsets of the marks: those of the peaks, and then those of the first times. */
        private final int[] marks;

        private final int[] heights;
        /** The offsets of the times, in the order of the marks. */
        private final int[] times;

        private final int from;

        private Plan(
                StateLayout stateLayout,
                StepInterpolant lastStep,
                List<MetricTrackers.Peak> peaks,
                List<MetricTrackers.FirstTime> firstTimes) {
            this.stateLayout = stateLayout;
            RegisterLayout layout = stateLayout.layout();
            ExprRewriter before = stateLayout.at(lastStep.from(), lastStep.y0());
            ExprRewriter now = stateLayout.now();
            UnaryOperator<Expr> slopeBefore = curve ->
                    before.apply(lastStep.derivatives(List.of(curve), Expr.ZERO).get(0));
            UnaryOperator<Expr> slopeNow = curve ->
                    now.apply(lastStep.derivatives(List.of(curve), Expr.ONE).get(0));
            List<Expr> marked = new ArrayList<>();
            peaks.forEach(peak -> marked.add(Expr.ZERO
                    .atMost(slopeBefore.apply(peak.expr()))
                    .and(slopeNow.apply(peak.expr()).lessThan(Expr.ZERO))));
            for (MetricTrackers.FirstTime firstTime : firstTimes) {
                Expr changes = Expr.ZERO;
                for (Expr comparison : StateLayout.comparisons(List.of(firstTime.condition()))) {
                    Expr gap = comparison.arg(0).minus(comparison.arg(1));
                    Expr change = before.apply(comparison)
                            .notEqualTo(now.apply(comparison))
                            .or(slopeBefore
                                    .apply(gap)
                                    .times(slopeNow.apply(gap))
                                    .lessThan(Expr.ZERO));
                    boolean isOwn = firstTime
                            .time()
                            .domain()
                            .dimensions()
                            .containsAll(change.domain().dimensions());
                    changes = changes.or(isOwn ? change : change.anywhere());
                }
                marked.add(changes.and(lastStep.from().lessThan(firstTime.time())));
            }
            List<Expr> timeRegisters = Stream.concat(
                            peaks.stream().map(MetricTrackers.Peak::time),
                            firstTimes.stream().map(MetricTrackers.FirstTime::time))
                    .toList();
            List<Expr> markRegisters = layout.registersFor(timeRegisters);
            mark = stateLayout.kernelBuilder().set(markRegisters, marked).compile();
            marks = layout.offsetOf(markRegisters);
            times = layout.offsetOf(timeRegisters);
            heights = layout.offsetOf(
                    peaks.stream().map(MetricTrackers.Peak::height).toList());
            from = layout.offsetOf(lastStep.from());
            peakRoots = peaks.size();
            conditionRoots = firstTimes.size();
            List<Expr> roots = new ArrayList<>(stateLayout
                    .at(Expr.TIME, lastStep.at(Expr.TIME))
                    .apply(Stream.concat(
                                    peaks.stream().map(MetricTrackers.Peak::expr),
                                    firstTimes.stream().map(MetricTrackers.FirstTime::condition))
                            .toList()));
            Differentiator byTime = Differentiator.withRespectTo(VariableKind.TIME, 0);
            roots.addAll(roots.stream().limit(peakRoots).map(byTime::of).toList());
            graph = new Lazy<>(() -> new ElementGraph(
                    List.of(),
                    roots,
                    Stream.concat(timeRegisters.stream(), timeRegisters.stream().limit(peakRoots))
                            .map(Expr::domain)
                            .toList()));
        }

        /** Returns null if no peak or first time is an array. */
        public static @Nullable Plan ifNeeded(StateLayout stateLayout, StepInterpolant lastStep) {
            List<MetricTrackers.Peak> peaks = stateLayout.trackers().peaks().stream()
                    .filter(peak -> !peak.time().domain().isScalar())
                    .toList();
            List<MetricTrackers.FirstTime> firstTimes = stateLayout.trackers().firstTimes().stream()
                    .filter(first -> !first.time().domain().isScalar())
                    .toList();
            return peaks.isEmpty() && firstTimes.isEmpty() ? null : new Plan(stateLayout, lastStep, peaks, firstTimes);
        }
    }

    private final Plan plan;
    private final RegisterFile registers;
    private final double[] v;
    private final GraphValues values;
    /** The vertex of each tracked element, in the order of the marks. */
    private final int[] vertices;

    private final int[] slopes;
    private final int time;

    public ElementLocator(Plan plan, RegisterFile registers) {
        this.plan = plan;
        this.registers = registers;
        v = registers.reals;
        ElementGraph graph = plan.graph.get();
        values = new GraphValues(graph, plan.stateLayout::offsetOfVariable);
        int tracked = plan.peakRoots + plan.conditionRoots;
        vertices = graph.vertices(0, tracked);
        slopes = graph.vertices(tracked, tracked + plan.peakRoots);
        time = plan.stateLayout.layout().offsetOf(plan.stateLayout.time());
    }

    /** Marks the elements to search. Call it after a step, before an event shortens the step. */
    void mark() {
        plan.mark.runLane(registers, 0);
    }

    /** Searches the marked elements, up to the member's time. */
    void locate() {
        double start = v[plan.from];
        double end = v[time];
        boolean loaded = false;
        for (int i = 0; i < vertices.length && start < end; i++) {
            if (v[plan.marks[i]] == 0) {
                continue;
            }
            if (!loaded) {
                values.loadInputs(v, 0);
                loaded = true;
            }
            if (i < slopes.length) {
                locatePeak(i, start, end);
            } else {
                locateFirstTime(i, start, end);
            }
        }
    }

    private void locatePeak(int element, double start, double end) {
        double atStart = valueAt(slopes[element], start);
        double atEnd = valueAt(slopes[element], end);
        if (atStart >= 0 && atEnd < 0) {
            double peakTime = FalsePosition.root(t -> valueAt(slopes[element], t), start, atStart, end, atEnd);
            double height = valueAt(vertices[element], peakTime);
            if (height > v[plan.heights[element]]) {
                v[plan.heights[element]] = height;
                v[plan.times[element]] = peakTime;
            }
        }
    }

    private void locateFirstTime(int element, double start, double end) {
        double early = start;
        for (int sample = 1; sample <= SAMPLES; sample++) {
            double late = sample == SAMPLES ? end : start + (end - start) * sample / SAMPLES;
            if (valueAt(vertices[element], late) != 0) {
                for (double middle = early + (late - early) / 2;
                        early < middle && middle < late;
                        middle = early + (late - early) / 2) {
                    boolean holds = valueAt(vertices[element], middle) != 0;
                    early = holds ? early : middle;
                    late = holds ? middle : late;
                }
                v[plan.times[element]] = Math.min(v[plan.times[element]], late);
                return;
            }
            early = late;
        }
    }

    private double valueAt(int vertex, double at) {
        values.setTime(at);
        return values.get(vertex);
    }
}
