package dev.horde.simulation.engine.jump;

import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.graph.IncrementalValues;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.random.PoissonSampler;
import java.util.Arrays;

/**
 * Tau-leaping for a large model, in which some compartment is nearly always small. The leaps are those of
 * {@link TauLeapingRunner}, but do not end when a critical flow fires. The critical flows are simulated exactly
 * throughout a leap, while the other compartments have their values from its midpoint.
 */
final class PartitionedLeaper {
    /** These costs are in units of one operand of the graph. */
    private static final int COST_OF_LEAPT_FLOW = 40;

    private static final int COST_OF_JUMP = 40;
    private static final int COST_OF_DEPENDENT = 6;
    /** Exact steps go on for as long as this many leaps would take, before a leap is considered again. */
    private static final int LEAPS_PER_PAUSE = 3;

    private final JumpGraph graph;
    private final FlowTable flows;
    private final GraphJumpProcess process;
    private final IncrementalValues values;
    private final double epsilon;
    private final double costOfLeap;
    /** For each element of the state, the count below which the flows that change it are critical. */
    private final double[] criticalBelow;

    private final double[] rates;
    private final double[] firings;
    private final double[] gains;
    private final double[] losses;
    /** A limit on the length of a leap, based on how much the rates changed in earlier leaps. */
    private double tauLimit;

    private long workAtStart;
    private long leaps;
    private int overflowed;

    PartitionedLeaper(JumpGraph graph, GraphJumpProcess process, double epsilon) {
        this.graph = graph;
        this.process = process;
        this.epsilon = epsilon;
        flows = graph.flows;
        values = process.values;
        costOfLeap = 2.0 * graph.graph.cost() + (double) COST_OF_LEAPT_FLOW * flows.size();
        Model model = graph.jumpRegisters.stateLayout().model();
        int[] firstElements = model.firstElements();
        criticalBelow = new double[model.compartmentCount()];
        ExprTraversal.variables(VariableKind.STATE, graph.jumpRegisters.rates()).stream()
                .forEach(i -> Arrays.fill(
                        criticalBelow, firstElements[i], firstElements[i + 1], TauLeapKernels.CRITICAL_FIRINGS));
        rates = new double[flows.size()];
        firings = new double[flows.size()];
        gains = new double[criticalBelow.length];
        losses = new double[criticalBelow.length];
    }

    void start() {
        tauLimit = Double.POSITIVE_INFINITY;
        workAtStart = values.work();
        leaps = 0;
        overflowed = -1;
    }

    long leaps() {
        return leaps;
    }

    /** The element of the state that has become too large to count, or -1. */
    int overflowed() {
        return overflowed;
    }

    /** Takes one leap, or several exact steps, at most up to a time. */
    GraphJumpProcess.Stop advance(double limit, long maxJumps) {
        double t = process.time();
        double nonCriticalRate = partition();
        if (process.hasBadRate() && !graph.jumpRegisters.variesWithTime()) {
            return GraphJumpProcess.Stop.BAD_RATE;
        }
        double costOfJump = COST_OF_JUMP
                + COST_OF_DEPENDENT * (double) (values.work() - workAtStart) / Math.max(1, process.jumps());
        double minFirings = Math.max(TauLeapingRunner.MIN_FIRINGS, costOfLeap / costOfJump);
        for (double tau = Math.min(Math.min(maxTau(), tauLimit), limit - t);
                tau * nonCriticalRate >= minFirings && t + tau > t && !process.hasBadRate();
                tau /= 2) {
            double end = tau == limit - t ? limit : Math.min(limit, t + tau);
            if (isSteadyUntil(end)) {
                return leap(t, end, maxJumps);
            }
        }
        tauLimit *= 2;
        Arrays.fill(process.suspended, false);
        process.refresh();
        return process.advance(limit, Math.min(maxJumps, process.jumps() + (long) (LEAPS_PER_PAUSE * minFirings)));
    }

