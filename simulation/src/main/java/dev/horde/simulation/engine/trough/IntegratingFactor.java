package dev.horde.simulation.engine.trough;

import dev.horde.simulation.engine.runtime.StateLayout;
import dev.horde.simulation.expression.Expr;
import java.util.function.ToIntFunction;

/** The {@link TroughScaling} of one group of one member: starts it in a deep trough, adjusts it, and ends it. */
final class IntegratingFactor {
    // These sizes are relative to the group's unit.
    private static final double START_BELOW = 1e-30;
    private static final double END_ABOVE = 1e-26;

    /** A step ends where a growing group is expected to reach this size. */
    private static final double END_TARGET = 1e-25;

    /** The stored size after an adjustment. The next one is due when it has drifted by {@link #MAX_DRIFT}. */
    private static final double STORED_SIZE = 1e-60;

    private static final double MAX_DRIFT = 1e10;

    /** Only an event or an inflow can take the stored size above this. What they added is not scaled. */
    private static final double SEEDED_ABOVE = 1e-45;

    /** The natural logarithm of 1e-100000. A group that falls further is emptied, which saves following it for ever. */
    private static final double MIN_LOG_SIZE = -230_259;

    private final GroupState group;
    private final double[] v;
    private final int offset;
    private final int rate;
    private final int since;
    private final int time;
    private final int breakpoint;
    private double unit = 1;
    private boolean active;

    IntegratingFactor(TroughScaling.Factor factor, GroupState group, StateLayout stateLayout, double[] v, int lane) {
        this.group = group;
        this.v = v;
        ToIntFunction<Expr> index = register -> stateLayout.layout().offsetOf(register) + lane;
        offset = index.applyAsInt(
                stateLayout.constants().register(factor.offset().index()));
        rate = index.applyAsInt(stateLayout.constants().register(factor.rate().index()));
        since = index.applyAsInt(stateLayout.constants().register(factor.since().index()));
        time = index.applyAsInt(stateLayout.time());
        breakpoint = index.applyAsInt(stateLayout.breakpoint());
    }

    /** Prepares for a new member, in which nonlinear terms are negligible far below a size of {@code groupUnit}. */
    void reset(double groupUnit) {
        unit = groupUnit;
        end();
    }

    boolean isActive() {
        return active;
    }

    /** The logarithm of the true size over the stored size. */
    double logarithm() {
        return v[offset] + v[rate] * (v[time] - v[since]);
    }

    /** The stored size below which {@link #adjust} must be called. */
    double minSize(double size) {
        return active
                ? STORED_SIZE * unit / MAX_DRIFT
                : size > START_BELOW * unit ? START_BELOW * unit : size / MAX_DRIFT;
    }

    double maxSize() {
        return STORED_SIZE * unit * MAX_DRIFT;
    }

    /** Starts, renews or ends the scaling, as the group's size requires. Returns whether anything changed. */
    boolean adjust() {
        double size = group.size();
        if (!active && !(size > Double.MIN_NORMAL && size < START_BELOW * unit && group.inflow() == 0)) {
            return false;
        }
        if (active && !(size > 0 && size < SEEDED_ABOVE * unit)) {
            end();
            return true;
        }
        double logSize = StrictMath.log(size / unit) + logarithm();
        if (group.inflow() != 0 || logSize > StrictMath.log(END_ABOVE) || logSize < MIN_LOG_SIZE) {
            group.multiply(StrictMath.exp(logarithm()));
            end();
            return true;
        }
        double growth = v[rate] + group.rateOfChange() / size;
        group.multiply(STORED_SIZE * unit / size);
        v[offset] = logSize - StrictMath.log(STORED_SIZE);
        v[rate] = Double.isFinite(growth) ? growth : 0;
        v[since] = v[time];
        if (v[rate] > 0) {
            double reachesTarget = v[time] + (StrictMath.log(END_TARGET) - logSize) / v[rate];
            v[breakpoint] = Math.min(v[breakpoint], Math.max(reachesTarget, Math.nextUp(v[time])));
        }
        active = true;
        return true;
    }

    private void end() {
        v[offset] = 0;
        v[rate] = 0;
        v[since] = 0;
        active = false;
    }
}
