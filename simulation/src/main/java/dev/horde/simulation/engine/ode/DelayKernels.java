package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.Kernel;
import dev.horde.simulation.codegen.KernelBuilder;
import dev.horde.simulation.codegen.RegisterLayout;
import dev.horde.simulation.engine.denseoutput.StepInterpolant;
import dev.horde.simulation.engine.runtime.DelayLowering;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.OutputSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The registers and kernels through which a member's delayed values are recorded and read. All threads share them. */
final class DelayKernels {
    /** A window may be left by this fraction of its half width before the solver notices. */
    private static final double SLACK = 1e-7;

    /** A lag may be below 0 by this fraction of the run, through round-off. */
    static final double LAG_ROUND_OFF = 1e-9;

    /** The offsets for the elements of one delay that share a lag. */
    static final class Window {
        final int lag;
        final int centre;
        final int scale;

        /** Whether the lag changes between breakpoints. */
        final boolean varies;

        /** The position of each element among those of all delays. */
        final int[] elements;

        /** The register of each power of each element. */
        final int[] coefficients;

        private Window(int lag, int centre, int scale, boolean varies, int[] elements, int[] coefficients) {
            this.lag = lag;
            this.centre = centre;
            this.scale = scale;
            this.varies = varies;
            this.elements = elements;
            this.coefficients = coefficients;
        }
    }

    final List<Window> windows = new ArrayList<>();

    /** For each delay, the position of its first element. The total follows at the end. */
    final int[] firstElements;

    /** The comparisons that change when a lag that depends on the state takes its delayed time out of its window. */
    final List<Expr> watchedWithState = new ArrayList<>();

    final Kernel computeLags;

    /** Computes what the sources are before the start. */
    final Kernel startingSources;

    /** Computes the sources at {@link #probeTime}, within the last step. */
    final Kernel probeSources;

    final int probeTime;
    final int[] sources;

    /** Whether the lags can change during a run, so that no part of the past can be forgotten. */
    final boolean lagsChange;

    DelayKernels(StateLayout stateLayout, StepInterpolant lastStep) {
        List<DelayLowering.Delay> delays = stateLayout.lowered().delays();
        List<OutputSpec.TrajectoryFunctional> functionals =
                stateLayout.lowered().outputSpec().functionals();
        RegisterLayout layout = stateLayout.layout();
        ExprRewriter now = stateLayout.now();
        Expr probedTime = layout.register();
        ExprRewriter atProbe = stateLayout.at(probedTime, lastStep.at(probedTime));
        KernelBuilder lagBuilder = stateLayout.kernelBuilder();
        KernelBuilder starting = stateLayout.kernelBuilder();
        KernelBuilder probing = stateLayout.kernelBuilder();
        List<Expr> sourceRegisters = layout.registers(
                delays.stream().map(DelayLowering.Delay::domain).toList());
        List<Expr> sourceValues = delays.stream()
                .map(delay -> functionals.get(delay.source()).argument())
                .toList();
        List<Expr> lags = delays.stream()
                .map(delay -> functionals.get(delay.lag()).argument())
                .toList();
        firstElements = new int[delays.size() + 1];
        for (int d = 0; d < delays.size(); d++) {
            DelayLowering.Delay delay = delays.get(d);
            Expr lagRegister = layout.register(delay.centre().domain());
            lagBuilder.set(lagRegister, now.apply(lags.get(d)));
            starting.set(sourceRegisters.get(d), delay.startsAtZero() ? Expr.ZERO : now.apply(sourceValues.get(d)));
            probing.set(
                    sourceRegisters.get(d),
                    atProbe.apply(stateLayout.constants().frozen(sourceValues.get(d))));
            boolean varies = !lags.get(d).usesOnly(VariableKind.PARAMETER);
            if (varies) {
                watch(stateLayout, delay, lags.get(d));
            }
            addWindows(stateLayout, delay, layout.offsetOf(lagRegister), varies, firstElements[d]);
            firstElements[d + 1] = firstElements[d] + delay.domain().length();
        }
        computeLags = lagBuilder.compile();
        startingSources = starting.compile();
        probeSources = probing.compile();
        probeTime = layout.offsetOf(probedTime);
        sources = layout.offsetOf(sourceRegisters);
        lagsChange = windows.stream().anyMatch(window -> window.varies)
                || ExprTraversal.variables(VariableKind.PARAMETER, lags)
                        .intersects(stateLayout.model().changingParameters());
    }

    private void watch(StateLayout stateLayout, DelayLowering.Delay delay, Expr lag) {
        Expr position = delay.position(lag);
        for (Expr comparison : List.of(
                Expr.of(1 + SLACK).lessThan(position),
                position.lessThan(Expr.of(-1 - SLACK)),
                Expr.ZERO.lessThan(lag),
                lag.lessThan(Expr.of(
                        -LAG_ROUND_OFF * stateLayout.experiment().times().span())))) {
            if (lag.uses(VariableKind.STATE)) {
                watchedWithState.add(stateLayout.constants().frozen(comparison));
            } else {
                stateLayout.constants().addBreakpoints(comparison);
            }
        }
    }

    private void addWindows(
            StateLayout stateLayout, DelayLowering.Delay delay, int lags, boolean varies, int firstElement) {
        int[] windowOfElement = delay.domain().positionsIn(delay.centre().domain(), Map.of());
        int[] powers = delay.coefficients().stream()
                .mapToInt(stateLayout::offsetOfVariable)
                .toArray();
        int centres = stateLayout.offsetOfVariable(delay.centre());
        int scales = stateLayout.offsetOfVariable(delay.scale());
        IntStream.range(0, windowOfElement.length)
                .boxed()
                .collect(Collectors.groupingBy(element -> windowOfElement[element], TreeMap::new, Collectors.toList()))
                .forEach((window, own) -> windows.add(new Window(
                        lags + window,
                        centres + window,
                        scales + window,
                        varies,
                        own.stream().mapToInt(element -> firstElement + element).toArray(),
                        own.stream()
                                .flatMapToInt(element -> IntStream.of(powers).map(power -> power + element))
                                .toArray())));
    }
}
