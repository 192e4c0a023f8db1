package dev.horde.simulation.engine.jump;

import dev.horde.simulation.codegen.RegisterFile;
import dev.horde.simulation.engine.MemberFailure;
import dev.horde.simulation.engine.MemberRunner;
import dev.horde.simulation.engine.MemberSink;
import dev.horde.simulation.engine.runtime.IntegerStateChecks;
import dev.horde.simulation.engine.runtime.MemberDriver;
import dev.horde.simulation.random.PoissonSampler;
import dev.horde.simulation.random.RandomStream;

/**
 * Tau-leaping by the trapezoidal method of Hu, Li and Min (2011), which is of second order in the mean and the
 * covariance. Critical flows, which change a compartment with a low count, fire one at a time. A leap that would still
 * make a count negative is halved, and exact steps are taken where a leap would contain few firings. Leaps end at
 * output times.
 */
final class TauLeapingRunner implements MemberRunner {
    private static final long LEAPING = RandomStream.purpose("leaps");
    /** A leap is worth its cost only if it contains at least this many firings. */
    private static final double MIN_EVENTS = 10;

    private static final int EXACT_STEPS = 30;
    private static final int LANE = 0;

    private final JumpKernels system;
    private final TauLeapKernels leaps;
    private final GillespieDirectRunner exact;
    private final MemberDriver driver;
    private final RegisterFile registers;
    private final double[] v;
    private final int nextOutput;
    private final RandomStream random = new RandomStream();
    private final double[] rates;
    private final boolean[] scarce;
    /** A limit on the length of a leap, based on how much the rates changed in earlier leaps. */
    private double cap;

    TauLeapingRunner(JumpKernels system, TauLeapKernels leaps) {
        this.system = system;
        this.leaps = leaps;
        exact = new GillespieDirectRunner(system);
        driver = exact.driver;
        registers = driver.registers();
        v = registers.reals;
        nextOutput =
                system.rows.stateLayout().layout().at(system.rows.stateLayout().nextOutput());
        rates = new double[leaps.effects.size()];
        scarce = new boolean[rates.length];
    }

    @Override
    public void run(double[] parameters, int firstMember, int count, MemberSink sink) {
        driver.open(parameters, firstMember, count, sink);
        while (driver.startNext() == LANE) {
            exact.begin(LANE);
            random.start(system.rows.stateLayout().experiment().seed(), driver.member(LANE), LEAPING);
            cap = Double.POSITIVE_INFINITY;
            while (proceed()) {
                MemberRunner.checkCancelled();
            }
        }
    }

    /** Takes one leap, or several exact steps. Returns whether the member continues. */
    private boolean proceed() {
        double t = v[exact.time];
        driver.recordBefore(LANE, Math.nextUp(t));
        leaps.assess.runLane(registers, LANE);
        double leaping = 0;
        double single = 0;
        for (int j = 0; j < rates.length; j++) {
            double rate = v[exact.rates[j]];
            if (!(rate >= -JumpRegisters.ROUND_OFF && rate < Double.POSITIVE_INFINITY)) {
                return exact.failOnRates(LANE);
            }
            rates[j] = Math.max(0, rate);
            scarce[j] = isScarce(leaps.effects.get(j));
            leaping += scarce[j] ? 0 : rates[j];
            single += scarce[j] ? rates[j] : 0;
        }
        double barrier = Math.min(v[exact.stop], v[nextOutput]);
        for (double tau = Math.min(Math.min(v[leaps.longest], cap), barrier - t);
                Math.min(tau, 1 / single) * leaping >= MIN_EVENTS && t + tau > t;
                tau /= 2) {
            double end = tau == barrier - t ? barrier : Math.min(barrier, t + tau);
            if (isSteadyUntil(end) && leap(t, end, single)) {
                leaps.leap.runLane(registers, LANE);
                return withinRange() && exact.afterMove(LANE);
            }
        }
        cap *= 2;
        boolean goesOn = true;
        for (int i = 0; i < EXACT_STEPS && goesOn; i++) {
            goesOn = exact.step(LANE);
        }
        return goesOn;
    }

    private boolean isScarce(TauLeapKernels.Effect effect) {
        for (int i = 0; i < effect.compartments().length; i++) {
            if (v[exact.state[effect.compartments()[i]]] < effect.scarceBelow()[i]) {
                return true;
            }
        }
        return false;
    }

    private boolean isSteadyUntil(double end) {
        v[exact.next] = end;
        leaps.survey.runLane(registers, LANE);
        return v[leaps.steady] != 0;
    }

    /**
     * Draws a leap into the pending registers. Returns false if a count would become negative, or if a rate at the
     * midpoint is not finite.
     */
    private boolean leap(double t, double latest, double single) {
        double wait = random.exponential() / single;
        double end = Math.min(latest, t + wait);
        double half = (end - t) / 2;
        exact.holdUntil(LANE, t + half);
        for (int j = 0; j < rates.length; j++) {
            fire(j, scarce[j] ? 0 : PoissonSampler.draw(rates[j] * half, random));
        }
        if (isNegative()) {
            return false;
        }
        system.ratesAtPending.runLane(registers, LANE);
        double swing = 0;
        for (int j = 0; j < rates.length; j++) {
            double midway = v[exact.rates[j]];
            if (!Double.isFinite(midway)) {
                return false;
            }
            fire(j, scarce[j] ? 0 : PoissonSampler.draw((2 * midway - rates[j]) * half, random));
            swing = Math.max(swing, Math.abs(midway - rates[j]) * half / (rates[j] * half + MIN_EVENTS));
        }
        if (end < latest) {
            fire(pickScarce(single), 1);
        }
        v[exact.next] = end;
        // A rate that is far steeper than mass action shortens the leaps that follow.
        cap = swing > 2 * leaps.epsilon ? 2 * half * Math.max(0.25, 2 * leaps.epsilon / swing) : 2 * cap;
        return !isNegative();
    }

    private int pickScarce(double total) {
        double left = random.uniform() * total;
        int picked = 0;
        for (int j = 0; j < rates.length && left > 0; j++) {
            if (scarce[j] && rates[j] > 0) {
                picked = j;
                left -= rates[j];
            }
        }
        return picked;
    }

    private void fire(int flow, double times) {
        TauLeapKernels.Effect effect = leaps.effects.get(flow);
        for (int i = 0; i < effect.compartments().length; i++) {
            v[exact.pending[effect.compartments()[i]]] += times * effect.changes()[i];
        }
    }

    private boolean isNegative() {
        for (int row : exact.pending) {
            if (v[row] < 0) {
                return true;
            }
        }
        return false;
    }

    private boolean withinRange() {
        for (int i = 0; i < exact.state.length; i++) {
            if (!(v[exact.state[i]] <= IntegerStateChecks.MOST)) {
                return driver.fail(
                        LANE,
                        MemberFailure.Cause.BLEW_UP,
                        system.rows.stateLayout().model().compartments().get(i).name()
                                + " is past 2^53, too many to count");
            }
        }
        return true;
    }
}
