package dev.horde.simulation.engine.pde;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.denseoutput.EventLocator;
import dev.horde.simulation.engine.denseoutput.StepView;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.SpatialState;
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
final class PdeRunner implements MemberRunner, SpatialState {
    private static final int LANE = 0;

    private final PdeKernels system;
    private final Experiment experiment;
    private final MemberDriver driver;
    private final PdeState field;
    private final PdeStepper stepper;
    private final StepView rows;
    private final double[] v;
    private final int nextOutput;
    private final @Nullable EventLocator locator;
    private final double[] measures;
    private final double[] startSlopes;
    private final double[] endSlopes;
    private int fieldsTaken;

    PdeRunner(PdeKernels system) {
        this.system = system;
        experiment = system.stateLayout.experiment();
        driver = new MemberDriver(system.driverKernels);
        field = new PdeState(system);
        stepper = system.settings.euler() ? new EulerStepper(field) : new RkcStepper(field);
        rows = new StepView(system.stateLayout, system.last, driver.registers());
        v = rows.v;
        nextOutput = system.stateLayout.layout().at(system.stateLayout.nextOutput());
        locator = system.eventDetector == null ? null : new EventLocator(system.eventDetector, driver, rows);
        measures = new double
                [system.compartments + system.stateLayout.lowered().measures().size()];
        startSlopes = new double[measures.length];
        endSlopes = new double[measures.length];
        driver.keptBy(this);
    }

    /** Throws an {@code InvalidInputException} if a member with these parameters would fail at its start. */
    void check(double[] parameters) {
        driver.validateStart(parameters, Optional.empty());
        stepper.restart(v[rows.time]);
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        driver.open(parameters, firstMember, count, sink);
        while (driver.startNext() == LANE) {
            boolean goesOn = restart();
            while (goesOn) {
                MemberRunner.checkCancelled();
                goesOn = proceed();
            }
        }
    }

    @Override
    public void start() {
        fieldsTaken = 0;
        stepper.begin();
        system.uniforms.load(driver.registers(), field.uniforms);
        field.survey();
        Arrays.setAll(measures, i -> v[rows.state[i]]);
        field.place(measures, driver.parameters());
        measure();
    }

    /** Applies an event. Compartments are set in each cell, from the densities in that cell. */
    @Override
    public void event(int event, Runnable onTotals) {
        adoptConstants();
        field.run(system.events.get(event), v[rows.time], field.now, field.now);
        onTotals.run();
        if (system.stateLayout.model().events().get(event).assignments().stream()
                .anyMatch(a -> a.target().is(VariableKind.STATE))) {
            measure();
        }
    }

    @Override
    public void end() {
        takeFields();
    }

    private boolean restart() {
        return driver.runOrFail(LANE, () -> {
            adoptConstants();
            stepper.restart(v[rows.time]);
        });
    }

    private void adoptConstants() {
        if (system.uniforms.load(driver.registers(), field.uniforms)) {
            field.survey();
        }
    }

    private void measure() {
        field.measure(field.now, measures);
        for (int i = 0; i < measures.length; i++) {
            v[rows.state[i]] = measures[i];
        }
    }

    /** Advances the member by one or more steps, and returns whether it is still running. */
    private boolean proceed() {
        double t = v[rows.time];
        driver.recordBefore(LANE, Math.nextUp(t));
        double barrier = Math.min(Math.min(v[rows.stop], v[nextOutput]), takeFields());
        double end = stepper.advance(t, barrier, system.followsEveryStep);
        if (Double.isNaN(end)) {
            return driver.fail(
                    LANE,
                    MemberFailure.Cause.STALLED,
                    "no step is short enough; a density may grow without bound, or a rate be undefined");
        }
        if (system.followsEveryStep) {
            follow(t, end);
        } else {
            v[rows.time] = end;
            if (end == barrier) {
                measure();
            }
        }
        if (!driver.acceptState(LANE)) {
            return false;
        }
        if (v[rows.time] >= v[rows.stop] && !(driver.arrive(LANE) && restart())) {
            return false;
        }
        return stepper.steps() < system.settings.maxSteps()
                || driver.fail(
                        LANE,
                        MemberFailure.Cause.OUT_OF_STEPS,
                        NumberText.grouped(system.settings.maxSteps())
                                + " steps are used up; raise pde.max_steps or pde.rtol");
    }

    private void follow(double start, double end) {
        double dt = end - start;
        field.measure(field.now, measures);
        boolean curved = stepper.slopes(startSlopes, endSlopes);
        rows.moveTime(LANE, end);
        for (int i = 0; i < rows.state.length; i++) {
            double value = i < measures.length ? measures[i] : v[rows.state[i]];
            double rise = value - v[rows.state[i]];
            boolean bends = curved && i < measures.length;
            double bend = bends ? dt * startSlopes[i] - rise : 0;
            rows.moveState(LANE, i, value, bend, bends ? rise - dt * endSlopes[i] - bend : 0);
        }
        if (locator != null && locator.inspect(1L << LANE) != 0) {
            stepper.retreat((v[rows.time] - start) / dt);
        }
        system.integrate.runLane(driver.registers(), LANE);
    }

    /** Records the field outputs that are due, and returns the time of the next one. */
    private double takeFields() {
        FieldOutputSpec fields = experiment.fields().orElse(null);
        for (; fields != null && fieldsTaken < fields.times().size(); fieldsTaken++) {
            if (fields.times().get(fieldsTaken) > v[rows.time]) {
                return fields.times().get(fieldsTaken);
            }
            for (int i = 0; i < fields.compartments().size(); i++) {
                field.bin(
                        fields.compartments().get(i),
                        fields.bins(),
                        driver.cells(),
                        driver.firstCell(LANE) + experiment.outputValueCount() + fields.first(i, fieldsTaken));
            }
        }
        return Double.POSITIVE_INFINITY;
    }
}
