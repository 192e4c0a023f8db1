package dev.horde.simulation.engine.ode;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.runtime.DetailedState;
import dev.horde.simulation.engine.runtime.FixedStepGrid;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.TimeGrid;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The method of steps for one member with delays. It records each step in the {@link History}, and loads the {@link
 * DelayWindow}s that the next steps read. A window is never longer than its lag, so those steps are ordinary ones for
 * any method.
 */
final class DelayState implements DetailedState {
    private static final int LANE = 0;

    private final DelayKernels kernels;
    private final OdeSettings settings;
    private final StateLayout stateLayout;
    private final TimeGrid times;
    private final RegisterFile registers;
    private final double[] v;
    private final int time;
    private final History history = new History();
    private final FixedStays stays;
    private final DelayWindow[] windows;

    /** The lag with which each window was fitted. */
    private final double[] lags;

    private double nextBreakpoint;

    /**
     * With fixed steps, discontinuities up to this order are carried forward. Their number grows as that power of the
     * number of lags.
     */
    private int maxOrder;

    DelayState(OdeKernels odeKernels, DelayKernels kernels, MemberDriver driver) {
        this.kernels = kernels;
        settings = odeKernels.odeRegisters.settings();
        stateLayout = odeKernels.odeRegisters.stateLayout();
        times = stateLayout.experiment().times();
        registers = driver.registers();
        v = registers.reals;
        time = stateLayout.layout().offsetOf(stateLayout.time());
        stays = new FixedStays(stateLayout, kernels, driver, history);
        windows = kernels.windows.stream()
                .map(window -> new DelayWindow(history, settings, times, window.elements))
                .toArray(DelayWindow[]::new);
        lags = new double[windows.length];
    }

    /**
     * A source that reads a delayed value needs that one's starting value, so nested delays take a round for each
     * level.
     */
    @Override
    public void start() {
        double[] values = new double[kernels.sources.length];
        double[] before;
        int rounds = 0;
        do {
            history.start(v[time], values);
            for (int w = 0; w < windows.length; w++) {
                windows[w].start();
                store(w);
            }
            kernels.startingSources.runLane(registers, LANE);
            before = values;
            values = IntStream.of(kernels.sources)
                    .mapToDouble(source -> v[source])
                    .toArray();
        } while (!Arrays.equals(before, values) && ++rounds <= kernels.firstElements.length);
        kernels.computeLags.runLane(registers, LANE);
        long distinctLags = kernels.windows.stream()
                .mapToDouble(window -> v[window.lag])
                .distinct()
                .count();
        maxOrder = distinctLags <= 4 ? History.SMOOTH - 1 : distinctLags <= 10 ? 1 : 0;
        Arrays.fill(lags, Double.NaN);
        nextBreakpoint = Double.POSITIVE_INFINITY;
        stays.start();
    }

    /** Adds the last step to the history, if it was accepted. */
    void recordStep() {
        double from = history.end();
        if (v[time] > from) {
            int nodes = History.STEP.size();
            double[] samples = new double[kernels.sources.length * nodes];
            for (int node = 0; node < nodes; node++) {
                v[kernels.probeTime] = History.STEP.node(node, from, v[time]);
                kernels.probeSources.runLane(registers, LANE);
                for (int element = 0; element < kernels.sources.length; element++) {
                    samples[element * nodes + node] = v[kernels.sources[element]];
                }
            }
            history.add(v[time], samples);
        }
    }

    @Override
    public void reachBreakpoint() {
        if (stays.reach(roundOff()) || v[time] + roundOff() < nextBreakpoint) {
            history.mark(0);
        }
        loadWindows();
    }

    @Override
    public void executeEvent(int event, Runnable onTotals) {
        stays.execute(onTotals);
        history.mark(0);
        loadWindows();
    }

    @Override
    public double nextBreakpoint() {
        return Math.min(nextBreakpoint, stays.nextExit());
    }

    /** Times that differ by less than this are the same, even after a lag has been added and taken away. */
    private double roundOff() {
        return 1e-13 * (Math.abs(v[time]) + times.span());
    }

    private void loadWindows() {
        double now = v[time];
        kernels.computeLags.runLane(registers, LANE);
        nextBreakpoint = Double.POSITIVE_INFINITY;
        double longest = 0;
        for (int w = 0; w < windows.length; w++) {
            DelayWindow window = windows[w];
            double lag = checkedLag(w);
            if (lag <= 0) {
                window.hold(now);
                store(w);
            } else {
                refit(w, lag);
            }
            lags[w] = lag;
            if (lag > 0 && !kernels.windows.get(w).varies) {
                nextBreakpoint = Math.min(nextBreakpoint, Math.max(window.far + lag, now + roundOff()));
            }
            longest = Math.max(longest, lag);
        }
        if (!kernels.lagsChange) {
            history.forgetBefore(now - longest - 2 * roundOff());
        }
    }

    /** A window that is more than half used is fitted again, so that many lags do not each make a breakpoint. */
    private void refit(int w, double lag) {
        DelayWindow window = windows[w];
        boolean varies = kernels.windows.get(w).varies;
        double past = v[time] - lag;
        double left = (window.far - past) * Math.signum(window.far - window.near);
        boolean backwards = varies
                && window.far != window.near
                && (past < window.near || (window.far < window.near && past == window.near));
        if (!settings.method().isAdaptive()) {
            history.mark(left <= roundOff() ? window.farOrder + 1 : History.SMOOTH);
            double step =
                    new FixedStepGrid(times.start(), settings.step()).next(v[time], Double.POSITIVE_INFINITY) - v[time];
            window.fitStep(past, backwards, step, maxOrder, roundOff());
        } else if (varies || lag != lags[w] || left <= Math.max(roundOff(), (window.far - window.near) / 2)) {
            window.fit(past, backwards, roundOff());
        } else {
            return;
        }
        store(w);
    }

    private double checkedLag(int window) {
        double lag = v[kernels.windows.get(window).lag];
        if (!(lag >= -DelayKernels.LAG_ROUND_OFF * times.span() && lag < Double.POSITIVE_INFINITY)) {
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    stateLayout.experiment().firstUseOf(VariableKind.PAST).orElseThrow(),
                    "the lag of a delay is " + (Double.isNaN(lag) ? "not a number" : NumberText.rounded(lag, 6)),
                    "keep it finite and at least 0");
        }
        return lag;
    }

    private void store(int w) {
        DelayWindow window = windows[w];
        DelayKernels.Window offsets = kernels.windows.get(w);
        v[offsets.centre] = window.near + (window.far - window.near) / 2;
        v[offsets.scale] = window.far == window.near ? 0 : 2 / Math.abs(window.far - window.near);
        for (int i = 0; i < offsets.coefficients.length; i++) {
            v[offsets.coefficients[i]] = window.coefficients[i];
        }
    }
}