    /** Reads the rates and suspends the flows that are not critical. Returns the sum of their rates. */
    private double partition() {
        values.setTime(process.time());
        Arrays.fill(gains, 0);
        Arrays.fill(losses, 0);
        double nonCriticalRate = 0;
        for (int j = 0; j < rates.length; j++) {
            rates[j] = process.checked(j, values.get(graph.rates[j]));
            boolean critical = false;
            for (int i = flows.starts[j]; i != flows.starts[j + 1]; i++) {
                int element = flows.elements[i];
                double change = flows.changes[i];
                critical |= values.state(element) < criticalBelow[element] * Math.max(1, -change);
                (change > 0 ? gains : losses)[element] += rates[j] * Math.abs(change);
            }
            process.suspended[j] = !critical;
            nonCriticalRate += critical ? 0 : rates[j];
        }
        return nonCriticalRate;
    }

    /** The limits by turnover and by thresholds that {@link TauLeapKernels} describes. */
    private double maxTau() {
        double tau = Double.POSITIVE_INFINITY;
        for (int i = 0; i < gains.length; i++) {
            double allowed = Math.max(1, epsilon * values.state(i));
            double turnover = Math.max(gains[i], losses[i]);
            tau = criticalBelow[i] > 0 && allowed < tau * turnover ? allowed / turnover : tau;
        }
        for (int vertex : graph.halfTimesToCrossings) {
            tau = Math.min(tau, values.get(vertex));
        }
        return tau;
    }

    private boolean isSteadyUntil(double end) {
        if (graph.lowerBounds.length == 0) {
            return true;
        }
        process.refreshUntil(end);
        double allowance = TauLeapKernels.NEGLIGIBLE_FIRINGS / (end - process.time());
        for (int j = 0; j < rates.length; j++) {
            double low = values.get(graph.lowerBounds[j]);
            if (process.suspended[j]
                    && !(values.get(graph.upperBounds[j]) - low <= epsilon * Math.abs(low) + allowance)) {
                return false;
            }
        }
        return true;
    }

    /** If a critical flow changes a trigger, the leap ends there, which on average is at its midpoint. */
    private GraphJumpProcess.Stop leap(double t, double end, long maxJumps) {
        leaps++;
        double half = (end - t) / 2;
        for (int j = 0; j < rates.length; j++) {
            firings[j] = process.suspended[j] ? PoissonSampler.draw(rates[j] * half, process.random) : 0;
        }
        fire(end);
        GraphJumpProcess.Stop stop = process.advance(t + half, maxJumps);
        if (stop != GraphJumpProcess.Stop.LIMIT || process.time() < t + half) {
            return stop;
        }
        values.setTime(t + half);
        double relativeChange = 0;
        for (int j = 0; j < rates.length; j++) {
            if (process.suspended[j]) {
                double midway = process.checked(j, values.get(graph.rates[j]));
                firings[j] = PoissonSampler.draw((2 * midway - rates[j]) * half, process.random);
                relativeChange = Math.max(
                        relativeChange,
                        Math.abs(midway - rates[j]) * half / (rates[j] * half + TauLeapingRunner.MIN_FIRINGS));
            }
        }
        tauLimit = TauLeapingRunner.nextTauLimit(tauLimit, 2 * half, relativeChange, epsilon);
        stop = process.advance(end, maxJumps);
        if (stop != GraphJumpProcess.Stop.LIMIT || process.time() < end) {
            return stop;
        }
        fire(end);
        return process.needsTriggerCheck() ? GraphJumpProcess.Stop.TRIGGER : stop;
    }

    /** Applies the firings. A flow stops at what its compartments have, which the length of a leap makes very rare. */
    private void fire(double windowEnd) {
        process.flush();
        for (int j = 0; j < firings.length; j++) {
            double times = firings[j];
            for (int i = flows.starts[j]; times > 0 && i != flows.starts[j + 1]; i++) {
                double available = values.state(flows.elements[i]);
                times = available + times * flows.changes[i] < 0 ? Math.floor(available / -flows.changes[i]) : times;
            }
            for (int i = flows.starts[j]; times > 0 && i != flows.starts[j + 1]; i++) {
                double count = values.state(flows.elements[i]) + times * flows.changes[i];
                values.setState(flows.elements[i], count);
                overflowed = count <= IntegerStateChecks.MAX_COUNT ? overflowed : flows.elements[i];
            }
        }
        process.refreshUntil(windowEnd);
    }
}
