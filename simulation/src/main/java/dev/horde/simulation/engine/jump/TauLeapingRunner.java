package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.engine.runtime.ParticleRunner;
import dev.horde.simulation.random.PoissonSampler;
import dev.horde.simulation.random.RandomStream;

/**
 * Tau-leaping by the trapezoidal method of Hu, Li and Min (2011), which is of second order in the mean and the
 * covariance. Critical flows, which change a compartment with a low count, fire one at a time. A leap that would still
 * make a count negative is halved, and exact steps are taken where a leap would contain few firings. Leaps end at
 * output times.
 */
final class TauLeapingRunner implements ParticleRunner {
    private static final long LEAP_PURPOSE = RandomStream.purpose("leaps");
    /** A leap is worth its cost only if it contains at least this many firings. */
    static final double MIN_FIRINGS = 10;

    private static final int EXACT_STEPS = 30;
    private static final int LANE = 0;

    private final JumpKernels kernels;
    private final TauLeapKernels tauLeapKernels;
    private final GillespieDirectRunner exact;
    private final MemberDriver driver;
    private final RegisterFile registers;
    private final double[] v;
    private final int nextOutput;
    private final RandomStream random = new RandomStream();
    private final double[] rates;
    private final boolean[] critical;
    /** A limit on the length of a leap, based on how much the rates changed in earlier leaps. */
    private double tauLimit;

    TauLeapingRunner(JumpKernels kernels, TauLeapKernels tauLeapKernels) {
        this.kernels = kernels;
        this.tauLeapKernels = tauLeapKernels;
        exact = new GillespieDirectRunner(kernels);
        driver = exact.driver;
        registers = driver.registers();
        v = registers.reals;
        nextOutput = kernels.jumpRegisters
                .stateLayout()
                .layout()
                .offsetOf(kernels.jumpRegisters.stateLayout().nextOutput());
        rates = new double[tauLeapKernels.effects.size()];
        critical = new boolean[rates.length];
    }

    @Override
    public MemberDriver driver() {
        return driver;
    }

    @Override
    public void runLanes() {
        while (driver.startNext() == LANE) {
            exact.begin(LANE);
            random.start(driver.seed(), driver.member(LANE), LEAP_PURPOSE);
            tauLimit = Double.POSITIVE_INFINITY;
            while (step()) {
                MemberRunner.checkCancelled();
            }
        }
    }

    /** Takes one leap, or several exact steps. Returns whether the member continues. */
    private boolean step() {
        double t = v[exact.time];
        driver.recordBefore(LANE, Math.nextUp(t));
        tauLeapKernels.selectTau.runLane(registers, LANE);
        double nonCriticalRate = 0;
        double criticalRate = 0;
        for (int j = 0; j < rates.length; j++) {
            double rate = v[exact.rates[j]];
            if (!(rate >= -JumpRegisters.ROUND_OFF && rate < Double.POSITIVE_INFINITY)) {
                return exact.failOnRates(LANE);
            }
            rates[j] = Math.max(0, rate);
            critical[j] = isCritical(tauLeapKernels.effects.get(j));
            nonCriticalRate += critical[j] ? 0 : rates[j];
            criticalRate += critical[j] ? rates[j] : 0;
        }
        double limit = Math.min(v[exact.breakpoint], v[nextOutput]);
        for (double tau = Math.min(Math.min(v[tauLeapKernels.maxTau], tauLimit), limit - t);
                Math.min(tau, 1 / criticalRate) * nonCriticalRate >= MIN_FIRINGS && t + tau > t;
                tau /= 2) {
            double end = tau == limit - t ? limit : Math.min(limit, t + tau);
            if (isSteadyUntil(end) && drawLeap(t, end, criticalRate)) {
                tauLeapKernels.applyLeap.runLane(registers, LANE);
                return withinRange() && exact.afterJump(LANE);
            }
        }
        tauLimit *= 2;
        boolean continues = true;
        for (int i = 0; i < EXACT_STEPS && continues; i++) {
            continues = exact.step(LANE);
        }
        return continues;
    }

    private boolean isCritical(TauLeapKernels.Effect effect) {
        for (int i = 0; i < effect.compartments().length; i++) {
            if (v[exact.state[effect.compartments()[i]]] < effect.criticalBelow()[i]) {
                return true;
            }
        }
        return false;
    }

    private boolean isSteadyUntil(double end) {
        v[exact.nextTime] = end;
        tauLeapKernels.checkSteady.runLane(registers, LANE);
        return v[tauLeapKernels.steady] != 0;
    }

    /**
     * Draws a leap into the pending registers. Returns false if a count would become negative, or if a rate at the
     * midpoint is not finite.
     */
    private boolean drawLeap(double t, double latest, double criticalRate) {
        double wait = random.exponential() / criticalRate;
        double end = Math.min(latest, t + wait);
        double half = (end - t) / 2;
        exact.holdUntil(LANE, t + half);
        for (int j = 0; j < rates.length; j++) {
            fire(j, critical[j] ? 0 : PoissonSampler.draw(rates[j] * half, random));
        }
        if (isNegative()) {
            return false;
        }
        kernels.ratesAtPending.runLane(registers, LANE);
        double relativeChange = 0;
        for (int j = 0; j < rates.length; j++) {
            double midway = v[exact.rates[j]];
            if (!Double.isFinite(midway)) {
                return false;
            }
            fire(j, critical[j] ? 0 : PoissonSampler.draw((2 * midway - rates[j]) * half, random));
            relativeChange =
                    Math.max(relativeChange, Math.abs(midway - rates[j]) * half / (rates[j] * half + MIN_FIRINGS));
        }
        if (end < latest) {
            fire(pickCritical(criticalRate), 1);
        }
        v[exact.nextTime] = end;
        tauLimit = nextTauLimit(tauLimit, 2 * half, relativeChange, tauLeapKernels.epsilon);
        return !isNegative();
    }

    /** A rate that is far steeper than mass action shortens the leaps that follow. */
    static double nextTauLimit(double limit, double tau, double relativeChange, double epsilon) {
        return relativeChange > 2 * epsilon ? tau * Math.max(0.25, 2 * epsilon / relativeChange) : 2 * limit;
    }

    private int pickCritical(double total) {
        double remaining = random.uniform() * total;
        int picked = 0;
        for (int j = 0; j < rates.length && remaining > 0; j++) {
            if (critical[j] && rates[j] > 0) {
                picked = j;
                remaining -= rates[j];
            }
        }
        return picked;
    }

    private void fire(int flow, double times) {
        TauLeapKernels.Effect effect = tauLeapKernels.effects.get(flow);
        for (int i = 0; i < effect.compartments().length; i++) {
            v[exact.pending[effect.compartments()[i]]] += times * effect.changes()[i];
        }
    }

    private boolean isNegative() {
        for (int register : exact.pending) {
            if (v[register] < 0) {
                return true;
            }
        }
        return false;
    }

    private boolean withinRange() {
        for (int i = 0; i < exact.state.length; i++) {
            if (!(v[exact.state[i]] <= IntegerStateChecks.MAX_COUNT)) {
                return driver.fail(
                        LANE,
                        MemberFailure.Cause.BLEW_UP,
                        JumpFailures.tooMany(kernels.jumpRegisters.stateLayout().nameOfElement(i)));
            }
        }
        return true;
    }
}
