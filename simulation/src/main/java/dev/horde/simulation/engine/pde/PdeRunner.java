package dev.horde.simulation.engine.pde;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.denseoutput.EventLocator;
import dev.horde.simulation.engine.denseoutput.StepView;
import dev.horde.simulation.engine.runtime.DetailedState;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.space.FieldOutputSpec;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs the members of the {@code pde} engine, one at a time. Steps end at the output times. In between, metrics and
 * events are computed from the totals.
 */
final class PdeRunner implements MemberRunner, DetailedState {
    private static final int LANE = 0;

    private final PdeKernels kernels;
    private final Experiment experiment;
    private final MemberDriver driver;
    private final PdeState state;
    private final InitialDensities initialDensities;
    private final PdeStepper stepper;
    private final StepView stepView;
    private final DensityWatcher watcher;
    private final double[] v;
    private final int nextOutput;
    private final @Nullable EventLocator locator;
    private final double[] measures;
    private final double[] startDerivatives;
    private final double[] endDerivatives;
    private int fieldTimesRecorded;

    PdeRunner(PdeKernels kernels) {
        this.kernels = kernels;
        experiment = kernels.stateLayout.experiment();
        driver = new MemberDriver(kernels.driverKernels);
        state = new PdeState(kernels);
        initialDensities = new InitialDensities(state);
        stepper = kernels.settings.euler() ? new EulerStepper(state) : new RkcStepper(state);
        stepView = new StepView(kernels.stateLayout, kernels.lastStep, driver.registers());
        v = stepView.v;
        watcher = new DensityWatcher(state, stepper, driver, stepView);
        nextOutput = kernels.stateLayout.layout().offsetOf(kernels.stateLayout.nextOutput());
        locator = kernels.eventDetector == null ? null : new EventLocator(kernels.eventDetector, driver, stepView);
        measures = new double
                [kernels.compartments + kernels.stateLayout.lowered().measures().size()];
        startDerivatives = new double[measures.length];
        endDerivatives = new double[measures.length];
        driver.setDetailedState(this);
    }

    /** Throws an {@code InvalidInputException} if a member with these parameters would fail at its start. */
    void check(double[] parameters) {
        driver.validateStart(parameters, Optional.empty());
        stepper.restart(v[stepView.time]);
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        driver.startBatch(parameters, firstMember, count, sink);
        while (driver.startNext() == LANE) {
            watcher.start();
            boolean running = restart();
            while (running) {
                MemberRunner.checkCancelled();
                running = advance();
            }
        }
    }

    @Override
    public void start() {
        fieldTimesRecorded = 0;
        stepper.reset();
        kernels.uniforms.load(driver.registers(), state.uniforms);
        state.updateCoefficients();
        Arrays.setAll(measures, i -> v[stepView.state[i]]);
        initialDensities.place(measures, driver.parameters());
        state.start(driver.parameters());
        updateMeasures();
    }

    /** Applies an event. Compartments are set in each cell, from the densities in that cell. */
    @Override
    public void executeEvent(int event, Runnable onTotals) {
        loadConstants();
        state.run(kernels.events.get(event), v[stepView.time], state.current, state.current);
        onTotals.run();
        if (kernels.stateLayout.model().events().get(event).assignments().stream()
                .anyMatch(a -> a.target().is(VariableKind.STATE))) {
            updateMeasures();
        }
    }

    @Override
    public void end() {
        recordFields();
    }

    private boolean restart() {
        return driver.runOrFail(LANE, () -> {
            loadConstants();
            stepper.restart(v[stepView.time]);
            watcher.invalidate();
            adjustScaling();
        });
    }

    private void adjustScaling() {
        if (watcher.adjust()) {
            loadConstants();
            updateMeasures();
            stepper.restart(v[stepView.time]);
        }
    }

    private void loadConstants() {
        if (kernels.uniforms.load(driver.registers(), state.uniforms)) {
            state.updateCoefficients();
        }
    }

    private void updateMeasures() {
        state.computeMeasures(state.current, measures);
        for (int i = 0; i < measures.length; i++) {
            v[stepView.state[i]] = measures[i];
        }
    }

    /** Advances the member by one or more steps, and returns whether it is still running. */
    private boolean advance() {
        double t = v[stepView.time];
        driver.recordBefore(LANE, Math.nextUp(t));
        double limit = Math.min(Math.min(v[stepView.breakpoint], v[nextOutput]), recordFields());
        double end = stepper.advance(t, limit, kernels.needsEveryStep);
        if (Double.isNaN(end)) {
            return driver.fail(
                    LANE,
                    MemberFailure.Cause.STALLED,
                    "no step is short enough; a density may grow without bound, or a rate be undefined");
        }
        if (kernels.needsEveryStep) {
            processStep(t, end);
        } else {
            v[stepView.time] = end;
            if (end == limit) {
                updateMeasures();
            }
        }
        if (!driver.acceptState(LANE)) {
            return false;
        }
        watcher.checkTotals();
        if (v[stepView.time] >= v[stepView.breakpoint]) {
            watcher.observe();
            if (!(driver.handleBreakpoint(LANE) && restart())) {
                return false;
            }
        } else if (watcher.isDue()) {
            watcher.observe();
            adjustScaling();
        }
        return stepper.steps() < kernels.settings.maxSteps()
                || driver.fail(
                        LANE,
                        MemberFailure.Cause.OUT_OF_STEPS,
                        NumberText.grouped(kernels.settings.maxSteps())
                                + " steps are used up; raise pde.max_steps or pde.rtol");
    }

    private void processStep(double start, double end) {
        double dt = end - start;
        state.computeMeasures(state.current, measures);
        boolean hasDerivatives = stepper.endpointDerivatives(startDerivatives, endDerivatives);
        stepView.advanceTime(LANE, end);
        for (int i = 0; i < stepView.state.length; i++) {
            double value = i < measures.length ? measures[i] : v[stepView.state[i]];
            double increment = value - v[stepView.state[i]];
            boolean cubic = hasDerivatives && i < measures.length;
            double startCorrection = cubic ? dt * startDerivatives[i] - increment : 0;
            stepView.advanceState(
                    LANE, i, value, startCorrection, cubic ? increment - dt * endDerivatives[i] - startCorrection : 0);
        }
        if (locator != null && locator.locate(1L << LANE) != 0) {
            stepper.rewindTo((v[stepView.time] - start) / dt);
        }
        kernels.integrate.runLane(driver.registers(), LANE);
    }

    /** Records the field outputs that are due, and returns the time of the next one. */
    private double recordFields() {
        FieldOutputSpec fields = experiment.fields().orElse(null);
        for (; fields != null && fieldTimesRecorded < fields.times().size(); fieldTimesRecorded++) {
            if (fields.times().get(fieldTimesRecorded) > v[stepView.time]) {
                return fields.times().get(fieldTimesRecorded);
            }
            for (int i = 0; i < fields.compartments().size(); i++) {
                state.writeBins(
                        fields.compartments().get(i),
                        watcher.scale(fields.compartments().get(i)),
                        fields.bins(),
                        driver.resultValues(),
                        driver.firstValueIndex(LANE)
                                + experiment.outputValueCount()
                                + fields.offset(i, fieldTimesRecorded));
            }
        }
        return Double.POSITIVE_INFINITY;
    }
}
